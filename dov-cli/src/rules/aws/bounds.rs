//! Replaces the unknown values of a pattern.
//!
//! An EventBridge pattern has no negation above a list of checks. So a list that passes more values can only make the
//! pattern match more events. For `{"source": ["shop", "bank.${Stage}"]}`:
//!
//! | Bound | The list | Its use |
//! |---|---|---|
//! | `Most` | `["shop", {"wildcard": "bank.*"}]` | no other event can match |
//! | `Least` | `["shop"]` | these events match for certain |
//! | `Sample` | `["shop", "bank.${Stage}"]` | it has the mistakes that the real pattern has |

use super::node::{Kind, Member, Node, Shape, known_ends};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Most,
    Least,
    Sample,
}

pub fn has_unknown(node: &Node) -> bool {
    node.any(&|node| matches!(node.kind, Kind::Unknown(_)))
}

/// `object` without unknown values. It is `None` if no event is known to match.
pub fn bounded(object: &Node, bound: Bound) -> Option<Node> {
    let at = object.at;
    match &object.kind {
        Kind::Map(members) => Some(Node {
            at,
            kind: Kind::Map(members.iter().map(|member| member_of(member, bound)).collect::<Option<_>>()?),
        }),
        Kind::Unknown(_) => (bound != Bound::Least).then(|| Node::pair(at, "_", any_value(at))),
        _ => Some(object.clone()),
    }
}

/// The checks that any value passes, and also the lack of one.
pub fn any_value(at: usize) -> Node {
    Node::list(at, [exists(at, true), exists(at, false)])
}

fn exists(at: usize, value: bool) -> Node {
    Node::pair(at, "exists", Node { at, kind: Kind::Bool(value) })
}

fn member_of(member: &Member, bound: Bound) -> Option<Member> {
    let Node { at, kind } = &member.value;
    let is_choice = *member.key == *"$or";
    let value = match kind {
        Kind::List(branches) if is_choice && has_unknown(&member.value) => {
            let mut kept: Vec<Node> = branches.iter().filter_map(|branch| bounded(branch, bound)).collect();
            if kept.len() < branches.len().min(2) {
                // `$or` needs two branches.
                kept.push(kept.first()?.clone());
            }
            Node::list(*at, kept)
        }
        Kind::List(checks) => {
            let kept: Vec<Node> = checks.iter().flat_map(|check| checks_for(check, bound)).collect();
            (!kept.is_empty() || checks.is_empty()).then(|| Node::list(*at, kept))?
        }
        Kind::Unknown(_) if is_choice => Node::list(*at, vec![bounded(&member.value, bound)?; 2]),
        // A string needs a list around it, and the parser will say so.
        Kind::Unknown(unknown) if unknown.shape == Shape::Text => member.value.clone(),
        Kind::Unknown(_) => (bound != Bound::Least).then(|| any_value(*at))?,
        _ => bounded(&member.value, bound)?,
    };
    Some(Member { value, ..member.clone() })
}

fn checks_for(check: &Node, bound: Bound) -> Vec<Node> {
    let at = check.at;
    match (bound, &check.kind) {
        _ if !has_unknown(check) => vec![check.clone()],
        (Bound::Least, _) => Vec::new(),
        (Bound::Most, Kind::Unknown(unknown)) if unknown.shape == Shape::Text => {
            let (start, end) = known_ends(&unknown.shown);
            let escaped = |text: &str| text.replace('\\', r"\\").replace('*', r"\*");
            vec![Node::pair(at, "wildcard", Node::text(at, &format!("{}*{}", escaped(start), escaped(end))))]
        }
        (Bound::Most, Kind::Unknown(unknown)) if unknown.shape == Shape::Anything => {
            vec![exists(at, true), exists(at, false)]
        }
        (Bound::Most, _) if check.has("exists") => vec![exists(at, true), exists(at, false)],
        (Bound::Most, _) => vec![exists(at, true)],
        // These operators take no ordinary string.
        (Bound::Sample, Kind::Map(members))
            if members.len() == 1 && ["exists", "numeric", "cidr"].contains(&&*members[0].key) =>
        {
            vec![exists(at, true)]
        }
        (Bound::Sample, _) => vec![check.clone()],
    }
}
