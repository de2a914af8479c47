//! A sample as JSON text, for a message and for `json(..)`.

use std::fmt;

use dov_base::{Number, Quoted, read_escape};

use super::Sample;

/// The deepest nesting that a dispatch accepts in a text.
const MOST_LEVELS: usize = 127;

impl Sample {
    /// `None` unless `text` is one JSON value.
    pub fn parse(mut text: &str) -> Option<Self> {
        value(&mut text, MOST_LEVELS).filter(|_| text.is_empty())
    }
}

/// Takes `start` from `rest`, if it is there.
fn eat(rest: &mut &str, start: &str) -> bool {
    rest.strip_prefix(start).map(|after| *rest = after).is_some()
}

fn skip_space(rest: &mut &str) {
    *rest = rest.trim_start_matches([' ', '\n', '\r', '\t']);
}

/// Takes a value from `rest`, with the white space around it.
fn value(rest: &mut &str, levels_left: usize) -> Option<Sample> {
    skip_space(rest);
    let found = match rest.bytes().next()? {
        b'"' => Sample::String(string(rest)?),
        bracket @ (b'[' | b'{') => {
            let (closer, levels_left) = (if bracket == b'[' { "]" } else { "}" }, levels_left.checked_sub(1)?);
            let mut members = Vec::new();
            *rest = &rest[1..];
            skip_space(rest);
            while !eat(rest, closer) {
                (members.is_empty() || eat(rest, ",")).then_some(())?;
                let key = if bracket == b'[' {
                    Sample::String(String::new())
                } else {
                    value(rest, 0).filter(|_| eat(rest, ":"))?
                };
                let Sample::String(key) = key else { return None };
                members.push((key, value(rest, levels_left)?));
            }
            if bracket == b'{' {
                Sample::object(members)
            } else {
                Sample::Array(members.into_iter().map(|(_, value)| value).collect())
            }
        }
        _ if eat(rest, "null") => Sample::Null,
        _ if eat(rest, "true") => Sample::Bool(true),
        _ if eat(rest, "false") => Sample::Bool(false),
        _ => Sample::Number(number(rest)?),
    };
    skip_space(rest);
    Some(found)
}

fn string(rest: &mut &str) -> Option<String> {
    let mut content = String::new();
    *rest = &rest[1..];
    while !eat(rest, "\"") {
        let (character, len) = match rest.chars().next().filter(|next| *next >= ' ')? {
            '\\' => read_escape(rest.as_bytes())?,
            plain => (plain, plain.len_utf8()),
        };
        content.push(character);
        *rest = &rest[len..];
    }
    Some(content)
}

fn number(rest: &mut &str) -> Option<Number> {
    let digits = |rest: &mut &str| {
        std::mem::replace(rest, rest.trim_start_matches(|next: char| next.is_ascii_digit())).len() > rest.len()
    };
    let start = *rest;
    eat(rest, "-");
    let is_valid = (eat(rest, "0") || digits(rest))
        && (!eat(rest, ".") || digits(rest))
        && (!["e+", "e-", "E+", "E-", "e", "E"].iter().any(|mark| eat(rest, mark)) || digits(rest));
    let written = is_valid.then_some(&start[..start.len() - rest.len()])?;
    Number::from_integer_literal(written)
        .filter(|_| written != "-0")
        .or_else(|| Number::from_float_literal(written).ok())
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |all: &[Self], comma: &str| all.iter().map(Self::to_string).collect::<Vec<_>>().join(comma);
        match self {
            Self::Absent => f.write_str("absent"),
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::String(text) => Quoted(text).fmt(f),
            Self::Array(elements) => write!(f, "[{}]", joined(elements, ",")),
            Self::Arguments(arguments) => write!(f, "({})", joined(arguments, ", ")),
            Self::Object(members) => {
                let each: Vec<String> = members.iter().map(|(key, value)| format!("{}:{value}", Quoted(key))).collect();
                write!(f, "{{{}}}", each.join(","))
            }
        }
    }
}
