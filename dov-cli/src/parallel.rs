//! Works on batches in several threads, and hands the results on in the order of the input.
//!
//! Each thread reads a batch itself, so the text is still in its cache when it works on it. A result that is early
//! waits in a queue, and the thread that brings the missing one hands them all on. The queue has a limit, so a slow
//! reader of the output stops the threads, and memory stays constant.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex};
use std::{io, thread};

use crate::input::documents::{Batch, Documents};

/// How many results may wait in the queue for each thread.
const RESULTS_PER_THREAD: usize = 4;

const NO_PANIC: &str = "no other thread has panicked";

#[derive(Debug)]
pub enum Failure {
    Read(io::Error),
    Write(io::Error),
}

struct Reader {
    documents: Documents,
    next_index: usize,
    error: Option<io::Error>,
}

impl Reader {
    /// Fills `batch` and gives its index, unless the input has ended.
    fn read(&mut self, batch: &mut Batch) -> Option<usize> {
        if self.error.is_some() || self.documents.is_at_end() {
            return None;
        }
        self.error = self.documents.read(batch).err();
        self.next_index += 1;
        self.error.is_none().then_some(self.next_index - 1)
    }
}

struct Queue<R, W> {
    early: BTreeMap<usize, R>,
    next_index: usize,
    write: W,
    error: Option<io::Error>,
}

impl<R, W: FnMut(R) -> io::Result<()>> Queue<R, W> {
    fn push(&mut self, index: usize, result: R) {
        self.early.insert(index, result);
        while self.error.is_none()
            && let Some(result) = self.early.remove(&self.next_index)
        {
            self.error = (self.write)(result).err();
            self.next_index += 1;
        }
    }
}

/// Calls `work` for each batch of `documents`, and `write` for each result in order.
pub fn run<R: Send>(
    documents: Documents,
    thread_count: usize,
    work: impl Fn(&Batch) -> R + Sync,
    write: impl FnMut(R) -> io::Result<()> + Send,
) -> Result<(), Failure> {
    let reader = Mutex::new(Reader { documents, next_index: 0, error: None });
    let queue = Mutex::new(Queue { early: BTreeMap::new(), next_index: 0, write, error: None });
    let has_room = Condvar::new();
    let limit = thread_count * RESULTS_PER_THREAD;
    let take_turns = || {
        let mut batch = Batch::default();
        loop {
            let Some(index) = reader.lock().expect(NO_PANIC).read(&mut batch) else { return };
            let result = work(&batch);
            let mut queue = queue.lock().expect(NO_PANIC);
            queue.push(index, result);
            has_room.notify_all();
            let queue = has_room.wait_while(queue, |queue| queue.error.is_none() && queue.early.len() >= limit);
            if queue.expect(NO_PANIC).error.is_some() {
                return;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..thread_count {
            // If the system refuses a thread, the others do its work.
            let _ = thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
    if let Some(error) = queue.into_inner().expect(NO_PANIC).error {
        return Err(Failure::Write(error));
    }
    reader.into_inner().expect(NO_PANIC).error.map_or(Ok(()), |error| Err(Failure::Read(error)))
}
