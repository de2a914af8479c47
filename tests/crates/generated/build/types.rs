//! The types as which a handler can take a value.

/// Types of one family share values, so that a value which one type rejects may fit another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Number,
    Text,
    Sequence,
    Other,
}

/// The type of a parameter.
pub(crate) struct Type {
    pub(crate) family: Family,
    pub(crate) name: &'static str,
    /// A pattern for the values that fit, as precise as dov's own knowledge of the type.
    pub(crate) pattern: &'static str,
    /// A JSON array of values that fit, and then of a few that nearly do.
    pub(crate) examples: &'static str,
}

impl Type {
    /// What serde_json builds for it.
    pub(crate) fn owned(&self) -> String {
        match self.name.strip_prefix("&[").and_then(|slice| slice.strip_suffix(']')) {
            Some(element) => format!("Vec<{element}>"),
            None => self.name.replace("&str", "String").replace('&', ""),
        }
    }

    /// The type as it is written inside an `Option` or a `Vec`. A reference to a built value becomes the owned type.
    pub(crate) fn nested(&self) -> String {
        if matches!(self.name, "&[i64]" | "&Point") { self.owned() } else { self.name.to_owned() }
    }

    /// A type that takes every value of its family, except `null`.
    pub(crate) fn widest(&self) -> &'static Self {
        let name = match self.family {
            Family::Number => "f64",
            Family::Text => "&str",
            Family::Sequence => "&[Value]",
            Family::Other => "&Value",
        };
        TYPES.iter().find(|ty| ty.name == name).expect("it is listed")
    }

    /// A pattern that only some of its values match.
    pub(crate) fn test(&self) -> &'static str {
        match self.family {
            Family::Number => "(1..)",
            Family::Text => r#"prefix("a")"#,
            Family::Sequence => "[_, ..]",
            Family::Other => "!false",
        }
    }
}

const fn number(name: &'static str, pattern: &'static str, examples: &'static str) -> Type {
    Type { family: Family::Number, name, pattern, examples }
}

const fn text(name: &'static str, pattern: &'static str, examples: &'static str) -> Type {
    Type { family: Family::Text, name, pattern, examples }
}

const fn sequence(name: &'static str, pattern: &'static str, examples: &'static str) -> Type {
    Type { family: Family::Sequence, name, pattern, examples }
}

const fn other(name: &'static str, pattern: &'static str, examples: &'static str) -> Type {
    Type { family: Family::Other, name, pattern, examples }
}

const STRINGS: &str = r#"["a", "ab", "a\n\"é😀", "b", "", null, 1]"#;
const POINTS: &str = r#"[{"a": 1}, {"a": 255, "b": "x"}, {"a": 2, "c": 0}, [3, null], {"a": 256}, {"b": "x"}]"#;

pub(crate) const TYPES: &[Type] = &[
    number("u8", "u8", "[0, 2, 255, 256, -1, 2.0]"),
    number("u16", "u16", "[2, 256, 65535, 65536, -1]"),
    number("u32", "u32", "[2, 65536, 4294967295, 4294967296, -1]"),
    number("u64", "u64", "[2, 9007199254740993, 18446744073709551615, -1, 2.0]"),
    number("i8", "i8", "[2, -128, 127, -129, 128]"),
    number("i16", "i16", "[2, -32768, 32767, -32769, 32768]"),
    number("i32", "i32", "[2, -2147483648, 2147483647, -2147483649, 2147483648]"),
    number("i64", "i64", "[2, -9223372036854775808, 9223372036854775807, 9223372036854775808, 2.5]"),
    number("i128", "int", "[2, -9223372036854775808, 18446744073709551615, 2.0]"),
    number("f64", "f64", r#"[2, 2.5, -0.5, 1e300, 9007199254740993, "2"]"#),
    number("Option<u8>", "(u8 | null)", "[null, null, null, 2, 255, 256]"),
    text("&str", "str", STRINGS),
    text("String", "str", STRINGS),
    text("Option<&str>", "(str | null)", r#"[null, null, "a", "a\n", "b", 1]"#),
    sequence("&[Value]", "list", r#"[[], [1, "a"], [[null]], {}]"#),
    sequence("&[i64]", "list[i64]", "[[], [1, -2], [256], [1, 2.0]]"),
    sequence("Vec<u8>", "list[u8]", "[[], [1, 2], [255], [1, 256]]"),
    sequence("Vec<&str>", "list[str]", r#"[[], ["a", "é\n"], ["b"], ["a", 1]]"#),
    sequence("Vec<Option<f64>>", "list[f64 | null]", r#"[[1, null], [2.5], [null, "a"]]"#),
    sequence("Vec<Point>", "(list & is::<Vec<Point>>)", r#"[[], [{"a": 1}, {"a": 2, "b": "x"}], [{"a": 1}, {}]]"#),
    sequence("(u8, &str)", "[u8, str]", r#"[[1, "a"], [255, "é\n"], [2, ""], [256, "a"], [1, "a", 2]]"#),
    sequence("(f64, Vec<i8>)", "[f64, list[i8]]", "[[1, []], [2.5, [1, -2]], [0, [3]], [1, [128]], [1]]"),
    other("bool", "bool", "[true, true, false, 1, null]"),
    other("&Value", "_", r#"[null, 2.0, "a", [1, {"b": 2}], {"b": 1, "a": []}]"#),
    other("Value", "_", r#"[null, 2.0, "a", [1, {"b": 2}], {"b": 1, "a": []}]"#),
    other("BTreeMap<String, u8>", "dict[str, u8]", r#"[{}, {"a": 1}, {"b": 2, "a": 255}, {"a": 1, "b": 256}]"#),
    other("HashMap<&str, Vec<bool>>", "dict[str, list[bool]]", r#"[{}, {"é\n": [true], "a": []}, {"a": [1]}]"#),
    other("Point", "is::<Point>", POINTS),
    other("&Point", "is::<Point>", POINTS),
];
