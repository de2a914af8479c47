//! The options of a table of rules, and of one handler.

use dov_base::{Elements, Order, Run, one_of};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprPath, LitStr, Path};

use super::arguments::Arguments;
use super::conversion::Conversion;
use super::signature::Signature;
use super::tokens::mention;
use crate::errors::Errors;

/// The kind of macro that the options are given to. It decides which options are allowed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Host {
    Pattern,
    Match,
    Dispatcher,
}

/// What the parameters of each rule are for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// They are passed to a handler.
    Calling,
    /// They are the fields of `FromJson`.
    Reading,
    /// They are the fields of `ToJson`.
    Writing,
    /// They are the fields of `FromJson`, as `ToJson` needs them to check which variant is read back.
    Checking,
}

pub(crate) struct Options {
    /// The path of the `dov` crate.
    pub(crate) dov: TokenStream,
    pub(crate) order: Order,
    pub(crate) elements: Elements,
    /// The capacity, as a constant expression.
    pub(crate) cache: Option<Expr>,
    pub(crate) local: Option<Ident>,
    /// The function that is called when a value does not fill the chosen rule.
    pub(crate) on_invalid: Option<ExprPath>,
    pub(crate) purpose: Purpose,
    pub(crate) run: Run,
    /// Whether each result comes with its rule.
    pub(crate) with_rule: bool,
    /// The key whose text comes with the result.
    pub(crate) with_key: Option<LitStr>,
    pub(crate) convert: Option<Conversion>,
    pub(crate) allows_unreachable: bool,
    /// The key `schema`, if it is given.
    pub(crate) schema: Option<Ident>,
}

impl Options {
    /// Takes the `#[dov(..)]` attributes out of `attributes`.
    pub(crate) fn from_attributes(attributes: &mut Vec<Attribute>, host: Host, errors: &mut Errors) -> Self {
        let options = Self::from_arguments(own_arguments(attributes, errors), host, errors);
        Self { allows_unreachable: allows_unreachable(attributes), ..options }
    }

    pub(crate) fn from_arguments(mut arguments: Arguments, host: Host, errors: &mut Errors) -> Self {
        let mut options = Self {
            dov: crate_path(&mut arguments, errors),
            order: Order::First,
            elements: Elements::All,
            cache: None,
            local: None,
            on_invalid: None,
            purpose: Purpose::Calling,
            run: Run::First,
            with_rule: false,
            with_key: None,
            convert: None,
            allows_unreachable: false,
            schema: None,
        };
        if host >= Host::Match {
            options.order =
                choice(&mut arguments, "order", [("first", Order::First), ("specific", Order::Specific)], errors);
            options.elements =
                choice(&mut arguments, "elements", [("all", Elements::All), ("first", Elements::First)], errors);
        }
        if host == Host::Dispatcher {
            options.cache = arguments.take_parsed("cache", "1024", errors);
            options.local = arguments.take("local").map(|(key, _)| key);
            options.on_invalid = arguments.take_parsed("on_invalid", "bad_request", errors);
            for key in arguments.take_misplaced(&["captures"]) {
                errors.add(key, "`captures` is no option, because a bare name is always required: delete it");
            }
            let runs = [("first", Run::First), ("all", Run::All), ("until_some", Run::UntilSome)];
            options.run = choice(&mut arguments, "run", runs, errors);
            options.with_rule = flag(&mut arguments, "with_rule", errors).is_some();
            options.with_key = arguments.take_parsed("with_key", r#""id""#, errors);
            options.convert = arguments.take_parsed("convert", "IntoResponse::into_response", errors);
            options.schema = schema_flag(&mut arguments, errors);
        }
        let against_cache = match options.run {
            Run::All => "`cache` remembers one winner, but `run = all` has several: remove one of the two",
            Run::UntilSome => {
                "`cache` remembers one winner, but `run = until_some` may try several: remove one of the two"
            }
            Run::First => r#"`cache` needs dov's feature of that name: add `features = ["cache"]` in Cargo.toml"#,
        };
        if let Some(capacity) = options.cache.take_if(|_| options.run != Run::First || !cfg!(feature = "cache")) {
            errors.add(capacity, against_cache);
        }
        arguments.finish(if host == Host::Pattern { "crate = dov" } else { "order = specific" }, errors);
        options
    }

    /// Refuses `with_key` unless it is clear which parameter has the key.
    pub(crate) fn check_key(&self, signature: &Signature, errors: &mut Errors) {
        let value_count = signature.matched.iter().filter(|matched| matched.is_value()).count();
        if let Some(key) = self.with_key.as_ref().filter(|_| value_count != 1) {
            errors.add(key, "`with_key` needs exactly one matched parameter that is a `&Value`");
        }
    }

    /// The import that generated code starts with.
    pub(crate) fn prelude(&self) -> TokenStream {
        let dov = &self.dov;
        quote!(use #dov::__private::{self as __dov, Choose as _, ExpectedInPlace as _, SerializedExpected as _, Unassumed as _};)
    }
}

/// The arguments of `#[dispatch]`, or of `#[dispatch_method]` on a method.
pub(crate) struct HandlerOptions {
    /// The `pattern` key, which errors point at, and the tokens of the pattern.
    pub(crate) pattern: Option<(Ident, TokenStream)>,
    pub(crate) priority: i32,
}

impl HandlerOptions {
    pub(crate) fn from_arguments(mut arguments: Arguments, errors: &mut Errors) -> Self {
        let pattern = arguments.take("pattern");
        let priority = arguments.take("priority").and_then(|(key, value)| {
            let priority = value.to_string().replace([' ', '_'], "").parse().ok();
            if priority.is_none() {
                errors
                    .add(quote!(#key #value), "a priority is a whole number, as in `priority = 1` or `priority = -1`");
            }
            priority
        });
        for key in
            arguments.take_misplaced(&["on_invalid", "run", "with_rule", "with_key", "convert", "order", "schema"])
        {
            errors.add(
                &key,
                format!("`{key}` is an option of the whole table: put it on the dispatcher, or on the `impl`"),
            );
        }
        arguments.finish("pattern = [1, 2, 3]", errors);
        Self { pattern, priority: priority.unwrap_or(0) }
    }
}

/// Takes `#[dov(name = "..")]` out of the attributes of an arm.
pub(crate) fn arm_name(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Option<LitStr> {
    let mut arguments = own_arguments(attributes, errors);
    let name = arguments.take_parsed("name", r#""ping""#, errors);
    arguments.finish(r#"name = "ping""#, errors);
    name
}

/// Takes the `#[dov(..)]` attributes out of `attributes`.
pub(crate) fn own_arguments(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Arguments {
    let own = attributes.extract_if(.., |attribute| attribute.path().is_ident("dov"));
    let lists: Vec<TokenStream> = own
        .filter_map(|attribute| errors.take(attribute.meta.require_list().map(|list| list.tokens.clone())))
        .collect();
    Arguments::new(quote!(#(#lists),*))
}

pub(crate) fn crate_path(arguments: &mut Arguments, errors: &mut Errors) -> TokenStream {
    arguments.take_parsed::<Path>("crate", "renamed_dov", errors).map_or_else(|| quote!(::dov), Path::into_token_stream)
}

/// Whether `#[allow(unreachable_patterns)]` is among `attributes`.
pub(crate) fn allows_unreachable(attributes: &[Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.filter(|list| list.path.is_ident("allow")).any(|list| mention(&list.tokens, "unreachable_patterns").is_some())
}

pub(crate) fn flag(arguments: &mut Arguments, key: &'static str, errors: &mut Errors) -> Option<Ident> {
    let (key, value) = arguments.take(key)?;
    if !value.is_empty() {
        errors.add(value, format!("`{key}` takes no value: write it alone, or leave it out"));
    }
    Some(key)
}

pub(crate) fn schema_flag(arguments: &mut Arguments, errors: &mut Errors) -> Option<Ident> {
    let key = flag(arguments, "schema", errors)?;
    if !cfg!(feature = "schema") {
        errors.add(&key, r#"`schema` needs dov's feature of that name: add `features = ["schema"]` in Cargo.toml"#);
    }
    Some(key).filter(|_| cfg!(feature = "schema"))
}

/// The first of `choices` is the default.
fn choice<T: Copy, const N: usize>(
    arguments: &mut Arguments,
    key: &'static str,
    choices: [(&str, T); N],
    errors: &mut Errors,
) -> T {
    let default = choices[0].1;
    let Some((key, value)) = arguments.take(key) else { return default };
    let chosen = choices.iter().find(|(name, _)| value.to_string() == *name);
    if chosen.is_none() {
        errors.add(quote!(#key #value), format!("`{key}` is {}", one_of(choices.map(|(name, _)| format!("`{name}`")))));
    }
    chosen.map_or(default, |(_, chosen)| *chosen)
}
