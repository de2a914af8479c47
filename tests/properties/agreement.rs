//! The scanner against serde_json, on one text. The fuzz target calls this too.

use dov::__private::{Backend, Paths, Scanned, View};
use dov::Value;

const PATHS: [&[&str]; 6] =
    [&["a", "a", "a"], &["a", "b"], &["b"], &["c", ""], &["é/~\""], &["a long key that is not held inline"]];

/// Says whether the text is JSON.
pub fn assert_agrees(text: &[u8]) -> bool {
    let (paths, expected) = (Paths::from_keys(None, &PATHS), serde_json::from_slice::<Value>(text));
    for backend in Backend::available() {
        let context = || format!("{backend:?} on {:?}", text.escape_ascii().to_string());
        match (Scanned::with_backend(text, &paths, None, backend), &expected) {
            (Err(error), Err(expected)) => {
                assert_eq!((error.line(), error.column()), (expected.line(), expected.column()), "{}", context())
            }
            (Ok(scanned), Ok(expected)) => {
                // Else a scanner that refused everything would pass, on serde_json's second opinion.
                let may_defer = text.contains(&b'$') || serde_json::from_str::<Value>("1e999").is_ok();
                assert!(scanned.is_indexed() || may_defer, "{}", context());
                let document = scanned.document(text, &paths);
                for keys in PATHS.iter().flat_map(|keys| (0..=keys.len()).map(|len| &keys[..len])) {
                    let found = keys.iter().fold(document.root(), |view, key| view.get(key));
                    let expected = keys.iter().try_fold(expected, |value, key| value.get(key));
                    assert_eq!(found.document_value(), expected, "{keys:?} with {}", context());
                    assert!(
                        expected.is_none_or(|expected| found.equals(View::Value(expected))),
                        "{keys:?} with {}",
                        context()
                    );
                }
            }
            (found, _) => panic!("{:?}, not {expected:?}, with {}", found.map(drop), context()),
        }
    }
    expected.is_ok()
}
