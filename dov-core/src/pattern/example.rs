//! Questions about a few patterns, for a check when a rule is saved.

use std::borrow::Cow;

use dov_base::{Elements, Strictness};
use dov_pattern::{Absence, Approximation, Claim, Op, Sample, Side, Solver, Term};
use serde_json::Value;

use super::{Pattern, value_of};
use crate::explain::Explanation;
use crate::registry::Registry;

/// How many samples of each regex are tried.
const REGEX_VARIANTS: usize = 6;

/// The answer of [`Pattern::example`], [`Pattern::example_with`], [`Pattern::example_without`] and [`Example::of`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Example {
    /// A value that fits. It has been checked by matching it.
    Found(Value),
    /// It is proven that no value fits.
    Impossible,
    /// dov cannot tell. This can happen with a guard, a repeated wildcard, several string tests on one value, or a
    /// question that needs too much work.
    Unknown,
}

impl Example {
    /// A value that matches all of `matching`, and none of `not_matching`. Each pattern keeps its own wildcards.
    ///
    /// ```
    /// use dov::{Example, Pattern, json};
    ///
    /// let [count, small, large] = ["u8", "..100", "101.."].map(|text| Pattern::parse(text).unwrap());
    /// assert_eq!(Example::of(&[&count], &[&small, &large]), Example::Found(json!(100)));
    /// ```
    #[must_use]
    pub fn of(matching: &[&Pattern], not_matching: &[&Pattern]) -> Self {
        // The solver cannot see that a pattern with repeated wildcards covers itself.
        if matching.iter().any(|pattern| not_matching.contains(pattern) && !pattern.checked().has_guards()) {
            return Self::Impossible;
        }
        let mut asked = Vec::new();
        for (patterns, must_match) in [(matching, true), (not_matching, false)] {
            asked.extend(patterns.iter().map(|pattern| Asked {
                pattern,
                term: pattern.checked().lowered(),
                must_match,
            }));
        }
        // An event without arrays is the better example for an EventBridge pattern, so look for one first. If there is
        // none, an event with arrays may still fit.
        let searches_inside = asked.iter().any(|asked| asked.term.any(&|op| matches!(op, Op::Some(..))));
        if searches_inside && let found @ Self::Found(_) = search(&asked, true, None) {
            return found;
        }
        search(&asked, false, None)
    }
}

impl Pattern {
    /// A value that it matches. [`Example::Impossible`] means that it matches nothing.
    ///
    /// This method, `example_with` and `example_without` are about ordinary dispatch, and not about strict dispatch.
    /// They call the pattern's guards on the values that they try.
    ///
    /// ```
    /// use dov::{Example, Pattern, json};
    ///
    /// let large = Pattern::parse(r#"{"type": prefix("order."), "total": 100..}"#)?;
    /// assert_eq!(large.example(), Example::Found(json!({"type": "order.", "total": 100})));
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn example(&self) -> Example {
        Example::of(&[self], &[])
    }

    /// A value that both patterns match. [`Example::Impossible`] means that they never overlap.
    ///
    /// ```
    /// use dov::{Example, Pattern, json};
    ///
    /// let small = Pattern::parse("..=100")?;
    /// assert_eq!(small.example_with(&Pattern::parse("100..")?), Example::Found(json!(100)));
    /// assert_eq!(small.example_with(&Pattern::parse("101..")?), Example::Impossible);
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn example_with(&self, other: &Self) -> Example {
        Example::of(&[self, other], &[])
    }

    /// A value that this pattern matches and `other` does not. [`Example::Impossible`] means that `other` covers this
    /// pattern. If that holds both ways, the two match the same values.
    ///
    /// ```
    /// use dov::{Example, Pattern, json};
    ///
    /// let (old, new) = (Pattern::parse("50..")?, Pattern::parse("500..")?);
    /// assert_eq!(old.example_without(&new), Example::Found(json!(50)));
    /// assert_eq!(new.example_without(&old), Example::Impossible);
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn example_without(&self, other: &Self) -> Example {
        Example::of(&[self], &[other])
    }

    /// Says whether `value` matches, or where it fails. It is the explanation of a table that has only this rule, so it
    /// shows no other rule.
    ///
    /// ```
    /// let why = dov::Pattern::parse(r#"{"total": 100..}"#)?.explain(&dov::json!({"total": "250"}));
    /// assert_eq!(why.misses()[0].pointer(), "/total");
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn explain(&self, value: &Value) -> Explanation {
        Registry::from_iter([(self.clone(), ())]).explain(value)
    }
}

/// A pattern, and whether the value that is sought must match it or must not.
struct Asked<'p> {
    pattern: &'p Pattern,
    term: Cow<'p, Term>,
    must_match: bool,
}

impl Asked<'_> {
    /// Approximates the pattern. If there is a `guess`, each wildcard is fixed to the value that it has in the guess.
    fn approximate(&self, is_flat: bool, guess: Option<&Sample>) -> Term {
        let mut values = guess.map(|guess| guess.wildcards(&self.term, Elements::All)).unwrap_or_default();
        // The value is copied to each place of the wildcard, so a large value is not used.
        values.retain(|(_, fixed)| fixed.size() <= 16);
        let approximation = Approximation::new(&self.term, Strictness::Open, Elements::All);
        let side = if self.must_match { Side::Upper } else { Side::Lower };
        Approximation { is_flat, values: &values, ..approximation }.of(&self.term, side)
    }
}

/// With an `earlier` guess, the wildcards are fixed at its values, and so `Impossible` is no proof.
fn search(question: &[Asked<'_>], is_flat: bool, earlier: Option<&Sample>) -> Example {
    let terms: Vec<Term> = question.iter().map(|asked| asked.approximate(is_flat, earlier)).collect();
    let claim = |(asked, term): (&Asked<'_>, _)| if asked.must_match { Claim::holds(term) } else { Claim::fails(term) };
    let claims: Vec<Claim<'_>> = question.iter().zip(&terms).map(claim).collect();
    let mut solver = Solver::default();
    let first = match solver.solve(&claims, Absence::Nowhere) {
        Ok(Some(sample)) => sample,
        Ok(None) => return Example::Impossible,
        Err(_) => return Example::Unknown,
    };
    let guesses = (0..REGEX_VARIANTS).filter_map(|variant| solver.guess_again(&claims, Absence::Nowhere, variant));
    let fits = |value: &Value| question.iter().all(|asked| asked.pattern.matches(value) == asked.must_match);
    if let Some(value) = [first.clone()].into_iter().chain(guesses).map(|guess| value_of(&guess)).find(fits) {
        return Example::Found(value);
    }
    let has_wildcards = question.iter().any(|asked| matches!(asked.term.op, Op::Scope(_)));
    match (has_wildcards && earlier.is_none()).then(|| search(question, is_flat, Some(&first))) {
        Some(found @ Example::Found(_)) => found,
        _ => Example::Unknown,
    }
}
