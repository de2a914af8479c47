//! Finds the commas and the end of one container the plain way, in text that is known to be valid.

use crate::json::lexeme::string_end;

/// As [`Backend::walk`](super::Backend::walk).
pub(super) fn walk(text: &[u8], start: usize, mut on_comma: impl FnMut(usize)) -> usize {
    let mut offset = start + 1;
    // How many containers are open inside this one.
    let mut depth: usize = 0;
    while let Some(byte) = text.get(offset) {
        match (byte, depth) {
            (b'"', _) => offset = string_end(text, offset) - 1,
            (b',', 0) => on_comma(offset),
            (b'[' | b'{', _) => depth += 1,
            (b']' | b'}', 0) => return offset + 1,
            (b']' | b'}', _) => depth -= 1,
            _ => {}
        }
        offset += 1;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use crate::json::Backend;

    const ELEMENTS: [&str; 8] =
        ["1", r#""],""#, r#""\\""#, r#""\",}""#, r#""\\\\\"[é""#, r#"[[], "]", {"a,": 1, "": {}}]"#, "{}", "\n null"];

    #[test]
    fn every_backend_finds_the_commas_and_the_end_wherever_the_blocks_fall() {
        for padding in 0..130 {
            for first in 0..ELEMENTS.len() {
                let mut text = format!("[[\"{}\"", "x".repeat(padding));
                let mut commas = Vec::new();
                for element in &ELEMENTS[first..] {
                    commas.push(text.len());
                    text = format!("{text},{element}");
                }
                let end = text.len() + 1;
                text += "], [1, 2]]";
                for backend in Backend::available() {
                    let mut found = Vec::new();
                    assert_eq!(backend.walk(text.as_bytes(), 1, |comma| found.push(comma)), end, "{backend:?}: {text}");
                    assert_eq!(found, commas, "{backend:?}: {text}");
                }
            }
        }
    }
}
