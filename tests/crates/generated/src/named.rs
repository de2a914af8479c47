//! The Rust items that seeded rules name.

pub(crate) const TWO: u8 = 2;

/// Any `int`, by way of `Deserialize`.
#[derive(serde::Deserialize, serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Wide {
    Unsigned(u64),
    Negative(i64),
}
