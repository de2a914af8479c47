//! Any text is refused at a place in it, or is a pattern that parses back from its printed form.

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
