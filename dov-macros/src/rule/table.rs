//! What a macro asks about its rules: their order, their plan, and which of them can never win.

use dov_base::{Run, Strictness, Wanted, in_words};
use dov_pattern::{Domain, Escape, Form, Node, Plan, Role, Sample, Sureness};

use super::ranking::Ranking;
use super::{MacroRule, bare_name};
use crate::errors::Errors;
use crate::input::options::Options;
use crate::input::tokens::text;

/// A message quotes a pattern of up to this many bytes. For a longer one, it gives only the line number.
const MOST_QUOTED: usize = 40;

/// When dispatch is strict, as far as the macro knows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StrictWhen {
    Never,
    Always,
    AtRunTime,
}

pub(crate) struct MacroTable {
    ranking: Ranking,
    run: Run,
}

/// `Ok` if every value is sure to match a rule. The error has a value that may not, if the analysis finds one.
pub(crate) fn covers_all(
    rules: &[&MacroRule],
    read: &dyn Fn(Node) -> Node,
    domain: Domain,
    strictness: Strictness,
    options: &Options,
) -> Result<(), Option<Sample>> {
    match Ranking::new(rules, read, domain, options).analysis(strictness).escape(None) {
        Escape::Blocked(_) => Ok(()),
        Escape::By(sample) => Err(Some(sample)),
        Escape::Unknown => Err(None),
    }
}

impl MacroTable {
    pub(crate) fn new(rules: &[&MacroRule], domain: Domain, options: &Options) -> Self {
        Self { ranking: Ranking::new(rules, &|node| node, domain, options), run: options.run }
    }

    /// The index of each rule in order, with whether the tree alone decides its pattern.
    pub(crate) fn order(&self) -> Vec<(usize, Sureness)> {
        self.ranking.order.iter().map(|index| (*index, self.ranking.planner.rules[*index].sureness)).collect()
    }

    pub(crate) fn plan(&self) -> Plan {
        self.ranking.planner.plan(&self.ranking.order, usize::MAX)
    }

    pub(crate) fn wanted(&self) -> Wanted {
        let mut wanted = Wanted::default();
        for index in &self.ranking.order {
            let pattern = self.ranking.listed(*index).pattern;
            pattern.hold_containers(pattern.kept_lowered(), &mut wanted, 1);
        }
        wanted
    }

    fn escape(&self, index: usize, strictness: Strictness) -> Escape {
        self.ranking.analysis(strictness).escape(Some(self.ranking.listed(index)))
    }

    /// Whether the rule at `index` can never win.
    pub(crate) fn is_dead(&self, index: usize, strictness: Strictness) -> bool {
        matches!(self.escape(index, strictness), Escape::Blocked(_))
    }

    /// Refuses each rule that can never win. `rules` are the rules that the table was made of.
    pub(crate) fn refuse_dead(&self, rules: &[&MacroRule], strict_when: StrictWhen, errors: &mut Errors) {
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
            let Escape::Blocked(earlier) = self.escape(index, strictness) else { continue };
            let covering: Vec<&MacroRule> = earlier.iter().map(|slot| rules[slot.index()]).collect();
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

fn why_dead(rule: &MacroRule, covering: &[&MacroRule], last_remedy: &str) -> String {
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
fn missing_test(hider: &MacroRule, dead: &MacroRule) -> Option<String> {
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

fn describe(rule: &MacroRule) -> String {
    let (_, line) = rule.place();
    match rule.name.clone().unwrap_or_else(|| text(&rule.source)) {
        label if rule.name.is_some() || label.len() <= MOST_QUOTED => format!("`{label}` on line {line}"),
        _ => format!("the arm on line {line}"),
    }
}
