//! The memory that one scan needs. Each thread keeps it and reuses it for later scans.

use std::cell::{Cell, RefCell};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use dov_base::{Wanted, steps};
use serde_json::Value;

use super::member::Member;
use super::record::{Entries, Record};
use super::scan::Workspace;
use super::{Backend, Foreign};
use crate::view::Shelf;

/// These limits bound the memory that a thread keeps between scans, however large the texts were.
const MOST_IDLE: usize = 8;
const MOST_KEPT_RECORD_BYTES: usize = 1 << 20;
const MOST_KEPT_STRINGS: usize = 64;
const MOST_KEPT_STRING_BYTES: usize = 64 << 10;

thread_local! {
    /// The `Scratch` that this thread has used last, unless it is in use again.
    static IDLE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
    /// One is not enough, since a handler may dispatch again and several futures may be in flight.
    static MORE_IDLE: RefCell<Vec<Box<Scratch>>> = const { RefCell::new(Vec::new()) };
    /// The memory of the decoded strings of earlier scans.
    static SPARE_STRINGS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) record: Record,
    pub(super) workspace: Workspace,

    /// The parsed document, for the rare text whose meaning depends on serde_json's features.
    pub(super) parsed: Option<Box<Value>>,
    /// The originals, if the text is a copy of a value from another format.
    pub(super) foreign: Option<Arc<Foreign>>,
    /// The first string that was decoded, with its offset. Many messages have just one, and it then needs no lock.
    first_string: OnceLock<(usize, String)>,
    built: OnceLock<Box<ReaderStore>>,
}

/// The parsed values, decoded strings and member lists that readers have needed, keyed by their offset in the text.
#[derive(Debug, Default)]
struct ReaderStore {
    values: Shelf<usize, Value>,
    strings: Shelf<usize, String>,

    members: Shelf<(usize, Regrouping), Vec<Member>>,
    /// How many members of wide objects have been searched linearly.
    searched_count: AtomicUsize,
    /// The second scan, whose record lists every container.
    second_scan: OnceLock<FullRecord>,
}

/// The record of every container in a text.
#[derive(Debug)]
pub(super) struct FullRecord {
    lease: Lease,
    /// The numbers of the containers, in the order of their ends.
    numbers: Vec<u32>,
}

impl FullRecord {
    pub(super) fn entries(&self) -> Entries<'_> {
        self.lease.record.entries()
    }

    /// The number of the container that ends just before `end`.
    pub(super) fn number_of(&self, end: usize) -> usize {
        let index = self.numbers.partition_point(|number| self.entries().end(*number as usize) < Some(end));
        self.numbers.get(index).map_or(usize::MAX, |number| *number as usize)
    }
}

/// Another way to list the members of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Regrouping {
    WithoutRepeats,
    Buckets,
}

impl Scratch {
    /// The record of every container in `text`. It costs one more scan.
    pub(super) fn full_record(&self, text: &[u8]) -> &FullRecord {
        let scan = || {
            steps::note(text.len());
            let mut lease = Lease::new();
            let Scratch { record, workspace, .. } = &mut *lease;
            record.first_number = self.record.len;
            Backend::fastest().with_masks_only().scan(text, Wanted::EVERYTHING, record, workspace);
            record.first_number = 0;
            FullRecord { numbers: record.entries().numbers(), lease }
        };
        self.built().second_scan.get_or_init(scan)
    }

    /// Whether a linear search of `count` more members is still cheaper than hashing them into buckets. If so, they are
    /// added to `searched_count`.
    pub(super) fn may_search(&self, count: usize) -> bool {
        const MOST_PASSES: usize = 12;
        let most = self.record.len.max(count).saturating_mul(MOST_PASSES);
        let counted = |searched: usize| searched.checked_add(count).filter(|sum| *sum <= most);
        self.built().searched_count.try_update(Ordering::Relaxed, Ordering::Relaxed, counted).is_ok()
    }

    pub(super) fn members(&self, offset: usize, listing: Regrouping, list: impl FnOnce() -> Vec<Member>) -> &[Member] {
        let key = (offset, listing);
        self.built().members.slot(&key, || key).get_or_init(list)
    }

    fn built(&self) -> &ReaderStore {
        self.built.get_or_init(Box::default)
    }

    pub(super) fn value(&self, offset: usize, parse: impl FnOnce() -> Value) -> &Value {
        self.built().values.slot(&offset, || offset).get_or_init(parse)
    }

    pub(super) fn string(&self, offset: usize, decode: impl Fn(&mut String)) -> &str {
        let decoded = || {
            let mut string =
                SPARE_STRINGS.try_with(|spare| spare.borrow_mut().pop()).ok().flatten().unwrap_or_default();
            decode(&mut string);
            string
        };
        match self.first_string.get_or_init(|| (offset, decoded())) {
            (own, string) if *own == offset => string,
            _ => self.built().strings.slot(&offset, || offset).get_or_init(decoded),
        }
    }

    /// Whether this scratch can be reused without a call of `clear`. That is true after most scans.
    #[inline(always)]
    fn is_clear(&mut self) -> bool {
        self.parsed.is_none()
            && self.foreign.is_none()
            && self.record.size() <= MOST_KEPT_RECORD_BYTES
            && self.first_string.get_mut().is_none()
            && self.built.get_mut().is_none()
    }

    #[inline(never)]
    fn clear(&mut self) {
        (self.parsed, self.foreign) = (None, None);
        if self.record.size() > MOST_KEPT_RECORD_BYTES {
            self.record = Record::default();
        }
        self.first_string.take().into_iter().for_each(|(_, string)| keep_spare(string));
        let Some(built) = self.built.get_mut() else { return };
        *built.searched_count.get_mut() = 0;
        built.second_scan.take();
        match built.values.len() + built.strings.len() + built.members.len() {
            0 => {}
            1..=MOST_KEPT_STRINGS => {
                built.values.drain(drop);
                built.members.drain(drop);
                built.strings.drain(keep_spare);
            }
            _ => drop(self.built.take()),
        }
    }
}

fn keep_spare(mut string: String) {
    string.clear();
    // `try_with` fails if the thread is exiting, and then the string is simply freed.
    let _ = SPARE_STRINGS.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        if spare.len() <= MOST_KEPT_STRINGS && string.capacity() <= MOST_KEPT_STRING_BYTES {
            spare.push(string);
        }
    });
}

/// A [`Scratch`] that returns to the current thread's idle ones when dropped. The option is `None` only during `drop`.
#[derive(Debug)]
pub(super) struct Lease(Option<Box<Scratch>>);

impl Lease {
    #[inline]
    pub(super) fn new() -> Self {
        #[cold]
        fn another() -> Box<Scratch> {
            MORE_IDLE.try_with(|more| more.borrow_mut().pop()).ok().flatten().unwrap_or_default()
        }
        Self(Some(IDLE.try_with(Cell::take).ok().flatten().unwrap_or_else(another)))
    }
}

impl Deref for Lease {
    type Target = Scratch;

    #[inline]
    fn deref(&self) -> &Scratch {
        self.0.as_ref().expect("a lease is whole until it is dropped")
    }
}

impl DerefMut for Lease {
    #[inline]
    fn deref_mut(&mut self) -> &mut Scratch {
        self.0.get_or_insert_default()
    }
}

impl Drop for Lease {
    #[inline]
    fn drop(&mut self) {
        if let Some(scratch) = self.0.take() {
            give_back(scratch);
        }
    }
}

/// `try_with` fails if the thread is exiting, and then the scratch is simply freed.
#[inline(never)]
fn give_back(mut scratch: Box<Scratch>) {
    #[cold]
    fn keep_another(scratch: Box<Scratch>) {
        let _ = MORE_IDLE.try_with(|more| {
            let is_kept = more.borrow().len() + 1 < MOST_IDLE;
            more.borrow_mut().extend(is_kept.then_some(scratch));
        });
    }
    if !scratch.is_clear() {
        scratch.clear();
    }
    if let Ok(Some(other)) = IDLE.try_with(|idle| idle.replace(Some(scratch))) {
        keep_another(other);
    }
}
