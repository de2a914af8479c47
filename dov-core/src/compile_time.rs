//! The rules of one macro, ordered and analysed while the macro runs.

use crate::context::{Elements, Strictness};
use crate::form::{Fault, Node};
use crate::json::Wanted;
use crate::pattern::{checked, filled_by};
use crate::registry::{Domain, Escape, Order, Registry};
use crate::rule::{Rule, RuleId};
use crate::rule_options::RuleTraits;
use crate::runtime::rule_options;
use crate::syntax::{Definitions, lex, parse};
use crate::tree::{Plan, Sureness};

/// A table of rules, each known by its index among those that were added.
#[derive(Debug)]
pub struct Analysis {
    registry: Registry<usize>,
    ids: Vec<RuleId>,
}

impl Analysis {
    /// An empty table for the values of `domain`.
    pub fn new(domain: Domain, order: Order, elements: Elements) -> Self {
        let mut registry = Registry::new().order(order).elements(elements);
        registry.domain = domain;
        Self { registry, ids: Vec::new() }
    }

    /// Adds a rule. A rule with a `condition` may refuse any value, so it covers none. `pattern` has the rule's
    /// tests, and `filling` also has the keys that its names need.
    pub fn add(&mut self, pattern: Node, filling: Option<Node>, priority: i32, condition: Option<&'static str>) {
        let options = rule_options(None, ("", 0), priority, condition, RuleTraits::default());
        let pattern = filling.into_iter().fold(checked(pattern), filled_by);
        self.ids.push(self.registry.add_with(pattern, self.ids.len(), options));
    }

    /// The index of each rule in order, with whether the tree alone decides its pattern.
    pub fn order(&self) -> Vec<(usize, Sureness)> {
        self.registry.items().map(|(index, sureness)| (*index, sureness)).collect()
    }

    /// The match tree.
    pub fn plan(&self) -> Plan {
        self.registry.plan(usize::MAX)
    }

    /// The containers that the rules look into.
    pub fn wanted(&self) -> &Wanted {
        &self.registry.wanted
    }

    /// Whether some value matches the rule at `index` and none of the rules before it. With `None`: whether some value
    /// matches no rule at all.
    pub fn escape(&self, index: Option<usize>, strictness: Strictness) -> Escape<'_> {
        self.registry.escape(index.and_then(|index| self.registry.rule(self.ids[index])), strictness)
    }

    /// The index of a rule that [`escape`](Self::escape) has named.
    pub fn index(&self, rule: &Rule) -> Option<usize> {
        self.registry.item(rule.id()).copied()
    }
}

/// Reads the text of a handler's pattern, in which each of `parameters` may stand alone.
pub fn parse_handler(text: &str, parameters: &[&str]) -> Result<Node, Vec<Fault>> {
    let parameters: Vec<String> = parameters.iter().map(|name| (*name).to_owned()).collect();
    parse(&lex(text).0, Some(&parameters), &Definitions::default())
}
