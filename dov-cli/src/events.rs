//! Runs a job on the events of all files, and prints what comes of it.

use std::num::NonZero;
use std::{io, thread};

use crate::input::documents::Documents;
use crate::input::each::Pointer;
use crate::input::source::Source;
use crate::job::{FileJob, Job, Report, Tally};
use crate::outcome::{Error, Status};
use crate::parallel::{self, Failure};
use crate::progress::Progress;
use crate::shared::lines::Lines;
use crate::terminal::{ERROR, Palette, complain};

/// Where the events come from.
#[derive(Debug, clap::Args)]
pub struct Events {
    /// Files of JSON Lines or of indented documents; `-` is standard input
    #[arg(value_name = "FILE", default_value = "-", value_hint = clap::ValueHint::FilePath)]
    pub files: Vec<Source>,

    /// Take the elements of the array at this JSON Pointer as the events; '' is the whole document
    #[arg(long, value_name = "POINTER")]
    pub each: Option<Pointer>,
}

/// What came of all files.
#[derive(Default)]
pub struct Totals {
    pub tally: Tally,
    has_unread_file: bool,
}

impl Totals {
    /// The exit status, given how many events the user was looking for.
    pub fn status(&self, found: u64) -> Status {
        if self.has_unread_file || self.tally.bad > 0 {
            Status::Error
        } else if found > 0 {
            Status::Yes
        } else {
            Status::No
        }
    }
}

impl Events {
    /// A bad event or a file that cannot be read is reported, and the rest go on.
    pub fn run(&self, job: &impl Job, progress: Progress) -> Result<Totals, Error> {
        let printer = Printer { palette: Palette::of_output(), progress };
        let mut totals = Totals::default();
        for source in &self.files {
            let file = source.name();
            let mut tally = Tally::default();
            match self.run_file(job, source, &printer, &mut tally) {
                Ok(()) => printer.print(job.summary(&file, &tally).as_bytes()).map_err(Error::Output)?,
                Err(Failure::Write(error)) => return Err(Error::Output(error)),
                Err(Failure::Read(error)) => {
                    printer.complain(&format!("{ERROR}{file}:{ERROR:#} {error}"));
                    totals.has_unread_file = true;
                }
            }
            if tally.unmatched_arrays == 1 && tally.matched + tally.unmatched + tally.bad == 1 {
                printer.complain(&format!("{file}: note: this is one array; to match its elements, add --each ''"));
            }
            totals.tally.add(tally);
        }
        Ok(totals)
    }

    fn run_file(&self, job: &impl Job, source: &Source, printer: &Printer, tally: &mut Tally) -> Result<(), Failure> {
        let input = source.open().map_err(Failure::Read)?;
        let lines = Lines::new(printer.progress.watch(input)).map_err(Failure::Read)?;
        let job = FileJob { job, file: &source.name(), encoding: lines.encoding(), each: self.each.as_ref() };
        let write = |report: Report| {
            printer.print_report(&report)?;
            tally.add(report.tally);
            Ok(())
        };
        parallel::run(Documents::new(lines), thread_count(source), |batch| job.report(batch), write)
    }
}

/// A pipe gets one thread. A second could be waiting for input when the output closes, and would delay the exit.
fn thread_count(source: &Source) -> usize {
    /// Less text than this is not worth a thread.
    const LEAST_SHARE: u64 = 512 << 10;
    let shares = source.file_len().map_or(0, |len| len / LEAST_SHARE);
    if shares < 2 {
        return 1;
    }
    thread::available_parallelism().map_or(1, NonZero::get).min(usize::try_from(shares).unwrap_or(usize::MAX))
}

struct Printer {
    palette: Palette,
    progress: Progress,
}

impl Printer {
    /// Puts each complaint at its place in the output, for those who read both on one screen.
    fn print_report(&self, report: &Report) -> io::Result<()> {
        self.progress.show_if_slow();
        let mut printed = 0;
        for complaint in &report.complaints {
            self.print(&report.output[printed..complaint.after])?;
            printed = complaint.after;
            self.complain(&complaint.message);
        }
        self.print(&report.output[printed..])
    }

    fn print(&self, output: &[u8]) -> io::Result<()> {
        if output.is_empty() { Ok(()) } else { self.progress.suspend(|| self.palette.print(output)) }
    }

    fn complain(&self, message: &str) {
        self.progress.suspend(|| complain(message));
    }
}
