//! Numbers as serde_json reads them, with or without its feature `arbitrary_precision`.

use dov_base::Number;

/// Whether serde_json's feature `arbitrary_precision` is on. No API tells this, but with the feature a `Number` stores
/// its digits on the heap, and so needs `drop`.
pub(crate) const KEEPS_DIGITS: bool = std::mem::needs_drop::<serde_json::Number>();

/// Up to this length, the standard library parses a number to the same float as serde_json, and is faster. For a much
/// longer number the results can differ, because each parser has its own limit for the exponent.
const MOST_SHORT_DIGITS: usize = 32;

/// The float that serde_json reads from a JSON number, or `None` if it refuses the number.
#[inline]
pub(crate) fn float_of_digits(digits: &str) -> Option<Number> {
    if digits.len() > MOST_SHORT_DIGITS {
        return digits.parse().ok().as_ref().map(number_of);
    }
    digits.parse().ok().filter(|float: &f64| float.is_finite()).map(Number::Float)
}

#[inline]
pub fn number_of(number: &serde_json::Number) -> Number {
    if let Some(unsigned) = number.as_u64() {
        return Number::Unsigned(unsigned);
    }
    // With `arbitrary_precision`, `as_i64` returns 0 for `-0`. Exclude 0, so that `-0` is always a float.
    if let Some(negative @ ..0) = number.as_i64() {
        return Number::Negative(negative);
    }
    Number::Float(number.as_f64().unwrap_or_else(|| saturate(number)))
}

pub fn json_of(number: Number) -> serde_json::Value {
    match number {
        Number::Unsigned(unsigned) => unsigned.into(),
        Number::Negative(negative) => negative.into(),
        Number::Float(float) => float.into(),
    }
}

/// Clamps a number that is outside the range of `f64`. A document can hold one only with `arbitrary_precision`.
#[cold]
fn saturate(number: &serde_json::Number) -> f64 {
    if number.to_string().starts_with('-') { f64::MIN } else { f64::MAX }
}
