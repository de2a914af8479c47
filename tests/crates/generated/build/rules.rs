//! A rule, and the ways to spell its pattern.
//!
//! The reference sees the arguments as one object, the *input*, with a key for each that is not `None`. So the naive
//! matcher can read a rule for several arguments, `absent` included.

use dov_random::{Value, Written, json};
use fastrand::Rng;

use crate::arguments::Argument;
use crate::captures::{Capture, one_of};

/// Which reader a pattern is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// An arm, where `is::<T>` gives each capture its type.
    Arm,
    /// A handler, whose parameters have the types.
    Handler,
    /// `pattern!`, for a registry. A pattern stands for each type.
    Narrowed,
    /// The text parser, for the reference. `_` stands for each capture with its places.
    Outline,
}

/// What a rule asks of one argument.
#[derive(Clone)]
pub(crate) enum Part {
    /// No test at all, so the argument may even be `None`.
    Nothing,
    Fixed(String),
    /// A seeded pattern, and the value that it was made from.
    Seeded(Written, Value),
    Whole(Capture),
    /// `{"c": tag, "a": first, "b": second}`
    Fields(usize, [Capture; 2]),
    /// `[tag, first, second]`
    Elements(usize, [Capture; 2]),
}

impl Part {
    pub(crate) fn captures(&self) -> &[Capture] {
        match self {
            Self::Whole(capture) => std::slice::from_ref(capture),
            Self::Fields(_, captures) | Self::Elements(_, captures) => captures,
            _ => &[],
        }
    }

    pub(crate) fn captures_mut(&mut self) -> &mut [Capture] {
        match self {
            Self::Whole(capture) => std::slice::from_mut(capture),
            Self::Fields(_, captures) | Self::Elements(_, captures) => captures,
            _ => &mut [],
        }
    }

    fn pattern(&self, argument: &Argument, spelling: Spelling) -> String {
        match self {
            Self::Nothing if argument.is_optional() => "(_ | absent)".to_owned(),
            Self::Nothing => "_".to_owned(),
            Self::Fixed(pattern) => pattern.clone(),
            Self::Seeded(written, _) if spelling == Spelling::Outline => written.text.clone(),
            Self::Seeded(written, _) => written.source.clone(),
            Self::Whole(capture) => capture.pattern(spelling),
            Self::Fields(tag, [first, second]) => {
                format!(r#"{{"c": {tag}, "a": {}, "b": {}}}"#, first.pattern(spelling), second.pattern(spelling))
            }
            Self::Elements(tag, [first, second]) => {
                format!("[{tag}, {}, {}]", first.pattern(spelling), second.pattern(spelling))
            }
        }
    }

    fn example(&self, rng: &mut Rng) -> Value {
        match self {
            Self::Nothing | Self::Fixed(_) => dov_random::value(rng, 1),
            Self::Seeded(_, value) => value.clone(),
            Self::Whole(capture) => capture.example(rng),
            Self::Fields(tag, [first, second]) if second.may_be_absent && rng.u8(..3) == 0 => {
                json!({"c": tag, "a": first.example(rng)})
            }
            Self::Fields(tag, [first, second]) => json!({"c": tag, "a": first.example(rng), "b": second.example(rng)}),
            Self::Elements(tag, [first, second]) => json!([tag, first.example(rng), second.example(rng)]),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Rule {
    /// One for each argument.
    pub(crate) parts: Vec<(&'static Argument, Part)>,
    /// If this is false, the handler has no `pattern =`, and only its parameter types decide what it matches.
    pub(crate) has_pattern: bool,
    /// Whether it has an `if`, which the test can switch off.
    pub(crate) has_condition: bool,
    /// Whether this is one of the rules of the plan's ending, which together cover every value.
    pub(crate) is_ending: bool,
    pub(crate) priority: i32,
}

impl Rule {
    pub(crate) fn new(parts: Vec<(&'static Argument, Part)>) -> Self {
        Self { parts, has_pattern: true, has_condition: false, is_ending: false, priority: 0 }
    }

    pub(crate) fn captures(&self) -> impl Iterator<Item = &Capture> {
        self.parts.iter().flat_map(|(_, part)| part.captures())
    }

    /// Its pattern for the arguments.
    pub(crate) fn pattern(&self, spelling: Spelling) -> String {
        let mut each: Vec<String> =
            self.parts.iter().map(|(argument, part)| part.pattern(argument, spelling)).collect();
        if let [_, .., (_, Part::Nothing)] = self.parts[..] {
            each.pop();
            each.push("..".to_owned());
        }
        format!("({})", each.join(", "))
    }

    /// Its pattern for the input, within what the types of the arguments allow.
    pub(crate) fn input_pattern(&self, spelling: Spelling) -> String {
        let field = |(argument, part): &(&Argument, Part)| {
            format!("{:?}: ({}) & {},", argument.name, part.pattern(argument, spelling), argument.domain)
        };
        format!("{{{}}}", self.parts.iter().map(field).collect::<String>())
    }

    /// An input that the rule is likely to match.
    pub(crate) fn example(&self, rng: &mut Rng) -> Value {
        let mut input = json!({});
        for (argument, part) in &self.parts {
            let value = if argument.is_body() { part.example(rng) } else { one_of(rng, argument.examples) };
            if argument.is_body() || !value.is_null() {
                input[argument.name] = value;
            }
        }
        input
    }
}
