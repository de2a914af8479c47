//! Tests the members of all the sets at a path in one search, whose result the whole tree shares.
//!
//! A table of alerts has thousands of sets of substrings, and many branches test the same string. So each path has one
//! index, with the members of all its sets. A walk searches that index once, on first use, and keeps the *hits*: the
//! numbers of the members that passed. A set then passes if one of its members is among the hits, and the string is not
//! read again. A single substring counts as a set with one member.
//!
//! ```text
//! members of /cmd   0 substring("curl")   1 substring("wget")   2 substring("| sh")
//! the value         {"cmd": "curl a.io | sh"}, whose hits are 0 and 2
//! the sets          (0 | 1) passes, (2) passes, (1) does not
//! ```

use std::ops::Range;
use std::sync::Arc;

use dov_base::{HashMap, steps};
use dov_json::View;
use dov_pattern::{Atom, PathId, Rank, members_of};
use smallvec::SmallVec;

use super::index::{Index, Ranked, Visitor};
use super::lookups::Lookups;

/// A walk can store this many hits, for this many paths, without an allocation.
const FEW_HITS: usize = 32;
const FEW_PATHS: usize = 8;

/// Identifies one member test at one path. The id of a removed member is never reused.
pub(super) type MemberId = u64;

/// The numbers of the members of one set, in ascending order.
pub(super) type MemberIds = Arc<[MemberId]>;

#[derive(Clone, Default)]
pub(super) struct SetMembers {
    by_path: HashMap<PathId, Index<SetMember>>,
    /// Each set, and how many branches and tails hold it.
    sets: HashMap<Atom, (MemberIds, usize)>,
    next_id: MemberId,
}

#[derive(Clone, Copy)]
struct SetMember {
    id: MemberId,
    set_count: usize,
}

impl Ranked for SetMember {
    fn best(&self) -> Rank {
        Rank::FIRST
    }
}

impl SetMembers {
    /// Increments the reference count of `set`, and adds the set if it is new. Returns the ids of its members.
    pub(super) fn hold(&mut self, set: &Atom) -> MemberIds {
        if let Some((ids, holder_count)) = self.sets.get_mut(set) {
            *holder_count += 1;
            return Arc::clone(ids);
        }
        let index = self.by_path.entry(set.path).or_default();
        let mut ids = Vec::new();
        for test in members_of(&set.test).unwrap_or_default() {
            index.edit(test, &mut |known| {
                let SetMember { id, set_count } = known.unwrap_or(SetMember { id: self.next_id, set_count: 0 });
                self.next_id += 1;
                ids.push(id);
                Some(SetMember { id, set_count: set_count + 1 })
            });
        }
        ids.sort_unstable();
        let ids = MemberIds::from(ids);
        self.sets.insert(set.clone(), (Arc::clone(&ids), 1));
        ids
    }

    /// Undoes one [`hold`](Self::hold). Returns the ids of the set's members, as `hold` does.
    pub(super) fn release(&mut self, set: &Atom) -> MemberIds {
        let Some(((ids, holder_count), index)) = self.sets.get_mut(set).zip(self.by_path.get_mut(&set.path)) else {
            debug_assert!(false, "a set was released that was never held");
            return MemberIds::default();
        };
        let ids = Arc::clone(ids);
        *holder_count -= 1;
        if *holder_count == 0 {
            self.sets.remove(set);
            for test in members_of(&set.test).unwrap_or_default() {
                index.edit(test, &mut |known| {
                    known
                        .filter(|known| known.set_count > 1)
                        .map(|known| SetMember { set_count: known.set_count - 1, ..known })
                });
            }
            if index.is_empty() {
                self.by_path.remove(&set.path);
            }
        }
        ids
    }
}

/// The hits of one value, for the paths that have been searched.
#[derive(Default)]
pub(super) struct Hits {
    /// The hits of each path are contiguous, and in ascending order.
    ids: SmallVec<[MemberId; FEW_HITS]>,
    few: SmallVec<[(PathId, Searched); FEW_PATHS]>,
    others: Option<Box<HashMap<PathId, Searched>>>,
}

#[derive(Clone)]
struct Searched {
    ids: Range<usize>,
    has_many_values: bool,
}

impl Hits {
    /// The hits at `path`, and whether the path can have many values in this input.
    #[inline]
    pub(super) fn at(&mut self, path: PathId, members: &SetMembers, lookups: &mut Lookups<'_>) -> (&[MemberId], bool) {
        let among_few = self.few.iter().find(|(own, _)| *own == path).map(|(_, searched)| searched);
        let known = among_few.or_else(|| self.others.as_ref()?.get(&path)).cloned();
        let Searched { ids, has_many_values } = known.unwrap_or_else(|| self.search(path, members, lookups));
        (&self.ids[ids], has_many_values)
    }

    #[inline(never)]
    fn search(&mut self, path: PathId, members: &SetMembers, lookups: &mut Lookups<'_>) -> Searched {
        let start = self.ids.len();
        let mut collector = Collector { ids: &mut self.ids, start, most_len: FEW_HITS };
        let value = lookups.get(path);
        if let Some(index) = members.by_path.get(&path) {
            let mut search = |view: View<'_>| {
                steps::note(1);
                index.search(view, &mut collector);
                false
            };
            match value {
                Some(view) if !view.is_present() => {}
                Some(view) => drop(search(view)),
                None => drop(lookups.anchor(path).any(path, &mut search)),
            }
        }
        collector.drop_repeats();
        let searched = Searched { ids: start..self.ids.len(), has_many_values: value.is_none() };
        if self.few.len() < FEW_PATHS {
            self.few.push((path, searched.clone()));
        } else {
            self.others.get_or_insert_default().insert(path, searched.clone());
        }
        searched
    }
}

/// Whether two lists in ascending order have a number in common.
#[inline]
pub(super) fn overlap(left: &[MemberId], right: &[MemberId]) -> bool {
    let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
    steps::note(short.len());
    short.iter().any(|id| long.binary_search(id).is_ok())
}

/// Adds the hits of one path to `ids`, from `start` on.
struct Collector<'c> {
    ids: &'c mut SmallVec<[MemberId; FEW_HITS]>,
    start: usize,
    /// The number of hits at which duplicates are next removed. A long string can hit one member very often, so
    /// duplicates are removed whenever the list has doubled.
    most_len: usize,
}

impl Collector<'_> {
    #[inline]
    fn drop_repeats(&mut self) {
        let own = &mut self.ids[self.start..];
        own.sort_unstable();
        let mut len = own.len().min(1);
        for index in 1..own.len() {
            own[len] = own[index];
            len += usize::from(own[len] != own[len - 1]);
        }
        self.ids.truncate(self.start + len);
        self.most_len = self.most_len.max(2 * len);
    }
}

impl Visitor<SetMember> for Collector<'_> {
    fn wants(&self, _: Rank) -> bool {
        true
    }

    fn visit(&mut self, member: &SetMember) {
        steps::note(1);
        if self.ids.len() - self.start == self.most_len {
            self.drop_repeats();
        }
        self.ids.push(member.id);
    }
}
