//! Exact comparison of JSON numbers.
//!
//! No primitive type holds every `u64`, `i64` and `f64`, so each number gets a [`NumberKey`]: its nearest `f64` in
//! sortable form, followed by the distance from that float. The distance is zero except for integers beyond 2^53. Equal
//! numbers have equal keys, and keys sort in the same order as their numbers.

use std::fmt;
use std::io::{self, Write};
use std::ops::RangeInclusive;

/// A number's place in the order of all numbers.
pub type NumberKey = u128;

/// Whether serde_json's feature `arbitrary_precision` is on. No API tells this, but with the feature a `Number` stores
/// its digits on the heap, and so needs `drop`.
pub(crate) const KEEPS_DIGITS: bool = std::mem::needs_drop::<serde_json::Number>();

const DISTANCE_BITS: u32 = 16;
const NO_DISTANCE: i128 = 1 << (DISTANCE_BITS - 1);
const LAST_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// Up to this length, the standard library parses a number to the same float as serde_json, and is faster. For a much
/// longer number the results can differ, because each parser has its own limit for the exponent.
const MOST_SHORT_DIGITS: usize = 32;

/// A number. It is an integer or a float by the same rule as in serde_json.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// An integer from zero up.
    Unsigned(u64),
    /// An integer below zero.
    Negative(i64),
    /// Anything written with a fraction or an exponent, `-0`, and integers beyond 64 bits.
    Float(f64),
}

impl Number {
    /// The integer, if it fits 64 bits.
    #[inline]
    pub fn from_integer(integer: i128) -> Option<Self> {
        u64::try_from(integer).map(Self::Unsigned).or_else(|_| i64::try_from(integer).map(Self::Negative)).ok()
    }

    /// The float with the digits that JSON has for `float`. Widening alone would turn `0.1` into `0.10000000149011612`.
    pub(crate) fn from_f32(float: f32) -> Self {
        let mut digits = io::Cursor::new([0; 24]);
        let written = write!(digits, "{float:e}").ok().map(|()| &digits.get_ref()[..digits.position() as usize]);
        let wide = written.and_then(|written| str::from_utf8(written).ok()?.parse::<f64>().ok());
        Self::Float(wide.unwrap_or(float.into()))
    }

    /// Parses an integer literal of a pattern. Returns `None` unless it is an integer that fits 64 bits.
    pub(crate) fn from_integer_literal(digits: &str) -> Option<Self> {
        digits.parse().ok().and_then(Self::from_integer)
    }

    /// Parses a float literal of a pattern.
    pub(crate) fn from_float_literal(digits: &str) -> Result<Self, String> {
        let advice = "this number is out of range: the limit is about 1.8e308";
        float_literal(digits).map(Self::Float).ok_or_else(|| advice.to_owned())
    }

    /// The least number that is greater than `self`, if there is one.
    pub(crate) fn next_up(self) -> Option<Self> {
        let nearest = self.nearest_float();
        let floor = self.as_integer().unwrap_or(nearest.floor() as i128);
        let floats = [nearest, nearest.next_up()].into_iter().filter(|float| float.is_finite()).map(Self::Float);
        let integer = Self::from_integer(floor.saturating_add(1));
        integer.into_iter().chain(floats).filter(|next| next.key() > self.key()).min_by_key(|next| next.key())
    }

    /// The float that serde_json reads from a JSON number, or `None` if it refuses the number.
    #[inline]
    pub(crate) fn from_float_digits(digits: &str) -> Option<Self> {
        if digits.len() > MOST_SHORT_DIGITS {
            return digits.parse().ok().as_ref().map(Self::from_json);
        }
        digits.parse().ok().filter(|float: &f64| float.is_finite()).map(Self::Float)
    }

    #[inline]
    pub(crate) fn from_json(number: &serde_json::Number) -> Self {
        if let Some(unsigned) = number.as_u64() {
            return Self::Unsigned(unsigned);
        }
        // With `arbitrary_precision`, `as_i64` returns 0 for `-0`. Exclude 0, so that `-0` is always a float.
        if let Some(negative @ ..0) = number.as_i64() {
            return Self::Negative(negative);
        }
        Self::Float(number.as_f64().unwrap_or_else(|| saturate(number)))
    }

    pub(crate) fn to_json(self) -> serde_json::Value {
        match self {
            Self::Unsigned(unsigned) => unsigned.into(),
            Self::Negative(negative) => negative.into(),
            Self::Float(float) => float.into(),
        }
    }

    #[inline]
    pub(crate) fn as_integer(self) -> Option<i128> {
        match self {
            Self::Unsigned(unsigned) => Some(unsigned.into()),
            Self::Negative(negative) => Some(negative.into()),
            Self::Float(_) => None,
        }
    }

    #[inline]
    pub(crate) fn nearest_float(self) -> f64 {
        match self {
            Self::Unsigned(unsigned) => unsigned as f64,
            Self::Negative(negative) => negative as f64,
            Self::Float(float) => float,
        }
    }

    /// Whether it is too far from zero for any integer of 64 bits.
    pub(crate) fn is_beyond_integers(self) -> bool {
        // Both bounds are what the nearest integers beyond 64 bits are rounded to.
        matches!(self, Self::Float(float) if float <= i64::MIN as f64 || float >= u64::MAX as f64)
    }

    /// The key by which this number is compared.
    #[inline]
    pub fn key(self) -> NumberKey {
        // Adding zero turns -0.0 into 0.0.
        let nearest = self.nearest_float() + 0.0;
        let distance = match self.as_integer() {
            Some(integer) if integer.unsigned_abs() > LAST_EXACT_INTEGER.into() => integer - nearest as i128,
            _ => 0,
        };
        let bits = nearest.to_bits();
        let sortable = if nearest < 0.0 { !bits } else { bits | 1 << 63 };
        NumberKey::from(sortable) << DISTANCE_BITS | (distance + NO_DISTANCE) as NumberKey
    }

    /// The number that has this key, as an integer where it can be one.
    pub(crate) fn from_key(key: NumberKey) -> Self {
        let sortable = (key >> DISTANCE_BITS) as u64;
        let nearest = f64::from_bits(if sortable >> 63 == 0 { !sortable } else { sortable & !(1 << 63) });
        let distance = i128::from(key as u16) - NO_DISTANCE;
        Self::from_integer((nearest as i128).saturating_add(distance))
            .filter(|_| nearest.fract() == 0.0)
            .unwrap_or(Self::Float(nearest))
    }
}

/// Parses a float in a pattern to the same value that the same digits have in a JSON document.
fn float_literal(digits: &str) -> Option<f64> {
    let in_a_document = digits.parse::<serde_json::Number>().ok().and_then(|number| number.as_f64());
    // A pattern may also have spellings that JSON lacks, such as `01.5`.
    in_a_document.or_else(|| digits.parse().ok()).filter(|float| float.is_finite())
}

/// Clamps a number that is outside the range of `f64`. A document can hold one only with `arbitrary_precision`.
#[cold]
fn saturate(number: &serde_json::Number) -> f64 {
    if number.to_string().starts_with('-') { f64::MIN } else { f64::MAX }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(unsigned) => write!(f, "{unsigned}"),
            Self::Negative(negative) => write!(f, "{negative}"),
            // `Debug` keeps the `.0`, and uses an exponent for the very large and small.
            Self::Float(float) => write!(f, "{float:?}"),
        }
    }
}

/// `start..end` or `start..=end`, with either bound left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The least number in the range.
    pub start: Option<Number>,
    /// The upper bound.
    pub end: Option<Number>,
    /// Whether `end` itself is in the range.
    pub inclusive: bool,
}

impl Range {
    /// The keys of the numbers in the range.
    pub fn keys(&self) -> RangeInclusive<NumberKey> {
        let last = self.end.map_or(NumberKey::MAX, |end| end.key() - NumberKey::from(!self.inclusive));
        self.start.map_or(0, Number::key)..=last
    }

    /// The range that has these keys.
    pub(crate) fn from_keys(first: NumberKey, last: NumberKey) -> Self {
        let inclusive = Number::from_key(last).key() == last;
        Self {
            start: (first != 0).then(|| Number::from_key(first)),
            end: (last != NumberKey::MAX).then(|| Number::from_key(last + NumberKey::from(!inclusive))),
            inclusive,
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(start) = self.start {
            write!(f, "{start}")?;
        }
        match self.end {
            Some(end) if self.inclusive => write!(f, "..={end}"),
            Some(end) => write!(f, "..{end}"),
            None => f.write_str(".."),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Number::{self, Float, Negative, Unsigned};

    const ASCENDING: [&[Number]; 15] = [
        &[Float(f64::MIN)],
        &[Negative(i64::MIN), Float(-9_223_372_036_854_775_808.0)],
        &[Negative(i64::MIN + 1)],
        &[Negative(-9_007_199_254_740_993)],
        &[Negative(-1), Float(-1.0)],
        &[Float(-5e-324)],
        &[Unsigned(0), Float(0.0), Float(-0.0)],
        &[Float(0.999_999_999_999_999_9)],
        &[Unsigned(9_007_199_254_740_992), Float(9_007_199_254_740_992.0)],
        &[Unsigned(9_007_199_254_740_993)],
        &[Unsigned(9_007_199_254_740_994), Float(9_007_199_254_740_994.0)],
        &[Unsigned(u64::MAX - 1)],
        &[Unsigned(u64::MAX)],
        &[Float(18_446_744_073_709_551_616.0)],
        &[Float(f64::MAX)],
    ];

    #[test]
    fn keys_sort_as_numbers_do_and_lead_back_to_them() {
        let ranked =
            || (0..).zip(ASCENDING).flat_map(|(rank, equals)| equals.iter().map(move |number| (rank, *number)));
        for (left_rank, left) in ranked() {
            assert_eq!(Number::from_key(left.key()), ASCENDING[left_rank][0]);
            for (right_rank, right) in ranked() {
                assert_eq!(left.key().cmp(&right.key()), left_rank.cmp(&right_rank), "{left} and {right}");
            }
        }
    }
}
