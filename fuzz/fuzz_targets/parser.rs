//! Any text must either give an error whose line is in the text, or give a pattern whose printed form parses back to
//! the same pattern.

#![no_main]

use dov::Pattern;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for read in [Pattern::parse(text), Pattern::eventbridge(text)] {
        match read {
            Ok(pattern) => assert_eq!(Pattern::parse(&pattern.to_string()), Ok(pattern)),
            Err(error) => assert!((1..=text.split('\n').count()).contains(&error.line()), "{error}"),
        }
    }
});
