//! Finds out what a file is, and reads the rules that `aws events` prints.
//!
//! A tool may wrap what it prints, as `get-template` and `--query` do. So the search goes on inside any value that it
//! does not know.

use super::bus::Bus;
use super::listing::{Description, Draft, Listing, State};
use super::node::{Flaw, Kind, Node};
use super::{template, terraform};

/// An archive has a pattern too, and one of these keys.
const KEYS_OF_AN_ARCHIVE: [&str; 5] = ["ArchiveName", "ArchiveArn", "EventSourceArn", "SourceArn", "event_source_arn"];

/// Reads the rules of `root`. Returns whether it is a kind of file that can hold rules, even if it has none.
pub fn read(root: &Node, listing: &mut Listing<'_>) -> bool {
    if root.get("service").is_some_and(|service| service.as_list().is_none())
        && root.get("provider").is_some_and(|provider| provider.has("name"))
    {
        let message = "this is a file of the Serverless Framework, and not a template: run `serverless package`, and give the template that it writes to .serverless/";
        listing.refuse(Flaw::new(root.at, message));
        return true;
    }
    root.as_list().is_some_and(<[Node]>::is_empty) || search(root, None, listing)
}

/// `label` is the key of the enclosing value, which names a rule that has no name.
fn search(node: &Node, label: Option<&str>, listing: &mut Listing<'_>) -> bool {
    if template::read(node, listing) || terraform::read(node, listing) {
        return true;
    }
    let mut has_rules = false;
    if let Some(rules) =
        node.get("Rules").and_then(Node::as_list).filter(|rules| label.is_none() || rules.iter().any(is_rule))
    {
        for rule in rules {
            let name = rule.text_of("Name").ok_or_else(|| Flaw::new(rule.at, r#"this rule has no "Name""#));
            listing.add(name.and_then(|name| describe(name, rule)));
        }
        has_rules = true;
    } else if is_rule(node) {
        let name = node.text_of("Name").or(node.text_of("name")).or(label).unwrap_or("pattern");
        listing.add(if node.has("event_pattern") {
            terraform::describe_configured(name, node)
        } else {
            describe(name, node)
        });
        has_rules = true;
    } else {
        for element in node.as_list().unwrap_or_default() {
            has_rules |= search(element, label, listing);
        }
        for member in node.members() {
            if label == Some("resource") && terraform::STACK_TYPES.contains(&&*member.key) {
                listing.add_unread(&member.key, member.key_at, &format!("the templates that {} deploys", member.key));
                has_rules = true;
            }
            has_rules |=
                search(&member.value, if *member.key == *"Properties" { label } else { Some(&member.key) }, listing);
        }
    }
    if let Some(token) = node.get("NextToken").filter(|token| has_rules && token.as_text() != Some("")) {
        listing.add_unread(
            "NextToken",
            token.at,
            "the next page of the list, since this one has only some of the rules",
        );
    }
    if let Some(modules) = node.get("module").filter(|_| has_rules && node.has("resource")) {
        listing.add_unread("module", modules.at, "the modules of this configuration, which only a plan shows");
    }
    has_rules
}

fn is_rule(node: &Node) -> bool {
    let is_pattern = |key: &&str| node.get(key).is_some_and(|pattern| pattern.is_map() || pattern.as_text().is_some());
    (["EventPattern", "event_pattern"].iter().any(is_pattern) || node.text_of("ScheduleExpression").is_some())
        && !KEYS_OF_AN_ARCHIVE.iter().any(|key| node.has(key))
}

fn describe(name: &str, rule: &Node) -> Result<Description, Flaw> {
    let bus = match rule.get("EventBusName") {
        None => Bus::called(Bus::DEFAULT),
        Some(Node { kind: Kind::Text(name), .. }) => Bus::called(name),
        Some(other) => return Err(Flaw::new(other.at, "the name of a bus is a string")),
    };
    let draft = Draft::new(rule.get("EventPattern").cloned(), State::of(rule.get("State"), None)?, bus);
    Ok(Description { name: name.to_owned(), drafts: vec![draft], causes: Vec::new(), basis: None })
}
