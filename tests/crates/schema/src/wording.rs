//! A schema reads as a person would write it.

use dov::{Pattern, json, pattern};

use crate::plain;

#[test]
fn each_row_of_the_manual_is_what_dov_gives() {
    let page = include_str!("../../../../docs/schema.md").replace(r"\|", "|");
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.strip_suffix("` |")?.split_once("` | `"));
    let rows: Vec<(&str, &str)> = rows.collect();
    assert!(rows.len() > 15);
    for (pattern, schema) in rows {
        assert_eq!(
            plain(Pattern::parse(pattern).unwrap().schema()),
            schema.parse::<dov::Value>().unwrap(),
            "{pattern}"
        );
    }
}

#[test]
fn parts_are_merged_into_one_object() {
    let cases = [
        (pattern!(u8 & 1..10), json!({"type": "integer", "minimum": 1, "exclusiveMaximum": 10})),
        (pattern!("a" | 1 | null), json!({"type": ["string", "integer", "null"], "enum": ["a", 1, null]})),
        (pattern!(("a" | "b" | 1) & str), json!({"type": "string", "enum": ["a", "b"]})),
        (pattern!(prefix("a") | null), json!({"type": ["string", "null"], "pattern": "^a"})),
        (
            pattern!({"a": str} & {"a": len(1), "b": _}),
            json!({
                "type": "object",
                "properties": {"a": {"type": "string", "minLength": 1, "maxLength": 1}, "b": true},
                "required": ["a", "b"],
            }),
        ),
        (pattern!(_), json!({})),
        (pattern!(!|x: i64| x > 0), json!({})),
        (pattern!(eq(f64::NAN)), json!({"not": {}})),
    ];
    for (pattern, schema) in cases {
        assert_eq!(plain(pattern.schema()), schema, "{pattern}");
    }
}
