//! Runs the `dov` binary as a user does.

mod buses;
mod cases;
mod check;
mod diff;
mod entries;
mod eventbridge;
mod explain;
mod files;
mod grep;
mod habits;
mod limit;
mod logs;
mod manual;
mod route;
mod rule_files;
mod shell;
mod stored;
mod surrogates;
mod templates;
mod terraform;
mod unknowns;
