//! The tests that a switch can make.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::kind::Kinds;
use crate::number::{Number, NumberKey, Range};
use crate::text::{Network, folded_bytes};
use crate::view::View;
use crate::words::Quoted;

/// A test that a switch can make. Most can be looked up in an index, however many of them there are.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Probe {
    /// Is this string.
    String(Arc<str>),
    /// Is the number with this key.
    Number(NumberKey),
    /// Is a string that starts so.
    Prefix(Arc<str>),
    /// Is a string that ends so.
    Suffix(Arc<str>),
    /// Is a string that holds this one, which is not empty.
    Substring(Arc<str>),
    /// Is a string whose folded form has this text there.
    Folded(Anchor, Arc<str>),
    /// Is an address in this network.
    Network(Network),
    /// Is a number whose key is from the first to the second.
    Range(NumberKey, NumberKey),
    /// Is this `bool`.
    Bool(bool),
    /// Is an array of this length.
    Len(usize),
    /// Is an array of at least this length.
    MinLen(usize),
    /// Is of one of these kinds.
    Kinds(Kinds),
    /// Passes one of several probes, none of which is an `AnyOf`.
    AnyOf(Arc<ProbeSet>),
}

/// Where in a string a text must stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Anchor {
    /// It is the whole string.
    Whole,
    /// At the start.
    Start,
    /// At the end.
    End,
}

/// The alternatives of a `|` that all test one path.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProbeSet {
    /// Sorted, so that the strings come first and then the numbers.
    members: Box<[Probe]>,
    literal_count: usize,
    /// A hash of the members, so that hashing a large set costs little.
    digest: u64,
}

impl Probe {
    /// As [`passes`](Self::passes), with no call for a test of kind.
    #[inline(always)]
    pub(super) fn passes_inline(&self, view: View<'_>) -> bool {
        if let Self::Kinds(kinds) = self { view.is(*kinds) } else { self.passes(view) }
    }

    #[inline]
    pub(super) fn passes(&self, view: View<'_>) -> bool {
        match self {
            Self::String(text) => view.is_string(text),
            Self::Number(key) => view.number_key() == Some(*key),
            Self::Prefix(prefix) => view.has_prefix(prefix),
            Self::Suffix(suffix) => view.has_suffix(suffix),
            Self::Substring(substring) => view.has_substring(substring),
            Self::Folded(anchor, text) => anchor.holds(text, view),
            Self::Network(network) => view.as_str().is_some_and(|text| network.contains(text)),
            Self::Range(first, last) => view.is_between(*first, *last),
            Self::Bool(value) => view.is_bool(*value),
            Self::Len(len) => view.has_len(*len),
            Self::MinLen(len) => view.has_min_len(*len),
            Self::Kinds(kinds) => view.is(*kinds),
            Self::AnyOf(set) => set.passes(view),
        }
    }

    /// Lower for the probes that cost less and tell more rules apart. They come first in a route.
    pub(super) fn vagueness(&self) -> u8 {
        match self {
            Self::String(_) | Self::Number(_) => 0,
            Self::Prefix(_) | Self::Suffix(_) | Self::Folded(..) | Self::Network(_) | Self::Range(..) => 1,
            Self::AnyOf(_) => 2,
            Self::Substring(_) => 3,
            Self::Bool(_) | Self::Len(_) | Self::MinLen(_) | Self::Kinds(_) => 4,
        }
    }

    /// About how many bytes an index needs for it, beyond those for any probe.
    pub(super) fn weight(&self) -> usize {
        match self {
            Self::String(text)
            | Self::Prefix(text)
            | Self::Suffix(text)
            | Self::Substring(text)
            | Self::Folded(_, text) => text.len(),
            Self::AnyOf(set) => set.members.iter().map(|member| size_of::<Self>() + member.weight()).sum(),
            Self::Number(_) | Self::Network(_) | Self::Range(..) => 0,
            Self::Bool(_) | Self::Len(_) | Self::MinLen(_) | Self::Kinds(_) => 0,
        }
    }
}

impl Anchor {
    /// Whether `view` is a string whose folded form has `text`, which is folded already, at this place.
    #[inline(never)]
    pub fn holds(self, text: &str, view: View<'_>) -> bool {
        let Some(found) = view.string_bytes() else { return false };
        let mut folded = SmallVec::new();
        folded_bytes(found, &mut folded);
        match self {
            Self::Whole => *folded == *text.as_bytes(),
            Self::Start => folded.starts_with(text.as_bytes()),
            Self::End => folded.ends_with(text.as_bytes()),
        }
    }
}

impl ProbeSet {
    pub(super) fn new(probes: impl IntoIterator<Item = Probe>) -> Self {
        let mut members = Vec::new();
        for probe in probes {
            match probe {
                Probe::AnyOf(set) => members.extend_from_slice(&set.members),
                single => members.push(single),
            }
        }
        members.sort_unstable();
        members.dedup();
        let literal_count = members.partition_point(|member| matches!(member, Probe::String(_) | Probe::Number(_)));
        let mut hasher = DefaultHasher::new();
        members.hash(&mut hasher);
        Self { members: members.into(), literal_count, digest: hasher.finish() }
    }

    /// The probes, each once.
    pub fn members(&self) -> &[Probe] {
        &self.members
    }

    #[inline(never)]
    fn passes(&self, view: View<'_>) -> bool {
        let (literals, others) = self.members.split_at(self.literal_count);
        let found = match (view.string_bytes(), view.number_key()) {
            (Some(text), _) => literals.binary_search_by(|member| match member {
                Probe::String(own) => own.as_bytes().cmp(text),
                _ => Ordering::Greater,
            }),
            (_, Some(key)) => literals.binary_search(&Probe::Number(key)),
            _ => Err(0),
        };
        found.is_ok() || others.iter().any(|member| member.passes(view))
    }
}

impl Hash for ProbeSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

impl Display for Probe {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 8;
        match self {
            Self::String(text) => Quoted(text).fmt(f),
            Self::Number(key) => Number::from_key(*key).fmt(f),
            Self::Prefix(prefix) => write!(f, "prefix({})", Quoted(prefix)),
            Self::Suffix(suffix) => write!(f, "suffix({})", Quoted(suffix)),
            Self::Substring(substring) => write!(f, "substring({})", Quoted(substring)),
            Self::Folded(Anchor::Whole, text) => write!(f, "ignore_case({})", Quoted(text)),
            Self::Folded(Anchor::Start, text) => write!(f, "prefix({}) in any case", Quoted(text)),
            Self::Folded(Anchor::End, text) => write!(f, "suffix({}) in any case", Quoted(text)),
            Self::Network(network) => write!(f, "cidr(\"{network}\")"),
            Self::Range(first, last) => Range::from_keys(*first, *last).fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Len(len) => write!(f, "list of {len}"),
            Self::MinLen(len) => write!(f, "list of {len} or more"),
            Self::Kinds(kinds) => kinds.fmt(f),
            Self::AnyOf(set) => {
                let shown: Vec<String> = set.members.iter().take(MOST_SHOWN).map(Self::to_string).collect();
                match set.members.len() - shown.len() {
                    0 => write!(f, "({})", shown.join(" | ")),
                    hidden => write!(f, "({} | {hidden} more)", shown.join(" | ")),
                }
            }
        }
    }
}
