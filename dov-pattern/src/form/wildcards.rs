//! Which wildcards a pattern binds, and where.
//!
//! A *scope* is the whole pattern, or the inside of a `!`, of a `contains`, of an `anywhere`, or of one alternative of
//! a `|`. A letter belongs to the outermost scope that uses it directly, and not only in an inner scope. The letter
//! stands for the first value found at such a direct use, and the value at every other use must equal that value. An
//! inner scope may read the letter only if the letter is sure to have a value.
//!
//! For example, in `{"from": any_a, "to": !any_a}` the whole pattern binds `any_a` at `"from"`, and the `!` reads it.

use std::fmt;

use super::{Fault, Form, Node, Role};

/// One of the wildcards `any_a` to `any_z`. `Display` writes its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter(u8);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Letters(u32);

impl Letter {
    pub const COUNT: usize = 26;

    pub fn named(name: &str) -> Option<Self> {
        match name.strip_prefix("any_")?.as_bytes() {
            [letter @ b'a'..=b'z'] => Some(Self(letter - b'a')),
            _ => None,
        }
    }

    /// The position in the alphabet, which is 0 for `any_a`.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "any_{}", char::from(b'a' + self.0))
    }
}

impl Letters {
    pub(crate) const NONE: Self = Self(0);

    pub(crate) fn only(letter: Letter) -> Self {
        Self(1 << letter.0)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn contains(self, letter: Letter) -> bool {
        !self.and(Self::only(letter)).is_empty()
    }

    pub fn iter(self) -> impl Iterator<Item = Letter> {
        (0..Letter::COUNT as u8).map(Letter).filter(move |letter| self.contains(*letter))
    }
}

fn gather<'a>(node: &Node, children: impl Iterator<Item = &'a Node>, inside: fn(&Node) -> Letters) -> Letters {
    let own = if let Form::Wildcard(letter) = node.form { Letters::only(letter) } else { Letters::NONE };
    children.map(inside).fold(own, Letters::or)
}

pub fn mentioned(node: &Node) -> Letters {
    gather(node, node.children(), mentioned)
}

/// The letters that `node` has outside its inner scopes.
pub(crate) fn bindable(node: &Node) -> Letters {
    if node.role().opens_scope() { Letters::NONE } else { gather(node, node.children(), bindable) }
}

/// The letters that have a value whenever `node` matches.
pub fn certain(node: &Node) -> Letters {
    gather(node, node.required_children(), certain)
}

/// Refuses each inner scope that shares a letter with the rest of the pattern, if that letter may have no value.
pub(crate) fn check_scopes(root: &Node, faults: &mut Vec<Fault>) {
    if !mentioned(root).is_empty() {
        check_node(root, Letters::NONE, Letters::NONE, faults);
    }
}

/// `elsewhere` has the letters that the rest of the pattern mentions, and `bound` the letters that are sure to have a
/// value.
fn check_node(node: &Node, mut elsewhere: Letters, bound: Letters, faults: &mut Vec<Fault>) {
    let bound = bound.or(certain(node));
    let scope = match node.role() {
        Role::Negation => Some("!"),
        Role::Choice => Some("|"),
        Role::Search if matches!(node.form, Form::Anywhere(_)) => Some("anywhere"),
        Role::Search => Some("contains"),
        Role::Leaf | Role::Group | Role::Option | Role::Parts | Role::Repetition => None,
    };
    if let Some(scope) = scope {
        let unbound = mentioned(node).and(elsewhere).without(bound);
        faults.extend(unbound.iter().map(|name| {
            let cause = format!("`{name}` is shared with the rest of the pattern, but `{scope}` cannot bind it");
            Fault::new(node.place, format!("{cause}: also write it where it is always present, or use another letter"))
        }));
        elsewhere = elsewhere.without(unbound);
    }
    // Only one alternative matches, so alternatives share nothing with each other.
    if node.role() != Role::Choice {
        let mut seen = Letters::NONE;
        for letters in node.children().map(mentioned) {
            elsewhere = elsewhere.or(seen.and(letters));
            seen = seen.or(letters);
        }
    }
    for child in node.children() {
        check_node(child, elsewhere, bound, faults);
    }
}
