//! Runs a job on the events of all files, and prints the results.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::{io, mem, thread};

use encoding_rs::Encoding;
use same_file::Handle;

use crate::input::batches::{Batch, Batches, ReadBatches};
use crate::input::each::Pointer;
use crate::input::prefixed::Prefixed;
use crate::input::source::{Source, encoding_called, regular, text_of};
use crate::input::splitter::MAX_LEN;
use crate::job::{BatchJob, Job};
use crate::outcome::{Error, Status};
use crate::parallel::{self, Flush, Piece};
use crate::progress::{Output, Progress};
use crate::report::{Report, Tally};
use crate::terminal::{ERROR, Palette, complain, counted};

/// Where the events come from.
#[derive(Debug, clap::Args)]
pub struct Events {
    /// Files of JSON events, which may be gzip, or folders of them; `-` is standard input
    #[arg(value_name = "FILE", default_value = "-", value_hint = clap::ValueHint::AnyPath)]
    pub files: Vec<Source>,

    #[command(flatten)]
    pub format: EventFormat,
}

/// How the events stand in a file.
#[derive(Debug, Default, clap::Args)]
pub struct EventFormat {
    /// Take the elements of the array at this JSON Pointer as the events; '' is the whole document
    #[arg(long, value_name = "POINTER")]
    each: Option<Pointer>,

    /// Find the JSON among other text, as in server-sent events and the logs of containers
    #[arg(long)]
    prefixed: bool,

    #[command(flatten)]
    pub encoding: EncodingChoice,
}

/// `--encoding`
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct EncodingChoice {
    /// The encoding of input that is not UTF-8 and has no byte-order mark, such as utf-16le or windows-1252
    #[arg(long = "encoding", value_name = "LABEL", value_parser = encoding_called)]
    pub label: Option<&'static Encoding>,
}

impl From<EncodingChoice> for EventFormat {
    fn from(encoding: EncodingChoice) -> Self {
        Self { encoding, ..Self::default() }
    }
}

/// The totals of all files, or of the part that was read before the output was closed.
#[derive(Default)]
pub struct Totals {
    pub tally: Tally,
    has_unread_file: bool,
}

impl Totals {
    /// The exit status. `is_yes` says whether the command succeeded, such as by finding a match. An error overrides it.
    pub fn status(&self, is_yes: bool) -> Status {
        if self.has_unread_file || self.tally.bad > 0 { Status::Error } else { Status::of(is_yes) }
    }
}

impl EventFormat {
    /// A bad event or a file that cannot be read is reported, and the run continues.
    pub fn run(&self, sources: &[Source], job: &impl Job, output: Output) -> Result<Totals, Error> {
        let files: Vec<Source> = sources.iter().flat_map(Source::files).collect();
        let progress = &Progress::of(&files, output);
        let outputs: Vec<Handle> = [Handle::stdout(), Handle::stderr()].into_iter().filter_map(regular).collect();
        let open = |index: usize| -> io::Result<Box<dyn ReadBatches>> {
            let file: &Source = &files[index];
            if file.is_among(&outputs) {
                return Err(io::Error::other("this file is also the output, so it is not read"));
            }
            let text = text_of(progress.watch(file.open()?), self.encoding.label)?;
            Ok(if self.prefixed {
                Box::new(Prefixed::new(text, MAX_LEN, file.is_pipe()))
            } else {
                Box::new(Batches::new(text, MAX_LEN, file.is_pipe()))
            })
        };
        let work = |index: usize, batch: &Batch, flush: &Flush<'_>| {
            BatchJob { job, file: &files[index].name(), batch, most_len: MAX_LEN, each: self.each.as_ref(), flush }
                .report()
        };
        let mut printer = Printer::new(progress);
        let mut failure: Option<io::Error> = None;
        parallel::run(files.len(), thread_count(&files), open, work, |index, piece| {
            let is_final = matches!(&piece, Piece::Report(report) if report.is_final);
            let printed = match piece {
                Piece::Report(report) => printer.print_report(report),
                Piece::End(ended) => printer.end_file(job, &files[index].name(), ended),
            };
            failure = printed.err();
            if is_final || failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        match failure {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Output(error)),
            _ => Ok(printer.finish()),
        }
    }
}

/// A pipe gets one thread. A second could be waiting for input when the output closes, and would delay the exit.
fn thread_count(files: &[Source]) -> usize {
    /// A smaller input is not worth a thread, even if it is compressed.
    const LEAST_SHARE: u64 = 64 << 10;
    let shares = files.iter().filter_map(Source::file_len).sum::<u64>() / LEAST_SHARE;
    let is_read_twice = files.iter().filter(|file| **file == Source::StandardInput).count() > 1;
    if shares < 2 || is_read_twice || files.iter().any(Source::is_pipe) {
        return 1;
    }
    thread::available_parallelism().map_or(1, NonZero::get).min(usize::try_from(shares).unwrap_or(usize::MAX))
}

struct Printer<'p> {
    palette: Palette,
    progress: &'p Progress,
    /// The tally of the current file.
    tally: Tally,
    totals: Totals,
    /// How many bad events had text before their JSON.
    prefixed_count: u64,
}

impl<'p> Printer<'p> {
    fn new(progress: &'p Progress) -> Self {
        Self {
            palette: Palette::of_output(),
            progress,
            tally: Tally::default(),
            totals: Totals::default(),
            prefixed_count: 0,
        }
    }

    /// Prints each complaint at its place in the output, so that the order is right when both streams go to one screen.
    fn print_report(&mut self, report: Report) -> io::Result<()> {
        self.progress.show_if_slow();
        self.tally.add(report.tally);
        let mut printed = 0;
        for complaint in &report.complaints {
            self.prefixed_count += u64::from(complaint.is_about_prefix);
            if !complaint.is_about_prefix || self.prefixed_count == 1 {
                self.print(&report.output[mem::replace(&mut printed, complaint.after)..complaint.after])?;
                self.complain(&complaint.message);
            }
        }
        self.print(&report.output[printed..])
    }

    fn end_file(&mut self, job: &impl Job, file: &str, ended: io::Result<()>) -> io::Result<()> {
        let tally = mem::take(&mut self.tally);
        let printed = match ended {
            Ok(()) => self.print(job.summary(file, &tally).as_bytes()),
            Err(error) => {
                self.complain(&format!("{ERROR}{file}:{ERROR:#} {error}"));
                self.totals.has_unread_file = true;
                Ok(())
            }
        };
        if tally.unmatched_arrays == 1 && tally.matched + tally.unmatched + tally.bad == 1 {
            self.complain(&format!("{file}: note: this is one array; to match its elements, add --each ''"));
        }
        self.totals.tally.add(tally);
        printed
    }

    fn finish(mut self) -> Totals {
        self.totals.tally.add(mem::take(&mut self.tally));
        if self.prefixed_count > 1 {
            self.complain(&format!("note: the same is true of {}", counted(self.prefixed_count - 1, "more event")));
        }
        if self.totals.tally.unmatched_wrappers > 0 && self.totals.tally.matched == 0 {
            self.complain(r#"note: to match the events under the key "Records", add --each /Records"#);
        }
        self.totals
    }

    fn print(&self, output: &[u8]) -> io::Result<()> {
        if output.is_empty() { Ok(()) } else { self.progress.suspend(|| self.palette.print(output)) }
    }

    fn complain(&self, message: &str) {
        self.progress.suspend(|| complain(message));
    }
}
