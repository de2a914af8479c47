//! One module for each command, with its arguments and its help.

mod advice;
mod captures;
pub mod check;
pub mod diff;
pub mod explain;
pub mod grep;
pub mod route;
pub mod test;
