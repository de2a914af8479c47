//! Holds the macros' code for seeded tables to the naive matcher.
//!
//! `patterns` has tables of its own. The other tests share those of `build/plans.rs`: each picks its tables, has
//! `trials` hold every form to the reference, and then counts the outcomes that it is about.

#![cfg(test)]

mod case;
mod named;
mod outcomes;
mod received;
mod reference;
mod tables;
mod trials;

mod arguments;
mod no_default;
mod options;
mod order;
mod patterns;
mod types;
