//! The parts of a registry that are not public.

use std::fmt;

use crate::context::Context;
use crate::explain::Explanation;
use crate::path::Paths;
use crate::pattern::Pattern;
use crate::registry::{Domain, Escape, Registry};
use crate::rule::{Rule, RuleOptions};
use crate::tree::{Plan, Sureness};
use crate::view::View;

type MakeRule<T> = fn() -> (Pattern, T, RuleOptions);

/// A registry, as the macros and a declared dispatcher hold it.
#[derive(Clone, Debug)]
pub struct Table<T>(pub Registry<T>);

impl<T> Table<T> {
    /// Takes an empty registry, for the values of `domain`.
    pub fn new(mut registry: Registry<T>, domain: Domain) -> Self {
        registry.domain = domain;
        Self(registry)
    }

    /// Fills an empty registry with the rules that these functions make.
    pub fn in_order(mut registry: Registry<T>, rules: &[MakeRule<T>]) -> Self {
        for (pattern, item, options) in rules.iter().map(|make| make()) {
            registry.add_with(pattern, item, options);
        }
        Self(registry)
    }

    /// The `Debug` of a dispatcher called `name`.
    pub fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name).field("rules", &self.0.rules().map(Rule::pattern).collect::<Vec<_>>()).finish()
    }

    /// The context of a dispatch, in which the items make the deferred tests.
    #[inline]
    pub fn context(&self, strict: bool) -> Context {
        let mut context = self.0.context(strict);
        context.skips_deferred = true;
        context
    }

    /// Explains a dispatch. `condition` runs a rule's `if`, or gives `None` if it cannot.
    pub fn explain(&self, view: View<'_>, strict: bool, condition: impl FnMut(&T) -> Option<bool>) -> Explanation {
        self.0.explain_view(view, strict, condition)
    }

    /// The paths that the rules read.
    #[inline]
    pub fn paths(&self) -> &Paths {
        self.0.paths()
    }

    /// The match tree.
    pub fn plan(&self) -> Plan {
        self.0.plan()
    }

    /// Each item in order, with whether the tree alone decides its pattern.
    pub fn items(&self) -> impl Iterator<Item = (&T, Sureness)> {
        self.0.items()
    }

    /// Whether a value of `rule` gets past the rules before it. Without a rule: any value, and all rules.
    pub fn escape(&self, rule: Option<&Rule>, strict: bool) -> Escape<'_> {
        self.0.escape(rule, strict)
    }
}

/// The options of a rule that a macro has read. `condition` is the text of its `if`.
pub fn rule_options(
    name: Option<&'static str>,
    (file, line): (&'static str, u32),
    priority: i32,
    condition: Option<&'static str>,
) -> RuleOptions {
    let mut options = RuleOptions::new().place(file, line).priority(priority);
    options.condition = condition;
    name.into_iter().fold(options, RuleOptions::name)
}
