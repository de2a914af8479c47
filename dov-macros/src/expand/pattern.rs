//! `pattern!`

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::{model, needing_registry};
use crate::errors::Errors;
use crate::input::arms::split_attributes;
use crate::input::options::{Host, Options};
use crate::input::tokens::{is_mark, stream, trees};
use crate::rule::MacroRule;

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let (mut errors, (mut attributes, rest)) = (Errors::default(), split_attributes(input));
    let options = Options::from_attributes(&mut attributes, Host::Pattern, &mut errors);
    for attribute in attributes {
        errors.add(attribute, "`pattern!` takes no attribute but `#[dov(crate = path)]`");
    }
    let mut tokens = trees(rest);
    tokens.pop_if(|last| is_mark(last, ','));
    let rule = MacroRule::of_pattern(&stream(&tokens), &options, &mut errors);
    let prelude = options.prelude();
    let pattern = model::pattern_with_condition(&rule);
    let pattern = needing_registry(&options.dov, "`pattern!`", &pattern);
    quote!({ #errors #prelude #pattern })
}
