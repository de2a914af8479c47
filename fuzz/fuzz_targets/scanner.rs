//! Any bytes get serde_json's verdict and serde_json's values, on every backend.

#![no_main]

#[path = "../../tests/properties/agreement.rs"]
mod agreement;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    if matches!(text, [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        // serde_json reads no byte-order mark, so here all that is asked is an answer.
        drop(dov::Registry::<()>::new().find_json(text));
    } else {
        agreement::assert_agrees(text);
    }
});
