//! The scanner and the cursor against serde_json, on one text. The fuzz target calls this too.

use std::sync::LazyLock;

use dov::__private::ScanStep::{Elements, Field, Key};
use dov::__private::{Backend, Position, Scanned, View, Wanted};
use dov::Value;

/// It leaves containers out in every way, so that reading them needs the second scan.
static SOME: LazyLock<Wanted> = LazyLock::new(|| {
    Wanted::from_paths(&[
        &[Key("a"), Key("a"), Key("a")],
        &[Key("a"), Elements(2), Key("b")],
        &[Field("b"), Key("")],
        &[Key("é/~\"")],
        &[Key("a long key that is not held inline")],
        &[Elements(1), Elements(u32::MAX)],
    ])
});

/// Whether every way to read `view` and its members gives `value`.
fn reads_as(view: View<'_>, value: &Value) -> bool {
    match value {
        Value::Array(values) => {
            let is_at = |(index, value)| reads_as(view.at(Position::FromStart(index)), value);
            view.array_len() == Some(values.len()) && values.iter().enumerate().all(is_at)
        }
        Value::Object(map) => {
            let entries: Vec<(&str, View<'_>)> = view.entries().into_iter().flatten().collect();
            let is_entry =
                |(key, own): &(&str, View<'_>)| map.get(*key).is_some_and(|value| own.document_value() == Some(value));
            entries.len() == map.len()
                && entries.iter().all(is_entry)
                && map.iter().all(|(key, value)| reads_as(view.get(key), value))
                && ["a", "b", "", r#"a":1,"b"#, r#"a":"#]
                    .iter()
                    .all(|key| view.get(key).is_present() == map.contains_key(*key))
        }
        _ => view.as_str() == value.as_str() && view.equals(View::of_value(value)),
    }
}

/// `text` with `\ufffd` in place of each lone surrogate escape, which serde_json would refuse.
fn without_lone_surrogates(text: &[u8]) -> Vec<u8> {
    let unit_at = |offset: usize| {
        let digits = text.get(offset..offset + 6)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let (mut mended, mut offset) = (text.to_vec(), 0);
    while offset < text.len() {
        offset += match (unit_at(offset), unit_at(offset + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                mended[offset..offset + 6].copy_from_slice(br"\ufffd");
                6
            }
            _ => 1 + usize::from(text[offset] == b'\\'),
        };
    }
    mended
}

/// Says whether the text is JSON.
pub fn assert_agrees(text: &[u8]) -> bool {
    let expected = serde_json::from_slice::<Value>(&without_lone_surrogates(text));
    for backend in Backend::available().flat_map(|backend| [backend, backend.with_masks_only()]) {
        let context = || format!("{backend:?} on {:?}", text.escape_ascii().to_string());
        let check = |wanted: &Wanted| match (Scanned::with_backend(text, wanted, backend), &expected) {
            (Err(error), Err(expected)) => {
                assert_eq!((error.line(), error.column()), (expected.line(), expected.column()), "{}", context())
            }
            (Ok(scanned), Ok(expected)) => {
                // Else a scanner that refused everything would pass, on serde_json's second opinion.
                let may_defer = text.contains(&b'$') || serde_json::from_str::<Value>("1e999").is_ok();
                assert!(scanned.is_recorded() || may_defer, "{}", context());
                let document = scanned.document();
                assert_eq!(document.root().document_value(), Some(expected), "{}", context());
                assert!(reads_as(document.root(), expected), "{}", context());
            }
            (found, _) => panic!("{:?}, not {expected:?}, with {}", found.map(drop), context()),
        };
        check(&SOME);
        if expected.is_ok() {
            check(Wanted::EVERYTHING);
        }
    }
    expected.is_ok()
}
