//! On every backend, dov must accept the same bytes as serde_json, and read the same values from them. Only
//! a lone surrogate escape differs, which dov reads as U+FFFD.

#![no_main]

#[path = "../../tests/properties/agreement.rs"]
mod agreement;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    if matches!(text, [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        // serde_json does not accept a byte-order mark, so this checks only that dov does not panic.
        drop(dov::Registry::<()>::new().find_json(text));
    } else {
        agreement::assert_agrees(text);
    }
});
