//! Patterns that reach every construct.

use dov_core::{Pattern, root_of};
use dov_pattern::check;
use fastrand::Rng;
use serde_json::{Map, Value};

use crate::values::{KEYS, mutated, pick};
use crate::{event_pattern, logs};

/// Where a pattern is to stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// In text.
    Text,
    /// In a macro, so that it may hold tests written in Rust.
    Macro,
}

/// A valid pattern.
#[derive(Clone, Debug)]
pub struct Written {
    /// As it stands in its dialect.
    pub source: String,
    /// Text that matches the same values.
    pub text: String,
    /// The names that it captures.
    pub captures: Vec<String>,
}

/// Tests written in Rust, each with text that means the same. `Wide` is a `Deserialize` type for any `int`, and `TWO`
/// is 2.
const RUST_TESTS: [(&str, &str); 9] = [
    ("(|x: i64| x > 1)", "(i64 & 2..)"),
    ("(|x: &str| x.starts_with('a'))", r#"prefix("a")"#),
    ("(|x| x.is_array())", "list"),
    ("(|x: &[u8]| x.is_empty())", "[]"),
    ("is::<Vec<String>>", "all_same(str)"),
    ("is::<(u8, Option<bool>)>", "[u8, bool | null]"),
    ("is::<Wide>", "int"),
    ("eq(TWO)", "2"),
    (r#"eq(["a", "b"].concat())"#, r#""ab""#),
];

/// A placeholder for a test of [`RUST_TESTS`], which is replaced when the pattern is complete.
const MARK: char = '\u{1}';

/// A placeholder for a possible `?`, which is replaced when the pattern is complete.
const OPTION: char = '\u{2}';

/// A pattern that `value` is likely to match.
pub fn pattern(rng: &mut Rng, value: &Value, dialect: Dialect) -> Written {
    loop {
        let mut writer = Writer { rng, dialect, captures: Vec::new() };
        let marked = writer.any(value, 4, true);
        let written = |option: &str| {
            let marked = marked.replace(OPTION, option);
            let source = spelled(&marked, |test| test.0);
            Written { source, text: spelled(&marked, |test| test.1), captures: writer.captures.clone() }
        };
        let parses = |written: &Written| checked(&written.text).is_some();
        if parses(&written("")) {
            // A `?` may leave a wildcard unbound.
            return Some(written("?")).filter(parses).unwrap_or_else(|| written(""));
        }
    }
}

fn spelled(marked: &str, side: fn((&'static str, &'static str)) -> &'static str) -> String {
    let tests = RUST_TESTS.iter().enumerate();
    tests.fold(marked.to_owned(), |text, (index, test)| text.replace(&format!("{MARK}{index}"), side(*test)))
}

/// A pattern that `value` matches, and that leaves some values to the rules after it.
pub fn selective_pattern(rng: &mut Rng, value: &Value, dialect: Dialect) -> Written {
    let strangers = [Value::from("a stranger"), Value::from(vec![1234])];
    loop {
        let written = pattern(rng, value, dialect);
        let is_selective =
            |parsed: Pattern| parsed.matches(value) && !strangers.iter().all(|stranger| parsed.matches(stranger));
        if checked(&written.text).is_some_and(is_selective) {
            return written;
        }
    }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    captures: Vec<String>,
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

impl Writer<'_> {
    fn capture(&mut self) -> String {
        let name = format!("c{}", self.captures.len());
        self.captures.push(name.clone());
        name
    }

    /// True once in `count` times. It uses a copy of the generator, so that a seed gives the same pattern with and
    /// without `?`.
    fn is_optional(&self, count: u8) -> bool {
        self.rng.clone().fork().u8(..count) == 0
    }

    fn any(&mut self, value: &Value, depth: usize, can_capture: bool) -> String {
        let (near, inner) = (mutated(self.rng, value), depth.saturating_sub(1));
        if depth > 0
            && let Some(pattern) = self.for_logs(value, inner, can_capture)
        {
            return pattern;
        }
        let is_container = value.is_array() || value.is_object();
        match self.rng.u8(..if is_container { 48 } else { 28 }) {
            _ if depth == 0 => self.plain(value, 0, false),
            0 => "_".to_owned(),
            1 | 2 => format!("any_{}", pick(self.rng, &['a', 'a', 'b'])),
            3 => format!("!{}", self.any(&near, inner, false)),
            4 | 5 => format!("({} | {})", self.any(&near, inner, false), self.any(value, inner, false)),
            6 => format!("({} & {})", self.any(value, inner, can_capture), self.any(value, inner, can_capture)),
            7..10 if can_capture => format!("{} @ {}", self.capture(), self.any(value, inner, true)),
            10 if can_capture => {
                let (name, key) = (self.capture(), quoted(pick(self.rng, &KEYS[..3])));
                format!("({{{key}: {name} @ _}} | [{name} @ int, ..] | {name} @ {})", self.any(value, inner, false))
            }
            11 | 12 if self.dialect == Dialect::Macro => format!("{MARK}{}", self.rng.usize(..RUST_TESTS.len())),
            _ => self.plain(value, inner, can_capture),
        }
    }

    /// Usually `None`. A pattern with one `anywhere` inside another does not parse, so `pattern` tries again.
    fn for_logs(&mut self, value: &Value, depth: usize, can_capture: bool) -> Option<String> {
        Some(match (self.rng.u8(..24), value) {
            (0, _) => {
                let found = logs::inside(self.rng, value);
                format!("anywhere({})", self.any(found, depth, can_capture))
            }
            (1, Value::String(text)) => format!("len({})", self.any(&text.chars().count().into(), depth, can_capture)),
            (1, Value::Array(items)) => format!("len({})", self.any(&items.len().into(), depth, can_capture)),
            (1, Value::Object(map)) => format!("len({})", self.any(&map.len().into(), depth, can_capture)),
            (2..5, Value::String(text)) => format!("ignore_case({})", logs::in_any_case(self.rng, text, 2)),
            (5 | 6, Value::String(text)) => logs::range_near(self.rng, text),
            (7..12, Value::String(text)) => {
                format!("base64({})", self.any(&logs::from_base64(text)?.into(), depth, can_capture))
            }
            (2..5, Value::Object(map)) => {
                let (key, inner) = map.iter().find_map(|(key, inner)| Some((key, inner.as_object()?)))?;
                let path = |(own, value): (&String, &Value)| {
                    format!("{}.{}: {}", quoted(key), quoted(own), self.any(value, depth, can_capture))
                };
                format!("{{{}}}", inner.iter().map(path).collect::<Vec<_>>().join(", "))
            }
            _ => return None,
        })
    }

    fn plain(&mut self, value: &Value, depth: usize, can_capture: bool) -> String {
        let literal = value.to_string();
        match value {
            Value::Bool(_) => pick(self.rng, &[&*literal, "bool"]).to_owned(),
            Value::Number(_) => match self.rng.u8(..8) {
                0 => pick(self.rng, &["int", "float", "number", "f64"]).to_owned(),
                1 => pick(self.rng, &["u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64"]).to_owned(),
                2 => format!("({literal}..)"),
                3 => format!("(..{}{})", pick(self.rng, &["", "="]), pick(self.rng, &[&*literal, "2"])),
                4 => format!("({}..{}{literal})", pick(self.rng, &["-3", "0", "0.5"]), pick(self.rng, &["", "="])),
                _ => literal,
            },
            Value::String(text) => self.string(text, depth, can_capture),
            Value::Array(items) if depth > 0 => self.array(items, depth, can_capture),
            Value::Object(map) if depth > 0 => {
                let plain = self.object(map, depth, can_capture);
                // This uses a copy of the generator and replaces no capture, so that the rest of a seed's pattern does
                // not change.
                let rng = &mut self.rng.clone().fork();
                if rng.u8(..8) > 0 || plain.contains('@') {
                    return plain;
                }
                format!("eventbridge({})", event_pattern(rng, value, 2))
            }
            Value::Array(_) => "list".to_owned(),
            Value::Object(_) => pick(self.rng, &["dict", "{}"]).to_owned(),
            Value::Null => literal,
        }
    }

    fn string(&mut self, text: &str, depth: usize, can_capture: bool) -> String {
        let (start, end) = text.split_at(text.floor_char_boundary(self.rng.usize(..=text.len())));
        match (self.rng.u8(..12), serde_json::from_str(text)) {
            (0..9, Ok(content)) => format!("json({})", self.any(&content, depth, can_capture)),
            (0..6, _) if text.contains(['.', ':']) => {
                format!("cidr({:?})", pick(self.rng, &["10.0.0.0/8", "10.0.0.0/16", "::/0"]))
            }
            (0, _) => "str".to_owned(),
            (1 | 2, _) => format!("prefix({})", quoted(start)),
            (3, _) => format!("suffix({})", quoted(end)),
            (4, _) => format!("substring({})", quoted(end)),
            (5, _) => format!("glob({:?})", pick(self.rng, &["a*", "*b*", "?", "a?*", r"a\*", "*"])),
            (6, _) => format!("ignore_case({})", quoted(&text.to_uppercase())),
            // Without the `regex` feature this does not parse, so `pattern` tries again.
            (7, _) if self.dialect != Dialect::Macro => format!("regex({:?})", pick(self.rng, &["^a", "b$"])),
            _ => quoted(text),
        }
    }

    fn array(&mut self, items: &[Value], depth: usize, can_capture: bool) -> String {
        let one = items.get(self.rng.usize(..=items.len())).or(items.first()).unwrap_or(&Value::Null);
        let form = self.rng.u8(..10);
        if let Some((open, close)) = [("all_same(", ")"), ("list[", "]"), ("contains(", ")")].get(usize::from(form)) {
            return format!("{open}{}{close}", self.any(one, depth, can_capture));
        }
        let (head, tail) = (self.rng.usize(..=items.len()), self.rng.usize(..=items.len()));
        let (head, tail) = if form < 6 { (head.min(tail), head.max(tail)) } else { (items.len(), items.len()) };
        let mut parts: Vec<String> =
            items[..head].iter().chain(&items[tail..]).map(|item| self.any(item, depth, can_capture)).collect();
        if form < 6 {
            let rest =
                if can_capture && self.rng.bool() { format!("{} @ ..", self.capture()) } else { "..".to_owned() };
            parts.insert(head, rest);
        } else if self.is_optional(3) {
            parts.iter_mut().rev().take(2).for_each(|part| part.push(OPTION));
        }
        format!("{}[{}]", pick(self.rng, &["", "", "tuple"]), parts.join(", "))
    }

    fn object(&mut self, map: &Map<String, Value>, depth: usize, can_capture: bool) -> String {
        let form = self.rng.u8(..10);
        if let Some((key, value)) = map.iter().next().filter(|_| form == 0) {
            let keys = if self.rng.bool() { "str".to_owned() } else { self.any(&key.as_str().into(), 1, can_capture) };
            return format!("dict[{keys}, {}]", self.any(value, depth, can_capture));
        }
        let mut fields = Vec::new();
        // One key may give up its own place, and become a second name of the next key that is written.
        let mut alias = self.is_optional(4).then(|| pick(self.rng, &KEYS));
        let second_name = alias;
        for key in KEYS.into_iter().filter(|key| Some(*key) != second_name) {
            let (optional, pattern) = match (map.get(key), self.rng.u8(..if map.contains_key(key) { 10 } else { 60 })) {
                (value, 0) => ("?", self.any(value.unwrap_or(&Value::Null), depth, can_capture)),
                (None, 1) => ("", "absent".to_owned()),
                (None, 2) if can_capture => ("", format!("{} @ (absent | int)", self.capture())),
                (Some(value), chance) if chance < 8 || form == 1 => ("", self.any(value, depth, can_capture)),
                _ => continue,
            };
            let mark = self.is_optional(8).then_some(OPTION).map(String::from).unwrap_or_default();
            let mut names: Vec<String> = alias.take().into_iter().chain([key]).map(quoted).collect();
            self.rng.shuffle(&mut names);
            fields.push(format!("{}{optional}: {pattern}{mark}", names.join(" | ")));
        }
        if can_capture && form != 1 && self.is_optional(7) {
            fields.push(format!("{} @ ..", self.capture()));
        }
        self.rng.shuffle(&mut fields);
        if form == 1 { format!("exact({{{}}})", fields.join(", ")) } else { format!("{{{}}}", fields.join(", ")) }
    }
}

/// The pattern, if a macro would accept it too. Loading alone lets a part through that nothing can match.
fn checked(text: &str) -> Option<Pattern> {
    Pattern::parse(text).ok().filter(|pattern| check(root_of(pattern)).is_empty())
}
