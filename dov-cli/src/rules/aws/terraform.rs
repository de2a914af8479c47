//! What `terraform show -json` prints for a plan or a state, and the file of a state.

use std::collections::HashMap;

use super::bus::Bus;
use super::listing::{Description, Draft, Listing, State};
use super::node::{Flaw, Kind, Node, Shape};
use crate::rules::table::Cause;

/// The types of a rule in the providers `aws` and `awscc`. They have the same attributes.
const RULE_TYPES: [&str; 2] = ["aws_cloudwatch_event_rule", "awscc_events_rule"];

/// These deploy a template, which may hold rules.
pub const STACK_TYPES: [&str; 4] = [
    "aws_cloudformation_stack",
    "aws_cloudformation_stack_set",
    "aws_serverlessapplicationrepository_cloudformation_stack",
    "aws_servicecatalog_provisioned_product",
];

/// Reads `node`, and returns `true`, if it is a plan, a state, or a part of one that holds resources.
pub fn read(node: &Node, listing: &mut Listing<'_>) -> bool {
    let is_resource =
        node.text_of("type").is_some() && (node.text_of("address").is_some() || node.text_of("mode").is_some());
    let is_whole = node.text_of("terraform_version").is_some() || node.text_of("format_version").is_some();
    if !is_resource
        && !is_whole
        && !["planned_values", "root_module"].iter().any(|key| node.get(key).is_some_and(Node::is_map))
    {
        return false;
    }
    if let Some(version) = node
        .get("format_version")
        .filter(|version| !matches!(version.as_text().and_then(|text| text.split('.').next()), Some("0" | "1")))
    {
        listing.refuse(Flaw::new(version.at, "dov reads only version 1 of Terraform's JSON"));
    }
    let flag =
        |key: &str, value: bool| node.get(key).filter(|flag| matches!(flag.kind, Kind::Bool(own) if own == value));
    if let Some(flag) = flag("errored", true).or(flag("complete", false)) {
        listing.add_unread("plan", flag.at, "the rest of the plan, which Terraform has not completed");
    }
    let changes = node.get("resource_changes").and_then(Node::as_list).unwrap_or_default();
    let unknowns = changes
        .iter()
        .filter_map(|resource| Some((resource.text_of("address")?, resource.get("change")?.get("after_unknown")?)));
    let mut reader = Reader { listing, unknowns: unknowns.collect() };
    let values = node.get("planned_values").or(node.get("values")).unwrap_or(node);
    match values.get("root_module") {
        _ if is_resource => reader.resource(node),
        Some(module) => reader.module(module),
        None if node.has("resources") => reader.module(node),
        None => changes.iter().for_each(|resource| reader.resource(resource)),
    }
    true
}

struct Reader<'r, 'a> {
    listing: &'r mut Listing<'a>,
    /// For each address, the attributes that Terraform knows only after it has applied the plan.
    unknowns: HashMap<&'r str, &'r Node>,
}

impl Reader<'_, '_> {
    fn module(&mut self, module: &Node) {
        let list = |key: &str| module.get(key).and_then(Node::as_list).unwrap_or_default();
        list("resources").iter().for_each(|resource| self.resource(resource));
        list("child_modules").iter().for_each(|child| self.module(child));
    }

    fn resource(&mut self, resource: &Node) {
        let kind = resource.text_of("type").unwrap_or_default();
        let own_address = || format!("{kind}.{}", resource.text_of("name").unwrap_or_default());
        let address = resource.text_of("address").map_or_else(own_address, str::to_owned);
        if resource.text_of("mode") == Some("data") {
            return;
        }
        let change = resource.get("change");
        let instances = resource.get("instances").and_then(Node::as_list).unwrap_or_default();
        let each_values = resource.get("values").or(change.and_then(|change| change.get("after"))).into_iter();
        for values in each_values.chain(instances.iter().filter_map(|instance| instance.get("attributes"))) {
            if STACK_TYPES.contains(&kind) {
                self.listing.add_unread(&address, resource.at, &format!("the template that {address} deploys"));
            } else if RULE_TYPES.contains(&kind) {
                let unknowns = change
                    .and_then(|change| change.get("after_unknown"))
                    .or(self.unknowns.get(address.as_str()).copied());
                // A plan has `null` for what is not set, and leaves out what is not known. Without its list of changes,
                // `state` is the exception: an old provider has no such attribute.
                let is_known_whole = values.all_members().iter().any(|member| matches!(member.value.kind, Kind::Null));
                let is_unknown = |key: &str| match unknowns {
                    _ if values.has(key) => false,
                    Some(unknowns) => unknowns.has(key),
                    None if key == "state" => values.has("region") && is_known_whole,
                    None => key == "event_pattern" || (key == "event_bus_name" && is_known_whole),
                };
                self.listing.add(describe(values.text_of("name").unwrap_or(&address), values, &is_unknown));
            }
        }
    }
}

/// A rule in a configuration that is written as JSON. Only a plan has the values of its expressions.
pub fn describe_configured(name: &str, values: &Node) -> Result<Description, Flaw> {
    let has_expression = |node: &Node| node.as_text().is_some_and(|text| text.contains("${") || text.contains("%{"));
    let is_repeated = values.has("count") || values.has("for_each");
    describe(name, values, &|key| {
        (is_repeated && key == "event_pattern") || values.get(key).is_some_and(has_expression)
    })
}

fn describe(name: &str, values: &Node, is_unknown: &dyn Fn(&str) -> bool) -> Result<Description, Flaw> {
    let cause = |key: &str| Cause::new(format!("what Terraform does not know yet of {name}: its {key}"));
    let mut causes: Vec<Cause> = Vec::new();
    let mut attribute = |key: &str| {
        if !is_unknown(key) {
            return values.get(key).cloned();
        }
        causes.push(cause(key));
        Some(Node::unknown(values.at, format!("${{{key}}}"), Shape::Anything))
    };
    let [pattern, state, enabled] = ["event_pattern", "state", "is_enabled"].map(&mut attribute);
    let bus = if is_unknown("event_bus_name") {
        Bus { written: format!("${{{name}.event_bus_name}}"), causes: vec![cause("event_bus_name")], ..Bus::default() }
    } else {
        Bus::called(values.text_of("event_bus_name").filter(|name| !name.is_empty()).unwrap_or(Bus::DEFAULT))
    };
    let bus = Bus { region: values.text_of("region").map(str::to_owned), ..bus };
    // While `is_enabled` is being changed to false, a plan may still have the old `state`.
    let state = state.filter(|_| !matches!(enabled, Some(Node { kind: Kind::Bool(false), .. })));
    let draft = Draft::new(pattern, State::of(state.as_ref(), enabled.as_ref())?, bus);
    Ok(Description { name: name.to_owned(), drafts: vec![draft], causes, basis: None })
}
