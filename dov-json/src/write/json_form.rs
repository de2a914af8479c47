//! The JSON form of a Rust value that a pattern compares with.
//!
//! `serde_json::to_value` turns NaN and the infinities into `null`, and gives an `f32` digits that its JSON text does
//! not have. So the floats are checked in a copy first.

use dov_base::Number;
use serde_core::Serialize;
use serde_json::Value;

use super::copied::Copied;
use super::copier::{Copier, Look};

/// `value` as JSON, or the reason why it has no such form.
pub fn json_form(value: &(impl Serialize + ?Sized)) -> Result<Value, String> {
    of_copy(Copier::new(&Look::All, true).within_pattern_depth().copy(value))
}

fn of_copy(copy: serde_json::Result<Copied>) -> Result<Value, String> {
    let (mut copy, mut refused) = (copy.map_err(|error| error.to_string())?, None);
    copy.change_each(&mut |part| match *part {
        _ if let Some(float) = part.as_float().filter(|float| !float.is_finite()) => refused = Some(float),
        Copied::F32(float) => *part = Copied::F64(Number::from_f32(float).nearest_float()),
        _ => {}
    });
    match refused {
        Some(float) => Err(format!("JSON has no number {float}: it has only finite numbers")),
        None => serde_json::to_value(copy).map_err(|error| error.to_string()),
    }
}
