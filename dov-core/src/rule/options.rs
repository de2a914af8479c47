//! The name, place and priority of a rule.

use std::borrow::Cow;
use std::panic::Location;

/// The name, place and priority to add a rule with.
///
/// ```
/// use dov::{Pattern, Registry, RuleOptions};
///
/// let mut rules = Registry::new();
/// let options = RuleOptions::new().name("refund").place("rules.toml", 12).priority(1);
/// let id = rules.add_with(Pattern::parse(r#"{"type": "refund"}"#)?, (), options);
/// assert_eq!(rules.rule(id).unwrap().to_string(), "refund (rules.toml:12)");
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RuleOptions {
    pub(crate) name: Option<Cow<'static, str>>,
    pub(crate) file: Cow<'static, str>,
    pub(crate) line: u32,
    pub(crate) priority: i32,
    /// The source text of the rule's `if`. The rule's item runs the `if`, and the registry does not.
    pub(crate) condition: Option<&'static str>,
    pub(crate) traits: RuleTraits,
    #[cfg(feature = "schema")]
    pub(crate) description: Option<&'static crate::schema::RuleDescription>,
    /// The option of the table that the rule is in.
    #[cfg(feature = "schema")]
    pub(crate) elements: dov_base::Elements,
}

/// What a macro knows about a rule, and a table cannot see in its pattern.
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleTraits {
    /// Whether it is a `#[dispatch]` function, whose file decides its place in the order.
    pub is_linked: bool,
    pub may_be_dead: bool,
    /// Whether it can be chosen for a value that does not fill it.
    pub can_be_invalid: bool,
    /// Whether its item tests the whole pattern while it builds its arguments, so that a dispatch need not.
    pub tests_itself: bool,
}

impl RuleOptions {
    /// No name, priority 0, and the place of this call.
    #[track_caller]
    pub fn new() -> Self {
        let caller = Location::caller();
        rule_options(None, (caller.file(), caller.line()), 0, None, RuleTraits::default())
    }

    /// What explanations and findings call the rule. Without a name they print its pattern.
    pub fn name(self, name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Where the rule is written.
    pub fn place(self, file: impl Into<Cow<'static, str>>, line: u32) -> Self {
        Self { file: file.into(), line, ..self }
    }

    /// A rule with a higher priority comes before all rules with a lower priority.
    pub fn priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }
}

impl Default for RuleOptions {
    #[track_caller]
    fn default() -> Self {
        Self::new()
    }
}

/// `condition` is the text of the rule's `if`.
pub const fn rule_options(
    name: Option<&'static str>,
    (file, line): (&'static str, u32),
    priority: i32,
    condition: Option<&'static str>,
    traits: RuleTraits,
) -> RuleOptions {
    RuleOptions {
        name: if let Some(name) = name { Some(Cow::Borrowed(name)) } else { None },
        file: Cow::Borrowed(file),
        line,
        priority,
        condition,
        traits,
        #[cfg(feature = "schema")]
        description: None,
        #[cfg(feature = "schema")]
        elements: dov_base::Elements::All,
    }
}
