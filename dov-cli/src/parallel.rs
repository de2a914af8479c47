//! Works on the batches of several files in several threads, and hands the results on in the order of the input.
//!
//! Each thread reads its own batch, so the text is still in the processor's cache when the thread works on it. A thread
//! reads from the earliest file that no other thread is reading, so several gzip files are unpacked at once.
//!
//! A result that is ready too early waits in a queue. The thread that finishes the next result in order hands on that
//! result and the waiting ones that follow it. While the queue is full, only the next result in order may be started,
//! so memory stays constant.
//!
//! One batch can have far more output than text. Its thread then waits for its turn, and hands the result on in parts.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::{io, thread};

use crate::input::batches::{Batch, ReadBatches};
use crate::report::Report;

/// How many bytes of results may wait in the queue for each thread.
const QUEUE_BYTES: usize = 8 << 20;

/// How often a thread looks again for a free turn before it sleeps.
const MOST_YIELDS: usize = 100;

const NO_PANIC: &str = "no other thread has panicked";

/// The result of one read from a file: the report of a batch, or the end of the file.
pub enum Piece {
    Report(Report),
    End(io::Result<()>),
}

impl Piece {
    fn bytes(&self) -> usize {
        size_of::<Self>() + if let Self::Report(report) = self { report.bytes() } else { 0 }
    }
}

/// Hands on the first part of a report. It gives `Break` if no more is wanted.
pub type Flush<'a> = dyn Fn(Report) -> ControlFlow<()> + 'a;

/// The index of a file, and the index of a piece in that file.
type Turn = (usize, usize);

struct Schedule<W> {
    /// The open files that no thread is reading, by the turn of their next piece.
    idle: BTreeMap<Turn, Box<dyn ReadBatches>>,
    /// The files that have not been opened.
    unopened: std::ops::Range<usize>,
    early: BTreeMap<Turn, Piece>,
    early_bytes: usize,
    most_early_bytes: usize,
    /// The turn of the piece to hand on next.
    next: Turn,
    write: W,
    is_stopped: bool,
}

impl<W: FnMut(usize, Piece) -> ControlFlow<()>> Schedule<W> {
    fn is_over(&self) -> bool {
        self.is_stopped || self.next.0 == self.unopened.end
    }

    /// The earliest turn that a thread may start now.
    fn free_turn(&self) -> Option<Turn> {
        let turn = self.idle.keys().next().copied().or_else(|| Some((self.unopened.clone().next()?, 0)))?;
        (turn == self.next || self.early_bytes < self.most_early_bytes).then_some(turn)
    }

    fn push(&mut self, turn: Turn, piece: Piece) {
        self.early_bytes += piece.bytes();
        self.early.insert(turn, piece);
        while !self.is_stopped
            && let Some(piece) = self.early.remove(&self.next)
        {
            let (file, index) = self.next;
            self.early_bytes -= piece.bytes();
            self.next = if matches!(piece, Piece::End(_)) { (file + 1, 0) } else { (file, index + 1) };
            self.is_stopped = (self.write)(file, piece).is_break();
        }
    }
}

/// Calls `work` for each batch of each file, and `write` for each result in order, until `write` returns `Break`.
pub fn run<W: FnMut(usize, Piece) -> ControlFlow<()> + Send>(
    file_count: usize,
    thread_count: usize,
    open: impl Fn(usize) -> io::Result<Box<dyn ReadBatches>> + Sync,
    work: impl Fn(usize, &Batch, &Flush<'_>) -> Report + Sync,
    write: W,
) {
    let schedule = Mutex::new(Schedule {
        idle: BTreeMap::new(),
        unopened: 0..file_count,
        early: BTreeMap::new(),
        early_bytes: 0,
        most_early_bytes: thread_count * QUEUE_BYTES,
        next: (0, 0),
        write,
        is_stopped: false,
    });
    let (has_changed, watcher) = (Condvar::new(), Mutex::new(()));
    let lock = || -> MutexGuard<'_, Schedule<W>> { schedule.lock().expect(NO_PANIC) };
    // This cannot wait for ever: a thread that has handed on its piece takes the earliest free turn.
    let flush = |turn: Turn, part: Report| {
        let must_wait = |schedule: &mut Schedule<_>| !schedule.is_stopped && schedule.next != turn;
        let schedule = &mut *has_changed.wait_while(lock(), must_wait).expect(NO_PANIC);
        schedule.is_stopped = schedule.is_stopped || (schedule.write)(turn.0, Piece::Report(part)).is_break();
        if schedule.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let take_turns = || {
        let mut batch = Batch::new();
        loop {
            let must_wait = |schedule: &mut Schedule<_>| !schedule.is_over() && schedule.free_turn().is_none();
            // Another thread usually ends its read sooner than this one could sleep and be woken.
            if let Ok(_only_one) = watcher.try_lock() {
                (0..MOST_YIELDS).take_while(|_| must_wait(&mut lock())).for_each(|_| thread::yield_now());
            }
            let mut schedule = has_changed.wait_while(lock(), must_wait).expect(NO_PANIC);
            let Some(turn @ (file, index)) = schedule.free_turn().filter(|_| !schedule.is_over()) else { return };
            let idle = schedule.idle.remove(&turn);
            schedule.unopened.start += usize::from(idle.is_none());
            drop(schedule);
            let read = idle
                .map_or_else(|| open(file), Ok)
                .and_then(|mut batches| Ok(batches.read(&mut batch)?.then_some(batches)));
            let piece = match read {
                Ok(Some(batches)) => {
                    lock().idle.insert((file, index + 1), batches);
                    has_changed.notify_all();
                    Piece::Report(work(file, &batch, &|part| flush(turn, part)))
                }
                ended => Piece::End(ended.map(drop)),
            };
            lock().push(turn, piece);
            has_changed.notify_all();
        }
    };
    thread::scope(|scope| {
        for _ in 1..thread_count {
            // If the system refuses a thread, the others do its work.
            let _ = thread::Builder::new().spawn_scoped(scope, take_turns);
        }
        take_turns();
    });
}
