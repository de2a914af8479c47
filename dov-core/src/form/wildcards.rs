//! Which wildcards a pattern binds, and where.
//!
//! A *scope* is the whole pattern, or the inside of a `!`, of a `contains`, or of one alternative of
//! a `|`. A letter belongs to the outermost scope that has it outside every inner scope. It stands
//! for the first value found at one of those places, and each of its places must equal that value.
//! An inner scope may read a letter only where it is sure to have been found.

use super::Fault;
use super::node::{Form, Node};

/// How many wildcards there are.
pub const LETTER_COUNT: usize = 26;

/// A set of wildcards, one bit each.
pub type Letters = u32;

/// The number of the wildcard called `name`.
pub fn letter(name: &str) -> Option<u8> {
    match name.strip_prefix("any_")?.as_bytes() {
        [letter @ b'a'..=b'z'] => Some(letter - b'a'),
        _ => None,
    }
}

/// The name of a wildcard.
pub fn letter_name(letter: u8) -> String {
    format!("any_{}", char::from(b'a' + letter))
}

/// The members of a set.
pub fn each_letter(letters: Letters) -> impl Iterator<Item = u8> {
    (0..LETTER_COUNT as u8).filter(move |letter| letters >> letter & 1 == 1)
}

fn opens_scope(node: &Node) -> bool {
    matches!(node.form, Form::Not(_) | Form::Or(_) | Form::Contains(_))
}

fn gather<'a>(node: &Node, children: impl Iterator<Item = &'a Node>, inside: fn(&Node) -> Letters) -> Letters {
    match node.form {
        Form::Wildcard(letter) => 1 << letter,
        _ => children.map(inside).fold(0, |all, letters| all | letters),
    }
}

/// Every letter in `node`.
pub(crate) fn mentioned(node: &Node) -> Letters {
    gather(node, node.children(), mentioned)
}

/// The letters that `node` has outside its inner scopes.
pub fn bindable(node: &Node) -> Letters {
    if opens_scope(node) { 0 } else { gather(node, node.children(), bindable) }
}

/// The letters that have a value whenever `node` matches.
pub fn certain(node: &Node) -> Letters {
    match &node.form {
        Form::AllSame(_) | Form::List(_) | Form::Dict(_) => 0,
        Form::Object(object) => {
            gather(node, object.fields.iter().filter(|field| !field.optional).map(|field| &field.node), certain)
        }
        _ if opens_scope(node) => 0,
        _ => gather(node, node.children(), certain),
    }
}

/// The letters that are never compared with anything, and so mean `_`.
pub(crate) fn lone(root: &Node) -> Letters {
    fn count(node: &Node, repeats: bool, seen: &mut Letters, again: &mut Letters) {
        if let Form::Wildcard(letter) = node.form {
            *again |= (if repeats { !0 } else { *seen }) & 1 << letter;
            *seen |= 1 << letter;
        }
        let repeats = repeats || matches!(node.form, Form::AllSame(_) | Form::List(_) | Form::Dict(_));
        node.children().for_each(|child| count(child, repeats, seen, again));
    }
    let (mut seen, mut again) = (0, 0);
    count(root, false, &mut seen, &mut again);
    seen & !again
}

/// Refuses each inner scope that shares a letter which may have no value.
pub(crate) fn check(root: &Node, faults: &mut Vec<Fault>) {
    if mentioned(root) != 0 {
        check_node(root, 0, 0, faults);
    }
}

/// `elsewhere` is what the rest of the pattern mentions, and `bound` what it is sure to bind.
fn check_node(node: &Node, mut elsewhere: Letters, bound: Letters, faults: &mut Vec<Fault>) {
    let bound = bound | certain(node);
    if opens_scope(node) {
        let unbound = mentioned(node) & elsewhere & !bound;
        let scope = match node.form {
            Form::Not(_) => "!",
            Form::Or(_) => "|",
            _ => "contains",
        };
        faults.extend(each_letter(unbound).map(letter_name).map(|name| {
            let cause = format!("`{name}` is shared with the rest of the pattern, but `{scope}` cannot bind it");
            Fault::new(node.place, format!("{cause}: also write it where it is always present, or use another letter"))
        }));
        elsewhere &= !unbound;
    }
    let (mut once, mut twice) = (0, 0);
    // Only one alternative matches, so alternatives share nothing with each other.
    if !matches!(node.form, Form::Or(_)) {
        for letters in node.children().map(mentioned) {
            twice |= once & letters;
            once |= letters;
        }
    }
    for child in node.children() {
        check_node(child, elsewhere | twice, bound, faults);
    }
}
