//! Runs the `dov` binary as a user does.

mod check;
mod eventbridge;
mod explain;
mod files;
mod grep;
mod habits;
mod route;
mod shell;
