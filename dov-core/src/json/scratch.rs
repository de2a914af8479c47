//! The memory that one scan needs, kept by each thread for its next.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, OnceLock, PoisonError};

use serde_json::Value;

use super::encoding;
use super::index::Index;
use super::scan::Workspace;
use super::tape::Tape;
use crate::path::{PathId, Paths};
use crate::shelf::Shelf;

/// What a thread keeps is bounded by these, whatever it has scanned.
const MOST_IDLE: usize = 8;
const MOST_KEPT_NODES: usize = 64 << 10;
const MOST_KEPT_STRINGS: usize = 64;
const MOST_KEPT_STRING_BYTES: usize = 64 << 10;

thread_local! {
    /// A stack, since a handler may dispatch again and several futures may be in flight.
    static IDLE: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) index: Index,
    pub(super) workspace: Workspace,
    /// The path at which the document stands, if any rule looks into it.
    pub(super) path: Option<PathId>,
    /// It is recorded when an array is first read, in the memory of the spare one.
    tape: OnceLock<Box<Tape>>,
    spare_tape: Mutex<Option<Box<Tape>>>,
    /// The text, if the input was UTF-16.
    pub(super) decoded: Option<Box<str>>,
    /// The parsed document, for the rare text whose meaning depends on serde_json's features.
    pub(super) parsed: Option<Box<Value>>,
    built: OnceLock<Box<Built>>,
    below: Option<Box<Scratch>>,
    count_below: usize,
}

/// The parts of a text that had to be built, by their offset.
#[derive(Debug, Default)]
struct Built {
    values: Shelf<usize, Value>,
    strings: Shelf<usize, Vec<u8>>,
    spare_strings: Mutex<Vec<Vec<u8>>>,
}

impl Scratch {
    /// The tape of a short text. Recording it at once costs less than the locks that recording it later needs.
    #[inline(never)]
    pub(super) fn record_tape(&mut self, input: &[u8], paths: &Paths) {
        let spare = self.spare_tape.get_mut().unwrap_or_else(PoisonError::into_inner).take();
        self.tape = self.recorded(spare, encoding::text(input, self.decoded.as_deref()), paths).into();
    }

    #[inline(always)]
    pub(super) fn tape(&self, text: &[u8], paths: &Paths) -> &Tape {
        self.tape.get_or_init(|| {
            let spare = self.spare_tape.lock().unwrap_or_else(PoisonError::into_inner).take();
            self.recorded(spare, text, paths)
        })
    }

    #[inline(always)]
    pub(super) fn recorded_tape(&self) -> Option<&Tape> {
        self.tape.get().map(Box::as_ref)
    }

    fn recorded(&self, spare: Option<Box<Tape>>, text: &[u8], paths: &Paths) -> Box<Tape> {
        let mut tape = spare.unwrap_or_default();
        tape.record(text, paths, self.path.unwrap_or(PathId::NONE), &self.index);
        tape
    }

    pub(super) fn value(&self, offset: usize, parse: impl FnOnce() -> Value) -> &Value {
        self.built.get_or_init(Box::default).values.slot(&offset, || offset).get_or_init(parse)
    }

    pub(super) fn string(&self, offset: usize, decode: impl FnOnce(&mut Vec<u8>)) -> &[u8] {
        let built = self.built.get_or_init(Box::default);
        built.strings.slot(&offset, || offset).get_or_init(|| {
            let mut string =
                built.spare_strings.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
            string.clear();
            decode(&mut string);
            string
        })
    }

    /// Whether it holds nothing of its text, as after most scans.
    #[inline(always)]
    fn is_clear(&mut self) -> bool {
        self.decoded.is_none()
            && self.parsed.is_none()
            && self.tape.get_mut().is_none()
            && self.built.get_mut().is_none()
    }

    #[inline(never)]
    fn clear(&mut self) {
        (self.decoded, self.parsed) = (None, None);
        if let Some(tape) = self.tape.take() {
            let spare = self.spare_tape.get_mut().unwrap_or_else(PoisonError::into_inner);
            *spare = (tape.capacity() <= MOST_KEPT_NODES).then_some(tape);
        }
        let Some(built) = self.built.get_mut() else { return };
        match built.values.len() + built.strings.len() {
            0 => {}
            1..=MOST_KEPT_STRINGS => {
                let spare = built.spare_strings.get_mut().unwrap_or_else(PoisonError::into_inner);
                built.values.drain(drop);
                built
                    .strings
                    .drain(|string| spare.extend((string.capacity() <= MOST_KEPT_STRING_BYTES).then_some(string)));
            }
            _ => drop(self.built.take()),
        }
    }
}

/// A [`Scratch`] that goes to the current thread when dropped. It is `None` only then.
#[derive(Debug)]
pub(super) struct Lease(Option<Box<Scratch>>);

impl Lease {
    #[inline]
    pub(super) fn new() -> Self {
        let idle = IDLE.try_with(|idle| {
            let mut top = idle.take()?;
            idle.set(top.below.take());
            Some(top)
        });
        Self(Some(idle.ok().flatten().unwrap_or_default()))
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
        let Some(mut scratch) = self.0.take() else { return };
        if !scratch.is_clear() {
            scratch.clear();
        }
        // A thread that is ending has no use for it.
        let _ = IDLE.try_with(|idle| {
            scratch.below = idle.take();
            scratch.count_below = scratch.below.as_ref().map_or(0, |below| below.count_below + 1);
            idle.set(if scratch.count_below < MOST_IDLE { Some(scratch) } else { scratch.below });
        });
    }
}
