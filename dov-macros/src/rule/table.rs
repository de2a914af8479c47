//! The rules of one macro in a dov-core registry, which orders and analyses them and gives their tree.

use dov_core::__compile_time::{
    Analysis, Domain, Escape, Form, Node, Plan, Role, Run, Sample, Strictness, Sureness, Wanted, in_words,
};

use super::{Rule, bare_name};
use crate::errors::Errors;
use crate::syntax::options::Options;
use crate::syntax::tokens::text;

/// A message quotes a pattern of up to this many bytes. For a longer one, it gives only the line number.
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
    run: Run,
}

/// Adds `rules` to an empty analysis. `read` can change each pattern before it is added.
fn filled<'a>(
    mut analysis: Analysis,
    rules: impl IntoIterator<Item = &'a Rule>,
    read: impl Fn(&Node) -> Node,
) -> Analysis {
    for rule in rules {
        // A rule with a mistake must cover nothing, as one with an `if` does.
        let condition = (rule.condition.is_some() || rule.stand_in.is_some()).then_some("if");
        analysis.add(read(&rule.choosing()), rule.filling(), rule.priority, condition);
    }
    analysis
}

/// `Ok` if every value is sure to match a rule. The error has a value that may not, if the analysis finds one.
pub(crate) fn covers_all(
    rules: &[&Rule],
    read: impl Fn(&Node) -> Node,
    domain: &Domain,
    strictness: Strictness,
    options: &Options,
) -> Result<(), Option<Sample>> {
    let empty = Analysis::new(domain.clone(), options.order, options.elements);
    match filled(empty, rules.iter().copied(), read).escape(None, strictness) {
        Escape::Blocked(_) => Ok(()),
        Escape::By(sample) => Err(Some(sample)),
        Escape::Unknown => Err(None),
    }
}

impl Table {
    pub(crate) fn new<'a>(rules: impl IntoIterator<Item = &'a Rule>, domain: Domain, options: &Options) -> Self {
        let empty = Analysis::new(domain, options.order, options.elements);
        let analysis = filled(empty, rules, Node::clone);
        Self { analysis, run: options.run }
    }

    /// The index of each rule in order, with whether the tree alone decides its pattern.
    pub(crate) fn order(&self) -> Vec<(usize, Sureness)> {
        self.analysis.order()
    }

    pub(crate) fn plan(&self) -> Plan {
        self.analysis.plan()
    }

    pub(crate) fn wanted(&self) -> &Wanted {
        self.analysis.wanted()
    }

    /// Whether the rule at `index` can never win.
    pub(crate) fn is_dead(&self, index: usize, strictness: Strictness) -> bool {
        matches!(self.analysis.escape(Some(index), strictness), Escape::Blocked(_))
    }

    /// Refuses each rule that can never win. `rules` are the rules that the table was made of.
    pub(crate) fn refuse_dead(&self, rules: &[&Rule], strict_when: StrictWhen, errors: &mut Errors) {
        // If several rules may run, no rule hides another. A rule that matches nothing was refused when it was read.
        if self.run != Run::First {
            return;
        }
        let strictness = if strict_when == StrictWhen::Always { Strictness::Strict } else { Strictness::Open };
        for (index, _) in self.order() {
            let rule = rules[index];
            if rule.allows_unreachable || rule.stand_in.is_some() {
                continue;
            }
            let Escape::Blocked(earlier) = self.analysis.escape(Some(index), strictness) else { continue };
            let covering: Vec<&Rule> =
                earlier.into_iter().filter_map(|other| Some(rules[self.analysis.index(other)?])).collect();
            let is_for_strict = strict_when == StrictWhen::AtRunTime && !self.is_dead(index, Strictness::Strict);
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
    let noun = rule.noun;
    if covering.is_empty() {
        let remedy =
            if matches!(rule.node.form, Form::Array(_)) { "write one pattern for each value" } else { "remove it" };
        return format!("this {noun} can never win: no value that is matched here fits it; {remedy}");
    }
    let promotion =
        if covering.iter().any(|other| other.priority > rule.priority) { "raise its priority" } else { "move it up" };
    let remedy = match covering.iter().find_map(|hider| missing_test(hider, rule)) {
        Some(advice) => format!("{advice}, or {promotion}"),
        None => format!("{promotion}{last_remedy}"),
    };
    let covering = in_words(covering.iter().copied().map(describe));
    format!("this {noun} can never win: its values go to {covering}; {remedy}")
}

/// Advises a test in place of a bare name of `hider`, which would leave values for `dead`.
fn missing_test(hider: &Rule, dead: &Rule) -> Option<String> {
    let place = hider.name.as_ref().map(|name| format!(" in `{name}`")).unwrap_or_default();
    let nodes = hider.node.descendants();
    let optional = nodes.iter().filter(|node| node.role() == Role::Option).flat_map(|node| node.children());
    if let Some(name) = optional.filter_map(bare_name).find(|name| !dead.is_bound(name)) {
        return Some(format!("the key of `{name}` is optional{place}, so write `{name} @ _` there to test for it"));
    }
    let name = nodes.iter().find_map(|node| bare_name(node))?;
    let binding = hider.bindings.iter().find(|binding| binding.capture() == Some(name));
    let kind = binding.map(|binding| binding.taken.shape.node(hider.elements));
    let test =
        kind.filter(|kind| matches!(kind.form, Form::Type(_))).map_or("is::<T>".to_owned(), |kind| kind.to_string());
    Some(format!("a bare name and its type do not choose, so add a test such as `{name} @ {test}`{place}"))
}

fn describe(rule: &Rule) -> String {
    let (_, line) = rule.place();
    match rule.name.clone().unwrap_or_else(|| text(&rule.source)) {
        label if rule.name.is_some() || label.len() <= MOST_QUOTED => format!("`{label}` on line {line}"),
        _ => format!("the arm on line {line}"),
    }
}
