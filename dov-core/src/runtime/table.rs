//! Gives generated code access to the parts of a registry that are not public.

use std::fmt;
use std::sync::OnceLock;

use crate::context::{Context, Run, Strictness};
use crate::explain::{Explanation, Verdict};
use crate::json::Wanted;
use crate::pattern::Pattern;
use crate::registry::{Domain, Registry};
use crate::rule::{Rule, RuleSlot};
use crate::rule_options::RuleOptions;
use crate::shelf::Shelf;
use crate::tree;
use crate::view::View;

type MakeRule<T> = fn() -> (Pattern, T, RuleOptions);

/// A registry, as generated code holds it.
#[derive(Clone, Debug)]
pub struct Table<T>(pub Registry<T>);

/// A rule that the tree has found, and whose pattern may still fail.
#[derive(Clone, Copy, Debug)]
pub struct Candidate(pub(super) tree::Candidate);

/// The candidates for one value, in order.
#[derive(Debug)]
pub struct Candidates(<tree::Candidates as IntoIterator>::IntoIter);

impl Iterator for Candidates {
    type Item = Candidate;

    #[inline]
    fn next(&mut self) -> Option<Candidate> {
        self.0.next().map(Candidate)
    }
}

/// The tables of a generic `impl`. All its instantiations share one static, but each needs its own patterns.
#[derive(Debug)]
pub struct TablesByType(OnceLock<Shelf<usize, Table<usize>>>);

impl TablesByType {
    /// An empty set of tables.
    #[expect(clippy::new_without_default, reason = "only generated code calls it")]
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// The table that `build` makes on first use. The key is the address of `build`, because a type that is not
    /// `'static` has no `TypeId`.
    pub fn get(&self, build: fn() -> Table<usize>) -> &Table<usize> {
        let address = build as usize;
        self.0.get_or_init(Shelf::default).slot(&address, || address).get_or_init(build)
    }
}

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

    /// The same table, for another value of the option `run`.
    #[must_use]
    pub fn running(mut self, run: Run) -> Self {
        self.0.run = run;
        self
    }

    /// The rule at `position` in the list that was passed to [`in_order`](Self::in_order).
    #[inline]
    pub fn rule(&self, position: usize) -> Option<&Rule> {
        self.0.rule_in(RuleSlot(position.try_into().ok()?))
    }

    /// Every rule that `view` may match, in order.
    #[inline]
    pub fn candidates(&self, view: View<'_>, context: &Context) -> Candidates {
        Candidates(self.0.candidates(view, context).into_iter())
    }

    /// The `Debug` of a dispatcher called `name`.
    pub fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name).field("rules", &self.0.rules().map(Rule::pattern).collect::<Vec<_>>()).finish()
    }

    /// The context of a dispatch. Matching skips the deferred guards, because each rule's item makes those tests
    /// itself.
    #[inline]
    pub fn context(&self, strictness: Strictness) -> Context {
        let mut context = self.0.context(strictness);
        context.skips_deferred = true;
        context
    }

    /// Explains a dispatch. `rehearse` builds a rule's arguments and runs its `if`.
    pub fn explain(&self, view: View<'_>, strictness: Strictness, rehearse: impl FnMut(&T) -> Verdict) -> Explanation {
        self.0.explain_view(view, strictness, rehearse)
    }

    /// The containers that the rules look into.
    #[inline]
    pub fn wanted(&self) -> &Wanted {
        &self.0.wanted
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

/// The options of a rule that is added at run time without any.
#[track_caller]
pub fn options_of(pattern: &Pattern) -> RuleOptions {
    pattern.options_or(RuleOptions::new())
}

/// The same options, for a rule that reports a parameter which does not fit.
pub fn reporting(mut options: RuleOptions) -> RuleOptions {
    options.is_reporting = true;
    options
}
