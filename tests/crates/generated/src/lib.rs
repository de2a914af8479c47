//! Checks the code that the macros generate for seeded tables against the naive matcher.
//!
//! `demands`, `patterns`, `round_trip` and `turns` have their own tables. The other tests share the tables of `build/plans.rs`.
//! Each test picks some tables, has `trials` check every form against the reference, and then counts the outcomes that
//! the test is about.

#![cfg(test)]

mod case;
mod named;
mod outcomes;
mod received;
mod reference;
mod samples;
mod schemas;
mod tables;
mod trials;

mod arguments;
mod demands;
mod derived;
mod no_default;
mod options;
mod order;
mod patterns;
mod round_trip;
mod turns;
mod types;
