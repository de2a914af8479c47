//! Finds the rules of a template of CloudFormation or SAM, and the parts that may hide some.

use std::collections::HashSet;

use super::bus::Bus;
use super::evaluation::{Evaluation, Scope};
use super::listing::{Description, Draft, Listing, State};
use super::node::{Flaw, Kind, Node};
use crate::rules::table::Cause;

const RULE: &str = "AWS::Events::Rule";
const SAM_RULES: [&str; 2] = ["EventBridgeRule", "CloudWatchEvent"];
const SAM_TARGETS: [&str; 2] = ["AWS::Serverless::Function", "AWS::Serverless::StateMachine"];

/// These deploy another template. So does a type that ends in `::MODULE`.
const STACKS: [&str; 4] = [
    "AWS::CloudFormation::Stack",
    "AWS::CloudFormation::StackSet",
    "AWS::Serverless::Application",
    "AWS::ServiceCatalog::CloudFormationProvisionedProduct",
];

/// The starts of the names of the transforms that make no rule but those which are read here.
const KNOWN_TRANSFORMS: [&str; 3] = ["AWS::Serverless-2016-10-31", "AWS::LanguageExtensions", "AWS::SecretsManager-"];

/// A rule is read once for each outcome of its undecided conditions, up to this many.
const MOST_OUTCOMES: usize = 64;

/// Reads `node`, and returns `true`, if it is a template or the `Resources` of one.
pub fn read(node: &Node, listing: &mut Listing<'_>) -> bool {
    let has_typed = |map: &Node| map.all_members().iter().any(|member| member.value.text_of("Type").is_some());
    let is_template = node.has("AWSTemplateFormatVersion")
        || node.text_of("Transform").is_some()
        || (node.has("Resources")
            && node.get("Resources").is_none_or(|resources| {
                resources.is_map() && resources.children().all(|resource| resource.as_list().is_none())
            }))
        || ["Resources", "Parameters"].iter().any(|key| node.get(key).is_some_and(has_typed));
    let is_resource = |node: &Node| node.text_of("Type").is_some_and(|kind| kind.contains("::"));
    let resources = match node.get("Resources") {
        resources if is_template => resources,
        _ if node.is_map() && node.children().any(is_resource) => Some(node),
        _ => return false,
    };
    let scope = Scope::new(node, resources, listing.parameters, listing.file_len());
    let mut reader = Reader { scope: &scope, listing, seen: HashSet::new() };
    reader.read_transforms(node);
    match resources {
        Some(resources) if !resources.is_map() => {
            reader.listing.refuse(Flaw::new(resources.at, "`Resources` must be a map from ids to resources"))
        }
        resources => resources.into_iter().for_each(|resources| reader.read_resources(resources)),
    }
    reader.warn_of_repeated_keys(node);
    for section in node.members().filter(|section| !["Metadata", "Mappings"].contains(&&*section.key)) {
        reader.refuse_strays(&section.value);
    }
    scope.report(&mut listing.rules);
    true
}

struct Reader<'r, 'a> {
    scope: &'r Scope<'r>,
    listing: &'r mut Listing<'a>,
    /// The offsets of the nodes that have been read as a rule, or added as an unread part.
    seen: HashSet<usize>,
}

/// The keys of a rule's properties.
struct Keys {
    name: &'static str,
    pattern: &'static str,
}

impl Reader<'_, '_> {
    fn add_unread(&mut self, name: &str, node: &Node, what: &str) {
        self.seen.insert(node.at);
        self.listing.add_unread(name, node.at, what);
    }

    /// For something with a pattern, whose type is misspelt or is newer than dov.
    fn add_other_type(&mut self, name: &str, node: &Node, kind: &str) {
        self.add_unread(name, node, &format!("its type `{kind}`, which is not a type of rule that dov knows"));
    }

    fn read_transforms(&mut self, template: &Node) {
        for transforms in ["Transform", "Fn::Transform"].iter().filter_map(|key| template.get(key)) {
            for transform in transforms.as_list().unwrap_or(std::slice::from_ref(transforms)) {
                let name = transform.as_text().or(transform.text_of("Name")).unwrap_or("Transform");
                if !KNOWN_TRANSFORMS.iter().any(|known| name.starts_with(known)) {
                    self.add_unread(name, transform, &format!("the transform {name}, which can change any rule"));
                }
            }
        }
    }

    /// Adds `map` as an unread part, and returns `true`, if a function makes it or adds keys to it.
    fn is_generated(&mut self, name: &str, map: &Node) -> bool {
        let Some(function) = function_in(map) else { return false };
        self.add_unread(name, map, &format!("what {function} makes of {name}"));
        true
    }

    fn read_resources(&mut self, resources: &Node) {
        for member in resources.members() {
            let (id, resource) = (&*member.key, &member.value);
            if id.starts_with("Fn::") {
                self.add_unread(id, resource, &format!("the resources that {id} makes"));
            } else if !self.is_generated(id, resource) {
                self.read_resource(id, resource, member.key_at);
            }
        }
    }

    fn read_resource(&mut self, id: &str, resource: &Node, at: usize) {
        let properties = resource.get("Properties");
        let has_pattern =
            properties.is_some_and(|properties| properties.has("EventPattern") && !properties.has("SourceArn"));
        let has_pattern = has_pattern && resource.text_of("Type") != Some("AWS::Events::Archive");
        match resource.text_of("Type") {
            kind if kind == Some(RULE) || (kind.is_none() && has_pattern) => {
                self.read_rule(id, resource, resource, &Keys { name: "Name", pattern: "EventPattern" });
            }
            Some(kind) if STACKS.contains(&kind) || kind.ends_with("::MODULE") => {
                self.add_unread(id, resource, &format!("the nested stack {id}, whose rules are in another template"));
            }
            Some(kind) if SAM_TARGETS.contains(&kind) => {
                let events = properties
                    .filter(|properties| !self.is_generated(id, properties))
                    .and_then(|properties| properties.get("Events"));
                match events.filter(|events| !self.is_generated(id, events)) {
                    Some(events) if events.is_map() => self.read_events(id, resource, events),
                    Some(events) => {
                        self.listing.refuse(Flaw::new(events.at, "`Events` must be a map from names to events"))
                    }
                    None => {}
                }
            }
            Some(kind) if has_pattern && kind.to_ascii_lowercase().trim().starts_with("aws::event") => {
                self.add_other_type(id, resource, kind)
            }
            Some(_) => {}
            None => self.listing.refuse(Flaw::new(at, format!("the resource {id} has no `Type`"))),
        }
    }

    fn read_events(&mut self, id: &str, resource: &Node, events: &Node) {
        for member in events.members() {
            // SAM gives the rule this id.
            let (id, event) = (format!("{id}{}", member.key), &member.value);
            match event.text_of("Type") {
                _ if self.is_generated(&id, event) => {}
                Some(kind) if SAM_RULES.contains(&kind) => {
                    self.read_rule(&id, resource, event, &Keys { name: "RuleName", pattern: "Pattern" })
                }
                Some(kind) if event.get("Properties").is_some_and(|properties| properties.has("Pattern")) => {
                    self.add_other_type(&id, event, kind)
                }
                Some(_) => {}
                None => {
                    self.listing.refuse(Flaw::new(member.key_at, format!("the event {} has no `Type`", member.key)))
                }
            }
        }
    }

    /// `resource` has the condition, and `rule` has the properties.
    fn read_rule(&mut self, id: &str, resource: &Node, rule: &Node, keys: &Keys) {
        self.seen.insert(rule.at);
        let name = rule.get("Properties").and_then(|properties| properties.text_of(keys.name)).unwrap_or(id);
        match self.describe(name, resource, rule, keys).transpose() {
            Some(description) => self.listing.add(description),
            None => self.add_unread(
                name,
                rule,
                &format!("the conditions of {name}, which have more than {MOST_OUTCOMES} outcomes"),
            ),
        }
    }

    /// `None` if its conditions have too many outcomes.
    fn describe(&self, name: &str, resource: &Node, rule: &Node, keys: &Keys) -> Result<Option<Description>, Flaw> {
        let mut evaluation = Evaluation::new(self.scope);
        let (mut drafts, mut outline) = (Vec::new(), String::new());
        while drafts.len() < MOST_OUTCOMES {
            let draft = draft_of(&mut evaluation, resource, rule, keys)?;
            outline += &evaluation.outcome_in_words();
            if let Draft::Live { pattern, state, bus } = &draft {
                outline += &format!(" {} {state:?} {}\n", pattern.to_json(), bus.written);
            }
            drafts.push(draft);
            if !evaluation.go_to_next_outcome() {
                let (causes, basis) = evaluation.finish()?;
                let basis = basis.map(|basis| [vec![outline.into()], basis].concat());
                return Ok(Some(Description { name: name.to_owned(), drafts, causes, basis }));
            }
        }
        Ok(None)
    }

    /// Refuses each rule that was not found where it belongs, as after a slip in the indentation.
    fn refuse_strays(&mut self, node: &Node) {
        if self.seen.contains(&node.at) && (node.has("Type") || function_in(node).is_some() || node.as_list().is_some())
        {
            return;
        }
        let Some(kind) = node.get("Type").filter(|_| node.has("Properties")) else {
            return node.children().for_each(|child| self.refuse_strays(child));
        };
        match kind.as_text() {
            Some(RULE) => self
                .listing
                .refuse(Flaw::new(kind.at, "this rule is not directly under `Resources`: check its indentation")),
            Some(sam) if SAM_RULES.contains(&sam) => {
                self.listing.refuse(Flaw::new(
                    kind.at,
                    "this rule is not under the `Events` of a function or a state machine: check its indentation",
                ));
            }
            _ => node.children().for_each(|child| self.refuse_strays(child)),
        }
    }

    fn warn_of_repeated_keys(&mut self, node: &Node) {
        let mut later_keys: HashSet<&str> = HashSet::new();
        for member in node.all_members().iter().rev().filter(|member| !later_keys.insert(&member.key)) {
            self.seen.insert(member.value.at);
            self.listing.warn(Flaw::new(
                member.key_at,
                format!("the key `{}` is repeated below, so this value is not used", member.key),
            ));
        }
        node.children().for_each(|child| self.warn_of_repeated_keys(child));
    }
}

/// The function that makes `map`, or adds keys to it.
fn function_in(map: &Node) -> Option<&str> {
    let among_keys = || map.all_members().iter().map(|member| &*member.key).find(|key| key.starts_with("Fn::"));
    map.as_call().map(|(name, _)| name).or_else(among_keys)
}

fn draft_of(evaluation: &mut Evaluation<'_>, resource: &Node, rule: &Node, keys: &Keys) -> Result<Draft, Flaw> {
    if let Some(condition) = resource.get("Condition")
        && !evaluation.condition_called(condition)?
    {
        return Ok(Draft::LeftOut("its condition is false"));
    }
    let properties = evaluation.chosen(rule.get("Properties").unwrap_or(rule))?;
    if let Some(function) = function_in(properties) {
        let bus = Bus { written: format!("${{{function}}}"), causes: vec![Cause::new(function)], ..Bus::default() };
        return Ok(Draft::new(Some(evaluation.opaque(function, properties)), State::Unknown, bus));
    }
    let mut property =
        |key: &str| Ok::<_, Flaw>(properties.get(key).map(|node| evaluation.value(node)).transpose()?.flatten());
    let (pattern, state) = (property(keys.pattern)?, property("State")?);
    if !properties.has(keys.pattern) && !properties.has("ScheduleExpression") {
        return Err(Flaw::new(properties.at, format!("this rule has no `{}` among its `Properties`", keys.pattern)));
    }
    // SAM tests this flag before CloudFormation has replaced any function in it.
    let enabled = properties.get("Enabled").map(|flag| match function_in(flag) {
        Some(function) => evaluation.opaque(&format!("{function} in `Enabled`"), flag),
        None => flag.clone(),
    });
    let has_empty_part = |pattern: &Node| {
        pattern.any(&|node| matches!(node.kind, Kind::List(_) | Kind::Map(_)) && node.children().next().is_none())
    };
    if evaluation.has_guessed_a_removal() && pattern.as_ref().is_some_and(has_empty_part) {
        return Ok(Draft::LeftOut("AWS would refuse its pattern"));
    }
    let bus = evaluation.bus(properties.get("EventBusName"))?;
    Ok(Draft::new(pattern, State::of(state.as_ref(), enabled.as_ref())?, bus))
}
