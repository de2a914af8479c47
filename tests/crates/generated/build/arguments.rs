//! The arguments that a table can match.

/// One matched parameter of a dispatcher.
#[derive(Clone, Copy)]
pub(crate) struct Argument {
    pub(crate) name: &'static str,
    pub(crate) ty: &'static str,
    /// A pattern for every value that it can have.
    pub(crate) domain: &'static str,
    /// Patterns that match only some of its values.
    pub(crate) tests: &'static [&'static str],
    /// The types as which a handler can take it.
    pub(crate) types: &'static [&'static str],
    /// A JSON array, in which `null` stands for `None`.
    pub(crate) examples: &'static str,
}

impl Argument {
    pub(crate) fn is_body(&self) -> bool {
        self.name == BODY.name
    }

    pub(crate) fn is_optional(&self) -> bool {
        self.ty.starts_with("Option")
    }
}

/// The argument that can also be passed as JSON text. Its patterns and values are seeded.
pub(crate) const BODY: Argument =
    Argument { name: "body", ty: "&Value", domain: "_", tests: &[], types: &[], examples: "[]" };

pub(crate) const KIND: Argument = Argument {
    name: "kind",
    ty: "&str",
    domain: "str",
    tests: &["_", r#""a""#, r#"("ab" | "b")"#, r#"prefix("a")"#, r#"!"a""#],
    types: &["&str", "String"],
    examples: r#"["a", "a", "ab", "b", ""]"#,
};

pub(crate) const OPTIONAL_KIND: Argument = Argument {
    ty: "Option<&str>",
    domain: "(str | absent)",
    tests: &["_", "absent", r#""a""#, r#"(absent | prefix("a"))"#, r#"!"b""#],
    examples: r#"[null, null, "a", "a", "ab", "b"]"#,
    ..KIND
};

pub(crate) const COUNT: Argument = Argument {
    name: "count",
    ty: "i64",
    domain: "i64",
    tests: &["_", "u8", "(1..)", "(2.0 | -1)", "!0"],
    types: &["u8", "i8", "u16", "u64", "i64", "f64"],
    examples: "[0, 2, 2, -1, 200, 256, 9007199254740993]",
};

pub(crate) const OPTIONAL_COUNT: Argument = Argument {
    ty: "Option<i64>",
    domain: "(i64 | absent)",
    tests: &["_", "absent", "u8", "(absent | 1..)", "!0"],
    examples: "[null, null, 0, 2, -1, 200, 256]",
    ..COUNT
};

pub(crate) const OPTIONAL_RATIO: Argument = Argument {
    name: "ratio",
    ty: "Option<f64>",
    // JSON has `null` for a NaN.
    domain: "(f64 | null | absent)",
    tests: &["absent", "float", "(absent | 2)", "(0.5..)"],
    types: &["f64"],
    examples: "[null, null, 2.0, 0.5, -2.5]",
};

pub(crate) const FLAG: Argument = Argument {
    name: "flag",
    ty: "bool",
    domain: "bool",
    tests: &["true", "!true", "bool"],
    types: &["bool"],
    examples: "[true, false]",
};
