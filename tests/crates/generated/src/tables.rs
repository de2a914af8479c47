//! The tables of `build/plans.rs`, and the names that their code uses.

// No rule reads the captures of a seeded pattern, and types nest as deep as their places.
#![allow(unused_variables, clippy::if_same_then_else, clippy::type_complexity)]

use std::collections::{BTreeMap, HashMap};
use std::convert::identity;

use dov::{DispatchFailed, Value};
use dov_random::Place;

use crate::case::{Answer, Capture, Case, Options, Question, Rule, Won};
use crate::derived::Enum;
use crate::named::*;
use crate::outcomes::{IntoOutcomes, IntoWon, block_on, given, reported};
use crate::received::{Received, built};

include!(concat!(env!("OUT_DIR"), "/cases.rs"));
