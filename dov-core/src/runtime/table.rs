//! Gives generated code access to the parts of a registry that are not public.

use std::fmt;
use std::sync::OnceLock;

use crate::context::{Context, Run, Strictness};
use crate::explain::{Explanation, Verdict};
use crate::json::Wanted;
use crate::pattern::Pattern;
use crate::registry::{Domain, Escape, Finding, Registry, RuleTurns};
use crate::rule::{Rule, RuleId, RuleSlot};
use crate::rule_options::{RuleOptions, RuleTraits};
use crate::shelf::Shelf;
use crate::tree;
use crate::view::View;

type MakeRule<T> = fn() -> (Pattern, T, RuleOptions);

/// A registry, as generated code holds it.
#[derive(Clone, Debug)]
pub struct Table<T> {
    /// The rules.
    pub registry: Registry<T>,
    /// The `#[dispatch]` function that is the default.
    pub(super) default: Option<(Rule, T)>,
}

/// The rules that one value has yet to try, under `run = all` or `until_some`.
#[derive(Debug)]
pub struct Round<'t> {
    pub(super) candidates: <tree::Candidates as IntoIterator>::IntoIter,
    pub(super) turns: RuleTurns<'t>,
    pub(super) has_default: bool,
}

impl Round<'_> {
    /// Whether another rule may run.
    #[inline]
    pub fn goes_on(&self) -> bool {
        self.candidates.len() > 0 || self.turns.has_waiting() || self.has_default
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
        Self { registry, default: None }
    }

    /// Fills an empty registry with the rules that these functions make.
    pub fn in_order(mut registry: Registry<T>, rules: &[MakeRule<T>]) -> Self {
        for (pattern, item, options) in rules.iter().map(|make| make()) {
            registry.add_with(pattern, item, options);
        }
        Self { registry, default: None }
    }

    /// The same table, for another value of the option `run`.
    #[must_use]
    pub fn running(mut self, run: Run) -> Self {
        self.registry.run = run;
        self
    }

    /// The rule at `position` in the list that was passed to [`in_order`](Self::in_order).
    #[inline]
    pub fn rule(&self, position: usize) -> Option<&Rule> {
        self.registry.rule_in(RuleSlot(position.try_into().ok()?))
    }

    /// Makes a `#[dispatch]` function the default.
    ///
    /// # Panics
    ///
    /// If there is one already.
    pub fn set_default(&mut self, pattern: Pattern, options: RuleOptions, item: T) {
        let rule = Rule { id: RuleId::new(RuleSlot(0)), pattern, options };
        match &self.default {
            None => self.default = Some((rule, item)),
            Some(_) if rule.options.traits.may_be_dead => {}
            Some((first, _)) => refuse(Finding::of_dead(&rule, Escape::Blocked(vec![first]))),
        }
    }

    /// # Panics
    ///
    /// If a `#[dispatch]` function can never run.
    pub fn refuse_dead_handlers(&self) {
        let default = self.default.iter().map(|(rule, _)| rule).filter(|rule| !rule.options.traits.may_be_dead);
        let dead_default =
            default.filter_map(|rule| Finding::of_dead(rule, self.registry.escape(None, Strictness::Open)));
        refuse(self.registry.dead_handlers().into_iter().chain(dead_default));
    }

    /// Starts a round of the rules that `view` may match.
    #[inline]
    pub fn round(&self, view: View<'_>, context: &Context) -> Round<'_> {
        let candidates = self.registry.candidates(view, context).into_iter();
        Round { candidates, turns: RuleTurns::NEW, has_default: self.default.is_some() }
    }

    /// The `Debug` of a dispatcher called `name`.
    pub fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name).field("rules", &self.registry.rules().map(Rule::pattern).collect::<Vec<_>>()).finish()
    }

    /// The context of a dispatch.
    #[inline]
    pub fn context(&self, strictness: Strictness) -> Context {
        self.registry.context(strictness)
    }

    /// Explains a dispatch. `rehearse` builds a rule's arguments and runs its `if`.
    pub fn explain(
        &self,
        view: View<'_>,
        strictness: Strictness,
        rehearse: impl FnMut(&T, bool) -> Verdict,
    ) -> Explanation {
        self.registry.explain_view(view, strictness, rehearse)
    }

    /// The containers that the rules look into.
    #[inline]
    pub fn wanted(&self) -> &Wanted {
        &self.registry.wanted
    }
}

/// The options of a rule that a macro has read. `condition` is the text of its `if`.
pub fn rule_options(
    name: Option<&'static str>,
    (file, line): (&'static str, u32),
    priority: i32,
    condition: Option<&'static str>,
    traits: RuleTraits,
) -> RuleOptions {
    let mut options = RuleOptions::new().place(file, line).priority(priority);
    (options.condition, options.traits) = (condition, traits);
    name.into_iter().fold(options, RuleOptions::name)
}

/// The options of a rule that is added at run time without any.
#[track_caller]
pub fn options_of(pattern: &Pattern) -> RuleOptions {
    pattern.options_or(RuleOptions::new())
}

fn refuse(dead: impl IntoIterator<Item = Finding>) {
    let lines: String = dead.into_iter().map(|finding| format!("{finding}\n")).collect();
    assert!(
        lines.is_empty(),
        "{lines}Only the tests in a pattern choose a handler. Its types do not, the key of an `Option` may be missing, \
        and `pattern = _` with no `priority` is the default, which comes last. Add a test to the earlier rule, give \
        this handler a `priority`, or add `#[allow(unreachable_patterns)]` to it."
    );
}
