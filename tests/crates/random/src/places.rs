//! The places in which a capture can stand.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::values::{KEYS, pick};

/// A pattern with a hole in it. The hole holds a capture, or another place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// `{"a": hole}`
    Key,
    /// `{"a"?: hole}`
    OptionalKey,
    /// `[.., hole]`
    Last,
    /// `list[hole]`
    List,
    /// `dict[str, hole]`
    DictValues,
    /// `dict[hole, _]`
    DictKeys,
    /// `contains(hole)`
    Contains,
    /// `[hole, ..] | [.., hole]`
    FirstOrLast,
    /// `{"a": hole} | hole`
    KeyOrWhole,
    /// `json(hole)`
    Json,
    /// `base64(json(hole))`
    EncodedJson,
    /// `anywhere(hole)`
    Anywhere,
    /// `[_, hole @ ..]`, where the hole holds only a name.
    Rest,
}

impl Place {
    /// Every one.
    pub const ALL: [Self; 13] = [
        Self::Key,
        Self::OptionalKey,
        Self::Last,
        Self::List,
        Self::DictValues,
        Self::DictKeys,
        Self::Contains,
        Self::FirstOrLast,
        Self::KeyOrWhole,
        Self::Json,
        Self::EncodedJson,
        Self::Anywhere,
        Self::Rest,
    ];

    /// Its pattern, with the hole filled.
    pub fn pattern(self, hole: &str) -> String {
        match self {
            Self::Key => format!(r#"{{"a": {hole}}}"#),
            Self::OptionalKey => format!(r#"{{"a"?: {hole}}}"#),
            Self::Last => format!("[.., {hole}]"),
            Self::List => format!("list[{hole}]"),
            Self::DictValues => format!("dict[str, {hole}]"),
            Self::DictKeys => format!("dict[{hole}, _]"),
            Self::Contains => format!("contains({hole})"),
            Self::FirstOrLast => format!("([{hole}, ..] | [.., {hole}])"),
            Self::KeyOrWhole => format!(r#"({{"a": {hole}}} | {hole})"#),
            Self::Json => format!("json({hole})"),
            Self::EncodedJson => format!("base64(json({hole}))"),
            Self::Anywhere => format!("anywhere({hole})"),
            Self::Rest => format!("[_, {hole} @ ..]"),
        }
    }

    /// Whether a capture in it is a `Vec`.
    pub fn collects(self) -> bool {
        matches!(self, Self::List | Self::DictValues | Self::DictKeys)
    }

    /// Whether the outermost type of a capture within `places` is an `Option`. The outermost place comes first.
    pub fn are_optional(places: &[Self]) -> bool {
        places.iter().take_while(|place| !place.collects()).any(|place| *place == Self::OptionalKey)
    }

    /// A value that is likely to match, with values from `hole` in the hole.
    pub fn example(self, rng: &mut Rng, hole: &dyn Fn(&mut Rng) -> Value) -> Value {
        let count = pick(rng, &[0, 1, 1, 2, 2, 3]);
        match self {
            Self::OptionalKey if rng.u8(..3) == 0 => json!({}),
            Self::KeyOrWhole if rng.bool() => hole(rng),
            Self::Key | Self::OptionalKey | Self::KeyOrWhole => json!({"a": hole(rng)}),
            Self::List => (0..count).map(|_| hole(rng)).collect(),
            Self::Last | Self::Contains | Self::FirstOrLast => (0..=count).map(|_| hole(rng)).collect(),
            Self::DictValues => (0..count).map(|_| (pick(rng, &KEYS), hole(rng))).collect(),
            Self::DictKeys => (0..count).filter_map(|_| Some((hole(rng).as_str()?.to_owned(), 0))).collect(),
            Self::Json => hole(rng).to_string().into(),
            Self::EncodedJson => BASE64_STANDARD.encode(hole(rng).to_string()).into(),
            Self::Anywhere => (0..count).fold(hole(rng), |inner, _| {
                if rng.bool() { json!([inner]) } else { json!({"c": hole(rng), "b": inner}) }
            }),
            Self::Rest => [json!(0)].iter().chain(hole(rng).as_array().into_iter().flatten()).cloned().collect(),
        }
    }
}
