//! The state in which the values of one rule are worked out. `functions` and `conditions` have the rules for that.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::mem;

use super::basis::Definitions;
use super::bus::Bus;
use super::node::{Flaw, Kind, Node, Shape};
use crate::rules::options::Parameters;
use crate::rules::table::{Basis, Cause, Rules};

/// How deep values, conditions and references to resources may be nested in each other.
const MAX_DEPTH: usize = 200;

/// All functions of a template may make this many bytes, and 32 more for each byte of the file.
const BASE_BUDGET: usize = 64 << 20;

pub type Section<'t> = HashMap<&'t str, &'t Node>;

/// What the names in a template stand for.
pub struct Scope<'t> {
    pub parameters: Section<'t>,
    pub mappings: Section<'t>,
    pub conditions: Section<'t>,
    pub resources: Section<'t>,
    /// The section that SAM adds to each of its resources.
    pub globals: Option<&'t Node>,
    given: &'t Parameters<'t>,
    pub definitions: Definitions,
    bytes_left: Cell<usize>,
    /// The given names that have been looked up.
    used: RefCell<BTreeSet<String>>,
    pub defaults: RefCell<BTreeSet<String>>,
}

impl<'t> Scope<'t> {
    pub fn new(template: &'t Node, resources: Option<&'t Node>, given: &'t Parameters<'t>, file_len: usize) -> Self {
        let index = |section: Option<&'t Node>| {
            section.into_iter().flat_map(Node::all_members).map(|member| (&*member.key, &member.value)).collect()
        };
        Self {
            parameters: index(template.get("Parameters")),
            mappings: index(template.get("Mappings")),
            conditions: index(template.get("Conditions")),
            resources: index(resources),
            globals: template.get("Globals"),
            given,
            definitions: Definitions::default(),
            bytes_left: Cell::new(BASE_BUDGET.saturating_add(file_len.saturating_mul(32))),
            used: RefCell::default(),
            defaults: RefCell::default(),
        }
    }

    /// The value that `--parameter` gives to `name`.
    pub fn given(&self, name: &str) -> Option<&'t str> {
        let value = self.given.get(name)?;
        self.used.borrow_mut().insert(name.to_owned());
        Some(value)
    }

    /// The resources from which SAM may have made `name`, as it makes `JobRole` from `Job`.
    pub fn parents_of<'n>(&self, name: &'n str) -> impl Iterator<Item = &'n str> {
        const LONGEST_ID: usize = 255;
        (1..name.len().min(LONGEST_ID + 1))
            .filter_map(|len| name.get(..len))
            .filter(|id| self.resources.contains_key(id))
    }

    pub fn spend(&self, bytes: usize, at: usize) -> Result<(), Flaw> {
        let left = self.bytes_left.take().checked_sub(bytes);
        self.bytes_left.set(left.ok_or_else(|| {
            Flaw::new(at, "the functions of this template make more than the limit of 64 MiB and 32 times its size")
        })?);
        Ok(())
    }

    pub fn report(self, rules: &mut Rules) {
        let is_known = |name: &&&str| {
            name.starts_with("AWS::")
                || self.parameters.contains_key(**name)
                || self.resources.contains_key(name.split('.').next().unwrap_or_default())
        };
        rules.known_parameters.extend(self.given.keys().filter(is_known).map(|name| (*name).to_owned()));
        rules.known_parameters.append(&mut self.used.take());
        rules.defaults.append(&mut self.defaults.take());
    }
}

/// The unknown things that a value was made from.
#[derive(Default)]
pub struct Unknowns {
    pub causes: BTreeSet<Cause>,
    /// The calls that gave them.
    pub calls: Vec<Node>,
    /// Whether one of them can change while the template stays the same.
    pub has_no_basis: bool,
}

pub struct Evaluation<'t> {
    pub scope: &'t Scope<'t>,
    /// Those in the value that is being worked out.
    pub in_value: Unknowns,
    /// Those in the conditions.
    pub in_conditions: Unknowns,
    /// The current outcome: each undecided comparison as text, and the answer that is assumed for it.
    pub assumed: Vec<(String, bool)>,
    /// Whether the value chooses a branch or an entry of a mapping. A `Default` must not, since it would hide the
    /// changes that only another stage gets.
    pub is_choosing: bool,
    /// While the name of a bus is worked out: the resource that creates the bus, once it has been met.
    pub bus_resource: Option<Option<String>>,
    pub has_removed: bool,
    depth: usize,
}

impl<'t> Evaluation<'t> {
    pub fn new(scope: &'t Scope<'t>) -> Self {
        Self {
            scope,
            in_value: Unknowns::default(),
            in_conditions: Unknowns::default(),
            assumed: Vec::new(),
            is_choosing: false,
            bus_resource: None,
            has_removed: false,
            depth: 0,
        }
    }

    /// Runs `work` for a `node` inside the current one.
    pub fn nested<T>(&mut self, node: &Node, work: impl FnOnce(&mut Self) -> Result<T, Flaw>) -> Result<T, Flaw> {
        self.scope.spend(size_of::<Node>(), node.at)?;
        if self.depth == MAX_DEPTH {
            return Err(Flaw::new(node.at, "this value refers to itself, or is nested too deeply"));
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// The value of `call`, which depends on `cause`.
    pub fn unknown(&mut self, cause: Cause, call: &Node, shown: &str, shape: Shape) -> Node {
        self.in_value.causes.insert(cause);
        self.in_value.calls.push(call.clone());
        Node::unknown(call.at, format!("${{{shown}}}"), shape)
    }

    /// The value of a `function` that may read other files.
    pub fn opaque(&mut self, function: &str, call: &Node) -> Node {
        self.in_value.has_no_basis = true;
        self.unknown(Cause::new(function), call, function, Shape::Anything)
    }

    /// Whether `AWS::NoValue` has removed a part, in an outcome that may not be possible.
    pub fn has_guessed_a_removal(&self) -> bool {
        self.has_removed && !self.assumed.is_empty()
    }

    pub fn outcome_in_words(&self) -> String {
        format!("{:?}", self.assumed)
    }

    /// Returns `false` after the last outcome.
    pub fn go_to_next_outcome(&mut self) -> bool {
        self.has_removed = false;
        while self.assumed.pop_if(|(_, answer)| !*answer).is_some() {}
        self.assumed.last_mut().map(|(_, answer)| *answer = false).is_some()
    }

    /// The bus that `node` names. What its name depends on is kept apart from what the pattern depends on.
    pub fn bus(&mut self, node: Option<&Node>) -> Result<Bus, Flaw> {
        let outer = mem::take(&mut self.in_value);
        self.bus_resource = Some(None);
        let name = node.map(|node| self.value(node)).transpose()?.flatten();
        let (resource, unknowns) = (self.bus_resource.take().flatten(), mem::replace(&mut self.in_value, outer));
        let written = match name.as_ref().map(|name| (&name.kind, name.at)) {
            None => Bus::DEFAULT,
            Some((Kind::Text(name) | Kind::Number(name), _)) => name,
            Some((Kind::Unknown(unknown), _)) => &unknown.shown,
            Some((_, at)) => return Err(Flaw::new(at, "the name of a bus is a string")),
        };
        let basis = self.scope.basis_of(&unknowns)?;
        Ok(Bus {
            written: written.to_owned(),
            region: None,
            resource,
            causes: unknowns.causes.into_iter().collect(),
            basis,
        })
    }

    /// What the rule depends on in all its outcomes, apart from the name of its bus.
    pub fn finish(mut self) -> Result<(Vec<Cause>, Option<Basis>), Flaw> {
        self.in_conditions.causes.append(&mut self.in_value.causes);
        self.in_conditions.calls.append(&mut self.in_value.calls);
        self.in_conditions.has_no_basis |= self.in_value.has_no_basis;
        let basis = self.scope.basis_of(&self.in_conditions)?;
        Ok((self.in_conditions.causes.into_iter().collect(), basis))
    }
}
