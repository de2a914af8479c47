//! `define!`

use dov_base::Allowance;
use dov_pattern::{Definition, check, define};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Visibility};

use crate::errors::Errors;
use crate::input::arms::split_attributes;
use crate::input::lex::Lexed;
use crate::input::options::{Host, Options};
use crate::input::tokens::{is_mark, stream, trees};
use crate::input::{callback, cfg, names};

/// One `name = pattern`.
struct DefineItem {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    /// The tokens of the definition, without its attributes and its visibility.
    tokens: TokenStream,
}

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let (mut attributes, rest) = split_attributes(input.clone());
    let options = Options::from_attributes(&mut attributes, Host::Pattern, &mut errors);
    let dov = &options.dov;
    if let Some(deferred) = cfg::defer(&input, &|input| quote!(#dov::define! { #input })) {
        return deferred;
    }
    let all = trees(quote!(#(#attributes)* #rest));
    let written = all.split(|tree| is_mark(tree, ';')).filter(|item| !item.is_empty());
    let mut items: Vec<DefineItem> =
        written.filter_map(|item| errors.take(DefineItem::parse.parse2(stream(item)))).collect();
    items.retain(|item| cfg::is_enabled(&item.attributes));
    // A name counts as broken until it is defined below. Fetching it would call a macro that this expansion defines.
    names::with(|names| names.broken.extend(items.iter().map(|item| item.name.to_string())));
    let mut output = TokenStream::new();
    for (index, item) in items.iter().enumerate() {
        let DefineItem { attributes, visibility, name, .. } = item;
        let definition = item.definition(&items[index..], &options, &mut errors);
        let misuse =
            format!("`{name}` is a named pattern: use it inside a pattern, as in `dov::pattern!({name}!(..))`");
        let head = (&quote!(#(#attributes)*), visibility, name);
        output.extend(callback::declare(head, &names::payload(definition.as_ref()), &misuse).0);
        if let Some(definition) = definition {
            names::with(|names| {
                names.broken.retain(|broken| name != broken);
                names.known.insert(name.to_string(), definition);
            });
        }
    }
    quote!(#errors #output)
}

impl DefineItem {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        let name = input.fork().parse()?;
        Ok(Self { attributes, visibility, name, tokens: input.parse()? })
    }

    /// `None` if the definition has a mistake. `undefined` holds this item and the items after it.
    fn definition(&self, undefined: &[Self], options: &Options, errors: &mut Errors) -> Option<Definition> {
        let lexed = Lexed::new(&self.tokens, options);
        if let Some(condition) = &lexed.condition {
            errors.add(condition, "a definition has no `if`: write it after the pattern that uses the name");
            return None;
        }
        if let Some(early) = lexed.broken_names.iter().find(|used| undefined.iter().any(|item| item.name == **used)) {
            errors.add(early, format!("`{early}` is not defined yet: a definition may use only those above it"));
        }
        if !lexed.broken_names.is_empty() {
            return None;
        }
        let defined = names::with(|names| define(&lexed.tokens, &names.known, &Allowance::unlimited(), check));
        defined.map(|(_, definition)| definition).map_err(|faults| lexed.report(faults, errors)).ok()
    }
}
