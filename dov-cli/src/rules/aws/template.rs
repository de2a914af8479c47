//! Finds the rules of a template of CloudFormation or SAM, and the parts that may hide some.

use std::collections::HashSet;

use super::evaluation::Scope;
use super::listing::Listing;
use super::node::{Flaw, Node};
use super::properties::{self, Keys, MOST_OUTCOMES};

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
        let Some(function) = map.function() else { return false };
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
        match resource.text_of("Type") {
            kind if kind == Some(RULE) || (kind.is_none() && has_pattern) => {
                self.read_rule(id, resource, resource, &Keys::OF_A_RESOURCE);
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
            Some(kind) if has_pattern && may_mean_a_rule(kind) => self.add_other_type(id, resource, kind),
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
                Some(kind) if SAM_RULES.contains(&kind) => self.read_rule(&id, resource, event, &Keys::OF_SAM),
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
        for member in rule.get("Properties").into_iter().flat_map(Node::members).filter(|member| !keys.has(&member.key))
        {
            self.listing.warn(Flaw::new(
                member.key_at,
                format!("`{}` is not a property of a rule: check its spelling and its indentation", member.key),
            ));
        }
        match properties::describe(self.scope, name, resource, rule, keys).transpose() {
            Some(description) => self.listing.add(description),
            None => self.add_unread(
                name,
                rule,
                &format!("the conditions of {name}, which have more than {MOST_OUTCOMES} outcomes"),
            ),
        }
    }

    /// Refuses each rule that was not found where it belongs, as after a slip in the indentation.
    fn refuse_strays(&mut self, node: &Node) {
        if self.seen.contains(&node.at) && (node.has("Type") || node.function().is_some() || node.as_list().is_some()) {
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

/// Whether a type that has a pattern may be a misspelt or a new type of rule.
fn may_mean_a_rule(kind: &str) -> bool {
    let is_known =
        kind.starts_with("Custom::") || ["AWS::Events::Archive", "AWS::Notifications::EventRule"].contains(&kind);
    let lowered = kind.to_lowercase();
    !is_known && (lowered.contains("event") || lowered.contains("rule"))
}
