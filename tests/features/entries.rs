//! Patterns that stand one after another in a file.

use dov::PatternParser;

#[test]
fn an_entry_ends_with_its_line_unless_it_is_unfinished_or_wrapped() {
    for (text, pattern, rest) in [
        ("1\nb 2", "1", "\nb 2"),
        ("1 # one [\n\nb 2", "1", "\n\nb 2"),
        ("1 | // one\n\n# more\n2\nb 2", "1 | 2", "\nb 2"),
        ("1..=\n5\nb 2", "1..=5", "\nb 2"),
        ("[1,\n2]\nb 2", "[1, 2]", "\nb 2"),
        ("int\n# why\n& 1..\n  |null\n&more 2", "int & 1.. | null", "\n&more 2"),
        (r##""#[" | r#"("#"##, r##""#[" | "(""##, ""),
        ("\"a\n  | b\"\nc 1", r#""a\n  | b""#, "\nc 1"),
    ] {
        let (found, after) = PatternParser::new().parse_entry(text).unwrap();
        assert_eq!((found.to_string().as_str(), after), (pattern, rest));
    }
}

#[test]
fn a_mistake_is_placed_in_its_entry() {
    for (text, place) in [("\"a\nb \"c\"", (1, 1)), ("[1,\n\n# end\n", (1, 4)), ("[1,\n  2 3]\nb 1", (2, 5))] {
        let error = PatternParser::new().parse_entry(text).unwrap_err();
        assert_eq!((error.line(), error.column()), place, "{error}");
    }
    assert!(PatternParser::new().parse("1 # one").is_err());
}

#[test]
fn the_limits_apply_to_the_entry_and_not_to_the_file() {
    let file = format!("1\n{}", "b 2\n".repeat(500_000));
    assert!(PatternParser::new().memory_limit(16 << 10).parse_entry(&file).is_ok());
    for long in [format!("[{}]", "1,\n".repeat(400_000)), format!("[{}]", "1, ".repeat(400_000))] {
        assert!(PatternParser::new().parse_entry(&long).unwrap_err().message().contains("1 MiB"));
    }
}

#[test]
fn a_definition_is_an_entry_too() {
    let mut parser = PatternParser::new();
    assert_eq!(parser.define_entry("small =\n  1 | 2  # few\nnext").unwrap(), "\nnext");
    assert!(parser.define_entry("bad = nul").is_err());
    assert_eq!(parser.parse("small!()").unwrap().to_string(), "1 | 2");
}
