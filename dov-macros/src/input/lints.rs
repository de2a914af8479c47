//! The lint attributes of a handler or an arm. They are copied onto the code that is generated for it.

use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Meta};

use super::arms::split_attributes;
use super::tokens::{at, comma_separated, group, is_mark, trees};

/// `ToTokens` writes the settings as outer attributes.
#[derive(Default)]
pub(crate) struct Lints(Vec<LintSetting>);

/// The level of one lint.
#[derive(Clone)]
pub(crate) struct LintSetting {
    level: LintLevel,
    /// What goes between `#[` and `]`.
    content: TokenStream,
}

/// `deny` and `forbid` are not passed on, since the user could not mend what they refuse in generated code.
#[derive(Clone, Copy, PartialEq)]
enum LintLevel {
    Allow,
    Warn,
}

impl Lints {
    pub(crate) fn new(attributes: &[Attribute]) -> Self {
        attributes.iter().flat_map(|attribute| settings(&attribute.meta)).collect()
    }

    /// The lint attributes before a function, and the inner attributes at the start of its body.
    pub(crate) fn of_function(item: &TokenStream) -> Self {
        let (mut attributes, rest) = split_attributes(item.clone());
        let inner = |input: ParseStream<'_>| {
            let inner = input.call(Attribute::parse_inner)?;
            input.parse::<TokenStream>().map(|_| inner)
        };
        if let Some(body) = trees(rest).last().and_then(|last| group(last, Delimiter::Brace)) {
            attributes.extend(inner.parse2(body.stream()).unwrap_or_default());
        }
        Self::new(&attributes)
    }

    /// The `allow` settings among `all` for which `is_wanted` is true.
    pub(crate) fn allowed<'a>(all: impl Iterator<Item = &'a Self>, is_wanted: impl Fn(&LintSetting) -> bool) -> Self {
        all.flat_map(|lints| &lints.0)
            .filter(|setting| setting.level == LintLevel::Allow && is_wanted(setting))
            .cloned()
            .collect()
    }

    /// `expression` under these lints. Stable Rust takes no attributes on most expressions.
    pub(crate) fn around(&self, expression: TokenStream) -> TokenStream {
        if self.0.is_empty() { expression } else { quote!(match () { #self () => #expression }) }
    }

    pub(crate) fn has(&self, setting: &LintSetting) -> bool {
        self.0.iter().any(|own| own.is_same(setting))
    }
}

impl FromIterator<LintSetting> for Lints {
    /// Of equal settings it keeps the last, which is the one that counts.
    fn from_iter<I: IntoIterator<Item = LintSetting>>(settings: I) -> Self {
        let mut kept: Vec<LintSetting> = Vec::new();
        for setting in settings {
            kept.retain(|earlier| !earlier.is_same(&setting));
            kept.push(setting);
        }
        Self(kept)
    }
}

impl ToTokens for Lints {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(|LintSetting { content, .. }| quote!(#[#content])));
    }
}

impl LintSetting {
    fn is_same(&self, other: &Self) -> bool {
        self.content.to_string() == other.content.to_string()
    }
}

/// What one attribute asks of generated code.
fn settings(meta: &Meta) -> Vec<LintSetting> {
    let Some(name) = meta.path().get_ident() else { return Vec::new() };
    let arguments = meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
    let each = |level: LintLevel, lints: TokenStream| {
        let word = Ident::new(if level == LintLevel::Allow { "allow" } else { "warn" }, at(name.span()));
        let is_reason = |part: &TokenStream| trees(part).iter().any(|tree| is_mark(tree, '='));
        let names = comma_separated(&lints).into_iter().filter(|part| !is_reason(part));
        names.map(|name| LintSetting { level, content: quote_spanned!(word.span()=> #word(#name)) }).collect()
    };
    match &*name.to_string() {
        // `expect` becomes `allow`, because each copy of an `expect` would warn unless the lint fired under it.
        "allow" | "expect" => each(LintLevel::Allow, arguments),
        "warn" => each(LintLevel::Warn, arguments),
        // The author of a deprecated handler cannot remove dov's call of it, so that call should not warn.
        "deprecated" => each(LintLevel::Allow, quote!(deprecated)),
        "cfg_attr" => conditional_settings(&arguments),
        _ => Vec::new(),
    }
}

/// The settings among the `arguments` of a `cfg_attr`, each under its predicate.
fn conditional_settings(arguments: &TokenStream) -> Vec<LintSetting> {
    let mut parts = comma_separated(arguments).into_iter();
    let predicate = parts.next();
    let inner = parts.filter_map(|part| syn::parse2(part).ok()).flat_map(|meta: Meta| settings(&meta));
    inner
        .map(|LintSetting { level, content }| LintSetting { level, content: quote!(cfg_attr(#predicate, #content)) })
        .collect()
}
