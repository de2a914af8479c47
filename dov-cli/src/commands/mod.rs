//! One module for each command, with its arguments and its help.

pub mod check;
pub mod explain;
pub mod grep;
pub mod route;
