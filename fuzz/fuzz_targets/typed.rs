//! Each type in `zoo` must get the same value from JSON text as serde builds from the parsed value.

#![no_main]

#[path = "../../tests/properties/zoo.rs"]
#[expect(dead_code, reason = "only the property test reads the names and the examples")]
mod zoo;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The checks put the text in an array, which must not take it past the limit of depth.
    let Ok([parsed]) = serde_json::from_str::<[dov::Value; 1]>(&format!("[{text}]")) else { return };
    if text.parse::<dov::Value>().is_ok() {
        for species in zoo::ZOO {
            (species.check)(text, &parsed);
        }
    }
});
