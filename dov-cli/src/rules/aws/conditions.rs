//! CloudFormation's conditions.
//!
//! A comparison that cannot be decided is assumed to be true, and later to be false. So the rule is read once for each
//! *outcome*, and `!Not` of a condition still has the opposite answer.

use std::mem;

use super::evaluation::Evaluation;
use super::functions::scalar_text;
use super::node::{Flaw, Node};
use crate::rules::table::Cause;

impl Evaluation<'_> {
    /// `node`, or the branch that it takes if it is an `Fn::If`.
    pub fn chosen<'n>(&mut self, mut node: &'n Node) -> Result<&'n Node, Flaw> {
        while let Some(("Fn::If", arguments)) = node.as_call() {
            let Some([condition, then, otherwise]) = arguments.as_list() else {
                return Err(Flaw::new(node.at, "`Fn::If` takes the name of a condition and two values"));
            };
            node = if self.condition_called(condition)? { then } else { otherwise };
        }
        Ok(node)
    }

    pub fn condition_called(&mut self, name: &Node) -> Result<bool, Flaw> {
        let text = name.as_text().ok_or_else(|| Flaw::new(name.at, "a condition is given by its name"))?;
        let conditions = &self.scope.conditions;
        match conditions.get(text) {
            Some(condition) => self.holds(condition, text),
            None if conditions.keys().any(|key| key.starts_with("Fn::")) => self.compare(name, text),
            None => Err(Flaw::new(name.at, format!("there is no condition called `{text}`"))),
        }
    }

    /// `node` is a part of the condition called `name`.
    fn holds(&mut self, node: &Node, name: &str) -> Result<bool, Flaw> {
        self.nested(node, |this| {
            match (node.as_call().map(|(function, list)| (function, list.as_list())), node.get("Condition")) {
                (Some(("Fn::Not", Some([inner]))), _) => Ok(!this.holds(inner, name)?),
                (Some((function @ ("Fn::And" | "Fn::Or"), Some(parts))), _) => {
                    let deciding = function == "Fn::Or";
                    for part in parts {
                        if this.holds(part, name)? == deciding {
                            return Ok(deciding);
                        }
                    }
                    Ok(!deciding)
                }
                (_, Some(other)) => this.condition_called(other),
                _ => this.compare(node, name),
            }
        })
    }

    /// Decides an `Fn::Equals` if it can, and assumes an answer for anything else.
    fn compare(&mut self, node: &Node, name: &str) -> Result<bool, Flaw> {
        let outer =
            (mem::take(&mut self.in_value), mem::replace(&mut self.is_choosing, true), self.bus_resource.take());
        let sides = match node.get("Fn::Equals").and_then(Node::as_list) {
            Some([left, right]) => [self.value(left)?, self.value(right)?],
            _ => [Some(self.opaque("Fn::Transform", node)), None],
        };
        let unknowns = mem::replace(&mut self.in_value, outer.0);
        (self.is_choosing, self.bus_resource) = (outer.1, outer.2);
        if let [Some(left), Some(right)] = sides.each_ref().map(|side| side.as_ref().and_then(scalar_text)) {
            return Ok(left == right);
        }
        let words = format!("the condition {name}");
        let mut remedies: Vec<Option<String>> = unknowns.causes.into_iter().map(|cause| cause.remedy).collect();
        remedies.resize(remedies.len().max(1), None);
        self.in_conditions.causes.extend(remedies.into_iter().map(|remedy| Cause { words: words.clone(), remedy }));
        self.in_conditions.calls.push(node.clone());
        self.in_conditions.has_no_basis |= unknowns.has_no_basis;
        let text = node.to_json();
        self.scope.spend(text.len() + self.assumed.len(), node.at)?;
        let known = self.assumed.iter().find(|(own, _)| *own == text).map(|(_, answer)| *answer);
        if known.is_none() {
            self.assumed.push((text, true));
        }
        Ok(known.unwrap_or(true))
    }
}
