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

const DISTANCE_BITS: u32 = 16;
const NO_DISTANCE: i128 = 1 << (DISTANCE_BITS - 1);
const LAST_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// A number. It is an integer or a float by the same rule as in serde_json.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Unsigned(u64),
    Negative(i64),
    /// Anything written with a fraction or an exponent, `-0`, and integers beyond 64 bits.
    Float(f64),
}

impl Number {
    #[inline]
    pub fn from_integer(integer: i128) -> Option<Self> {
        u64::try_from(integer).map(Self::Unsigned).or_else(|_| i64::try_from(integer).map(Self::Negative)).ok()
    }

    /// The float with the digits that JSON has for `float`. Widening alone would turn `0.1` into `0.10000000149011612`.
    pub fn from_f32(float: f32) -> Self {
        let mut digits = io::Cursor::new([0; 24]);
        let written = write!(digits, "{float:e}").ok().map(|()| &digits.get_ref()[..digits.position() as usize]);
        let wide = written.and_then(|written| str::from_utf8(written).ok()?.parse::<f64>().ok());
        Self::Float(wide.unwrap_or(float.into()))
    }

    /// Parses an integer literal of a pattern. Returns `None` unless it is an integer that fits 64 bits.
    pub fn from_integer_literal(digits: &str) -> Option<Self> {
        digits.parse().ok().and_then(Self::from_integer)
    }

    pub fn from_float_literal(digits: &str) -> Result<Self, String> {
        let advice = "this number is out of range: the limit is about 1.8e308";
        float_literal(digits).map(Self::Float).ok_or_else(|| advice.to_owned())
    }

    /// The least number that is greater than `self`, if there is one.
    pub fn next_up(self) -> Option<Self> {
        let nearest = self.nearest_float();
        let floor = self.as_integer().unwrap_or(nearest.floor() as i128);
        let floats = [nearest, nearest.next_up()].into_iter().filter(|float| float.is_finite()).map(Self::Float);
        let integer = Self::from_integer(floor.saturating_add(1));
        integer.into_iter().chain(floats).filter(|next| next.key() > self.key()).min_by_key(|next| next.key())
    }

    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Self::Unsigned(unsigned) => Some(unsigned.into()),
            Self::Negative(negative) => Some(negative.into()),
            Self::Float(_) => None,
        }
    }

    #[inline]
    pub fn nearest_float(self) -> f64 {
        match self {
            Self::Unsigned(unsigned) => unsigned as f64,
            Self::Negative(negative) => negative as f64,
            Self::Float(float) => float,
        }
    }

    /// Whether it is too far from zero for any integer of 64 bits.
    pub fn is_beyond_integers(self) -> bool {
        // Both bounds are what the nearest integers beyond 64 bits are rounded to.
        matches!(self, Self::Float(float) if float <= i64::MIN as f64 || float >= u64::MAX as f64)
    }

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
    pub fn from_key(key: NumberKey) -> Self {
        let sortable = (key >> DISTANCE_BITS) as u64;
        let nearest = f64::from_bits(if sortable >> 63 == 0 { !sortable } else { sortable & !(1 << 63) });
        let distance = i128::from(key as u16) - NO_DISTANCE;
        Self::from_integer((nearest as i128).saturating_add(distance))
            .filter(|_| nearest.fract() == 0.0)
            .unwrap_or(Self::Float(nearest))
    }
}

/// The nearest float, as serde_json reads it from a document. The standard library ignores the end of a long exponent,
/// so the point is first moved to the first digit that counts.
fn float_literal(digits: &str) -> Option<f64> {
    let (sign, unsigned) = digits.split_at(usize::from(digits.starts_with('-')));
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let counted = all.trim_start_matches('0');
    let point = exponent.parse::<f64>().ok()? + counted.len() as f64 - fraction.len() as f64;
    format!("{sign}0.{counted}e{}", point.clamp(-999.0, 999.0)).parse().ok().filter(|float: &f64| float.is_finite())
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
    pub start: Option<Number>,
    pub end: Option<Number>,
    pub inclusive: bool,
}

impl Range {
    #[inline]
    pub fn keys(&self) -> RangeInclusive<NumberKey> {
        let last = self.end.map_or(NumberKey::MAX, |end| end.key() - NumberKey::from(!self.inclusive));
        self.start.map_or(0, Number::key)..=last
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
