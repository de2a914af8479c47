//! The rules of one macro in a dov-core registry, which orders and analyses them and gives their tree.

use std::cell::LazyCell;

use dov_core::__compile_time::{
    Analysis, Domain, Escape, Form, Node, Paths, Plan, Reach, Run, Sample, Strictness, Sureness, in_words,
};
use dov_core::{Elements, Order};

use super::Rule;
use crate::errors::Errors;
use crate::syntax::options::Options;
use crate::syntax::tokens::text;

/// A longer pattern is named by its line alone.
const MOST_QUOTED: usize = 40;

/// When dispatch is strict, as far as the macro knows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StrictWhen {
    Never,
    Always,
    AtRunTime,
}

pub(crate) struct Table {
    analysis: Analysis,
    /// For each rule of the analysis, its index among those that the table was made of. `None` if that is the same.
    indices: Option<Vec<usize>>,
    domain: Domain,
    order: Order,
    elements: Elements,
    run: Run,
}

/// Adds `rules` to an empty table, each with the pattern that `read` makes of its own.
fn filled<'a>(
    mut analysis: Analysis,
    rules: impl IntoIterator<Item = &'a Rule>,
    read: impl Fn(&Node) -> Node,
) -> Analysis {
    for rule in rules {
        // A rule with a mistake must cover nothing, as one with an `if` does.
        let condition = (rule.condition.is_some() || rule.stand_in.is_some()).then_some("if");
        analysis.add(read(&rule.assumed()), rule.priority, condition);
    }
    analysis
}

/// `Ok` if every value is sure to match a rule. The error has a value that may not, if the analysis finds one.
///
/// A proof at either reach will do. It accepts a program, so a stronger analysis breaks none.
pub(crate) fn covers_all(
    rules: &[&Rule],
    read: impl Fn(&Node) -> Node,
    domain: &Domain,
    strictness: Strictness,
    options: &Options,
) -> Result<(), Option<Sample>> {
    for reach in [Reach::Full, Reach::Released] {
        let empty = Analysis::new(domain.clone(), options.order, options.elements, reach);
        match filled(empty, rules.iter().copied(), &read).escape(None, strictness) {
            Escape::Blocked(_) => return Ok(()),
            Escape::By(sample) => return Err(Some(sample)),
            Escape::Unknown => {}
        }
    }
    Err(None)
}

impl Table {
    pub(crate) fn new<'a>(rules: impl IntoIterator<Item = &'a Rule>, domain: Domain, options: &Options) -> Self {
        let empty = Analysis::new(domain.clone(), options.order, options.elements, Reach::Full);
        let analysis = filled(empty, rules, Node::clone);
        Self { analysis, indices: None, domain, order: options.order, elements: options.elements, run: options.run }
    }

    /// The table that generated branches follow: the same order, with each rule's running pattern.
    pub(crate) fn into_running(self, rules: &[&Rule]) -> Self {
        if rules.iter().all(|rule| rule.running() == rule.assumed()) {
            return self;
        }
        let indices: Vec<usize> = self.order().into_iter().map(|(index, _)| index).collect();
        let mut analysis = Analysis::new(self.domain.clone(), Order::First, self.elements, Reach::Full);
        indices.iter().for_each(|index| analysis.add(rules[*index].running(), 0, None));
        Self { analysis, indices: Some(indices), ..self }
    }

    /// The index of each rule in order, with whether the tree alone decides its pattern.
    pub(crate) fn order(&self) -> Vec<(usize, Sureness)> {
        let original = |index: usize| self.indices.as_ref().map_or(index, |indices| indices[index]);
        self.analysis.order().into_iter().map(|(index, sureness)| (original(index), sureness)).collect()
    }

    pub(crate) fn plan(&self) -> Plan {
        self.analysis.plan()
    }

    pub(crate) fn paths(&self) -> &Paths {
        self.analysis.paths()
    }

    /// Refuses each rule that can never win. `rules` are those that it was made of.
    ///
    /// A program that 0.1.0 compiled must still compile. So a rule is refused only if the released analysis also
    /// finds it dead, in the order that it gives to the rules.
    pub(crate) fn refuse_dead(&self, rules: &[&Rule], strict_when: StrictWhen, errors: &mut Errors) {
        // No rule hides another then, and one that matches nothing was refused when it was read.
        if self.run == Run::All {
            return;
        }
        let strictness = if strict_when == StrictWhen::Always { Strictness::Strict } else { Strictness::Open };
        let released = LazyCell::new(|| {
            let empty = Analysis::new(self.domain.clone(), self.order, self.elements, Reach::Released);
            filled(empty, rules.iter().copied(), Node::clone)
        });
        for (index, _) in self.order() {
            let rule = rules[index];
            if rule.allows_unreachable || rule.stand_in.is_some() {
                continue;
            }
            let Escape::Blocked(earlier) = self.analysis.escape(Some(index), strictness) else { continue };
            if released.has_undecided_order() || !matches!(released.escape(Some(index), strictness), Escape::Blocked(_))
            {
                continue;
            }
            let covering: Vec<&Rule> =
                earlier.into_iter().filter_map(|other| Some(rules[self.analysis.index(other)?])).collect();
            let is_for_strict = strict_when == StrictWhen::AtRunTime
                && !matches!(self.analysis.escape(Some(index), Strictness::Strict), Escape::Blocked(_));
            let last_remedy = if is_for_strict {
                " or, for strict dispatch, add `#[allow(unreachable_patterns)]`"
            } else {
                ", or remove it"
            };
            errors.add(&rule.source, why_dead(rule, &covering, last_remedy));
        }
    }
}

fn why_dead(rule: &Rule, covering: &[&Rule], last_remedy: &str) -> String {
    let noun = if rule.is_arm { "arm" } else { "method" };
    if covering.is_empty() {
        let remedy = if matches!(rule.assumed().form, Form::Array(_)) {
            "write one pattern for each value"
        } else {
            "remove it"
        };
        return format!("this {noun} can never win: no value that is matched here fits it; {remedy}");
    }
    let promotion =
        if covering.iter().any(|other| other.priority > rule.priority) { "raise its priority" } else { "move it up" };
    let covering = in_words(covering.iter().copied().map(describe));
    format!("this {noun} can never win: its values go to {covering}; {promotion}{last_remedy}")
}

fn describe(rule: &Rule) -> String {
    let (_, line) = rule.place();
    match rule.name.clone().unwrap_or_else(|| text(&rule.source)) {
        label if rule.name.is_some() || label.len() <= MOST_QUOTED => format!("`{label}` on line {line}"),
        _ => format!("the arm on line {line}"),
    }
}
