//! What the patterns on strings mean.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use dov_base::{TextOperator, TextTest};
use dov_pattern::{Form, Node};

/// The text that `base64(..)` reads from a string.
pub fn from_base64(encoded: &str) -> Option<String> {
    let decode = |padding: DecodePaddingMode| {
        let config =
            GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true).with_decode_padding_mode(padding);
        GeneralPurpose::new(&base64::alphabet::STANDARD, config).decode(encoded).ok()
    };
    String::from_utf8(decode(DecodePaddingMode::RequireCanonical).or_else(|| decode(DecodePaddingMode::RequireNone))?)
        .ok()
}

/// Whether a value matches `ignore_case(node)`. `text` is `None` if the value is not a string.
pub(crate) fn matches_in_any_case(node: &Node, text: Option<&str>) -> bool {
    let mut inner = node.children().map(|child| matches_in_any_case(child, text));
    if let Form::String(own) = &node.form {
        return text.is_some_and(|text| folded(text) == folded(own));
    }
    if let Form::Text(test) = &node.form {
        let with_folded = TextTest { operator: test.operator.clone(), argument: folded(&test.argument).into() };
        let is_folding = matches!(test.operator, TextOperator::Folded(..));
        return text.is_some_and(|text| if is_folding { test.passes(text) } else { with_folded.passes(&folded(text)) });
    }
    if matches!(node.form, Form::Or(_)) {
        inner.any(|matches| matches)
    } else {
        inner.all(|matches| matches) != matches!(node.form, Form::Not(_))
    }
}

fn folded(text: &str) -> String {
    let fold = |letter: char| match letter {
        'ı' => letter.to_string(),
        _ => letter.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect(),
    };
    text.chars().map(fold).collect()
}
