//! The Rust items that seeded rules name.

pub(crate) const TWO: u8 = 2;

/// Any `int`, by way of `Deserialize`.
#[derive(serde::Deserialize, serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Wide {
    Unsigned(u64),
    Negative(i64),
}

/// A type of which dov knows only that it implements `Deserialize`.
#[derive(serde::Deserialize, serde::Serialize)]
pub(crate) struct Point {
    pub(crate) a: u8,
    pub(crate) b: Option<String>,
}
