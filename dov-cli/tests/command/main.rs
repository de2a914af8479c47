//! Runs the `dov` binary as a user does.

mod cases;
mod check;
mod diff;
mod eventbridge;
mod explain;
mod files;
mod grep;
mod habits;
mod limit;
mod logs;
mod route;
mod rule_files;
mod shell;
mod stored;
mod surrogates;
