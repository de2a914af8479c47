//! Holds the macros' code for seeded tables to the naive matcher.

#![cfg(test)]

mod named;
mod patterns;
