//! Append-only storage that can grow through a shared reference, so that captures can borrow from it.

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use dov_base::HashMap;

/// Slots that are filled once and never move, each found again by its key.
#[derive(Debug)]
pub struct Shelf<K, T> {
    numbers: Mutex<HashMap<K, usize>>,
    len: AtomicUsize,
    /// Row `r` holds `2^r` slots.
    rows: [OnceLock<Box<[OnceLock<T>]>>; usize::BITS as usize],
}

impl<K, T> Default for Shelf<K, T> {
    fn default() -> Self {
        Self { numbers: Mutex::default(), len: AtomicUsize::new(0), rows: [const { OnceLock::new() }; _] }
    }
}

impl<K: Hash + Eq, T> Shelf<K, T> {
    /// The slot for `key`, which is empty the first time.
    pub fn slot<Q: Hash + Eq + ?Sized>(&self, key: &Q, owned_key: impl FnOnce() -> K) -> &OnceLock<T>
    where
        K: Borrow<Q>,
    {
        let mut numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        let known = numbers.get(key).copied();
        self.numbered(known.unwrap_or_else(|| *numbers.entry(owned_key()).or_insert(self.next_number())))
    }

    /// An empty slot that no key leads to.
    pub fn fresh_slot(&self) -> &OnceLock<T> {
        self.numbered(self.next_number())
    }

    pub(crate) fn len(&self) -> usize {
        self.len.load(Ordering::Relaxed)
    }

    /// Empties the slots but keeps their memory.
    pub(crate) fn drain(&mut self, each: impl FnMut(T)) {
        let len = std::mem::take(self.len.get_mut());
        self.numbers.get_mut().unwrap_or_else(PoisonError::into_inner).clear();
        self.rows.iter_mut().map_while(OnceLock::get_mut).flatten().take(len).filter_map(OnceLock::take).for_each(each);
    }

    fn next_number(&self) -> usize {
        self.len.fetch_add(1, Ordering::Relaxed) + 1
    }

    fn numbered(&self, number: usize) -> &OnceLock<T> {
        let row_len = 1 << number.ilog2();
        let row = self.rows[number.ilog2() as usize].get_or_init(|| (0..row_len).map(|_| OnceLock::new()).collect());
        &row[number - row_len]
    }
}
