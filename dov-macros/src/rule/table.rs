//! The rules of one macro in a dov-core registry, which orders and analyses them and gives their tree.

use dov_core::__private::{
    self as core, Domain, Escape, Form, Paths, Plan, Sample, Sureness, checked, in_words, rule_options,
};
use dov_core::Registry;

use super::Rule;
use crate::errors::Errors;
use crate::syntax::options::Options;
use crate::syntax::tokens::text;

/// A longer pattern is named by its line alone.
const MOST_QUOTED: usize = 40;

/// Whether object patterns are `exact`, as far as the macro knows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strictness {
    Never,
    Always,
    AtRunTime,
}

/// Each item is the index of a rule.
pub(crate) struct Table(core::Table<usize>);

impl Table {
    pub(crate) fn new<'a>(rules: impl IntoIterator<Item = &'a Rule>, domain: Domain, options: &Options) -> Self {
        let mut table = core::Table::new(Registry::new().order(options.order).elements(options.elements), domain);
        for (index, rule) in rules.into_iter().enumerate() {
            // A rule with a mistake must cover nothing, as one with an `if` does.
            let condition = (rule.condition.is_some() || rule.stand_in.is_some()).then_some("if");
            table.0.add_with(checked(rule.node.clone()), index, rule_options(None, ("", 0), rule.priority, condition));
        }
        Self(table)
    }

    /// The index of each rule in order, with whether the tree alone decides its pattern.
    pub(crate) fn order(&self) -> Vec<(usize, Sureness)> {
        self.0.items().map(|(index, sureness)| (*index, sureness)).collect()
    }

    pub(crate) fn plan(&self) -> Plan {
        self.0.plan()
    }

    pub(crate) fn paths(&self) -> &Paths {
        self.0.paths()
    }

    /// `Ok` if every value is sure to match a rule; else one that may not, if the analysis finds one.
    pub(crate) fn covers_all(&self, strict: bool) -> Result<(), Option<Sample>> {
        match self.0.escape(None, strict) {
            Escape::Blocked(_) => Ok(()),
            Escape::By(sample) => Err(Some(sample)),
            Escape::Unknown => Err(None),
        }
    }

    /// Refuses each rule that can never win. `rules` are those that it was made of.
    pub(crate) fn refuse_dead(&self, rules: &[&Rule], strictness: Strictness, errors: &mut Errors) {
        let (registry, strict) = (&self.0.0, strictness == Strictness::Always);
        let written = |entry: &dov_core::Rule| registry.item(entry.id()).map(|index| rules[*index]);
        for (entry, rule) in registry.rules().filter_map(|entry| Some((entry, written(entry)?))) {
            if rule.allows_unreachable || rule.stand_in.is_some() {
                continue;
            }
            let Escape::Blocked(earlier) = self.0.escape(Some(entry), strict) else { continue };
            let noun = if rule.name.is_some() { "method" } else { "arm" };
            let message = if earlier.is_empty() {
                let remedy = if matches!(rule.node.form, Form::Array(_)) {
                    "write one pattern for each value"
                } else {
                    "remove it"
                };
                format!("this {noun} can never win: no value that is matched here fits it; {remedy}")
            } else {
                let covering: Vec<&Rule> = earlier.into_iter().filter_map(written).collect();
                let promotion = if covering.iter().any(|other| other.priority > rule.priority) {
                    "raise its priority"
                } else {
                    "move it up"
                };
                let covering = in_words(covering.into_iter().map(describe));
                let is_for_strict = strictness == Strictness::AtRunTime
                    && !matches!(self.0.escape(Some(entry), true), Escape::Blocked(_));
                let remedy = if is_for_strict {
                    " or, for strict dispatch, add `#[allow(unreachable_patterns)]`"
                } else {
                    ", or remove it"
                };
                format!("this {noun} can never win: its values go to {covering}; {promotion}{remedy}")
            };
            errors.add(&rule.source, message);
        }
    }
}

fn describe(rule: &Rule) -> String {
    let (_, line) = rule.place();
    match rule.name.clone().unwrap_or_else(|| text(&rule.source)) {
        label if rule.name.is_some() || label.len() <= MOST_QUOTED => format!("`{label}` on line {line}"),
        _ => format!("the arm on line {line}"),
    }
}
