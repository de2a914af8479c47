//! `#[derive(FromJson, ToJson)]`

use dov::__private::Run;
use dov::{Error, FromJson, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::case::{Question, Won};
use crate::outcomes::{IntoWon, misfit_of, reported};
use crate::reference::{self, Reference};
use crate::tables::CASES;
use crate::trials::questions;

/// An enum with a variant for some of the rules of a table. It has no `if`s and no priorities.
pub(crate) struct Enum {
    pub(crate) rules: &'static [usize],
    /// Gives `None` if no variant is chosen.
    pub(crate) read: fn(&Value, &str) -> Option<Won>,
    /// Reads a value, and writes it.
    pub(crate) rewrite: Option<fn(&Value) -> Option<String>>,
}

/// Reads a value and its text in every way, and gives the result. It panics if two ways disagree.
pub(crate) fn read<T: for<'a> FromJson<'a> + DeserializeOwned + IntoWon>(value: &Value, text: &str) -> Option<Won> {
    let own = T::from_value(value).map(T::into_won);
    let others = [
        T::from_json(text).map_err(|error| error.to_string()),
        T::deserialize(value).map_err(|error| error.to_string()),
        serde_json::from_str(text).map_err(|error| error.to_string()),
    ];
    for other in others.map(|other| other.map(T::into_won)) {
        match (&own, other) {
            // If a serde struct has several faults, text and value may report different ones. So only the start of the
            // messages is compared.
            (Err(own), Err(other)) => {
                assert_eq!(own.to_string().split([':', ',']).next(), other.split([':', ',']).next())
            }
            (own, other) => assert_eq!(own.as_ref().ok(), other.as_ref().ok(), "{text}"),
        }
    }
    match own {
        Ok(won) => Some(won),
        Err(Error::Invalid(why)) => why.to_string().starts_with("rule").then(|| reported(why)),
        Err(error) => panic!("{error}"),
    }
}

pub(crate) fn rewritten<T: for<'a> FromJson<'a> + Serialize>(value: &Value) -> Option<String> {
    T::from_value(value).ok().map(|read| serde_json::to_string(&read).unwrap())
}

#[test]
fn every_way_to_read_gives_the_reference_and_what_is_written_reads_back() {
    let (mut read_count, mut invalid_count, mut rewritten_count) = (0, 0, 0);
    for case in CASES.iter().filter(|case| !case.enums.is_empty()) {
        let references: Vec<Reference> = Reference::all(case).into_iter().map(Reference::of_variant).collect();
        for question in questions(case).into_iter().filter(|question| !question.is_strict) {
            let question = Question { is_open: true, ..question };
            let body = &question.input["body"];
            for Enum { rules, read, rewrite } in case.enums {
                let expected = reference::results(case, &references, rules, (&|_| true, Run::First), &question).pop();
                let filled = expected.clone().filter(|won| *won != misfit_of(won.rule));
                assert_eq!(read(body, &question.text), expected, "{} on {body}", case.name);
                read_count += usize::from(filled.is_some());
                invalid_count += usize::from(filled != expected);

                let (Some(won), Some(text)) = (filled, rewrite.and_then(|rewrite| rewrite(body))) else { continue };
                let again = read(&text.parse().unwrap(), &text).expect("a variant takes what was written");
                assert!(again == won || again.rule < won.rule, "{} wrote {text} for {body}", case.name);
                rewritten_count += usize::from(again == won);
            }
        }
    }
    let counts = [read_count, invalid_count, rewritten_count];
    assert!(counts.iter().all(|count| *count > 500), "{counts:?}");
}
