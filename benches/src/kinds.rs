//! Tables in which every rule makes one kind of test, each with a word of its own.

use serde_json::{Value, json};

/// One kind of test on the key `"key"`.
pub struct TestKind {
    pub name: &'static str,
    /// The test of the rule with this word, in dov's language.
    pub dov: fn(&Word) -> String,
    /// The same test for quamina.
    pub quamina: fn(&Word) -> Value,
    /// A value that passes only that test.
    pub value: fn(&Word) -> Value,
}

/// What sets a rule apart from the others.
pub struct Word {
    /// Five letters.
    pub text: String,
    /// The first three numbers of an IP address.
    pub network: String,
}

impl Word {
    pub fn of(rule: usize) -> Self {
        // A large multiplier with no factor in common with 26 scatters the words and keeps them distinct.
        let scattered = rule * 7_368_787 % 26_usize.pow(5);
        let text = (0..5).map(|place| char::from(b'a' + (scattered / 26_usize.pow(place) % 26) as u8)).collect();
        Self { text, network: format!("{}.{}.{}", 10 + rule / 65_536, rule / 256 % 256, rule % 256) }
    }
}

/// An event of about 100 bytes with this value under `"key"`.
pub fn event(rule: usize, value: &Value) -> String {
    format!(r#"{{"id":{rule},"key":{value},"source":"shop.orders","time":1700000000,"test":false}}"#)
}

pub const KINDS: [TestKind; 10] = [
    TestKind {
        name: "a literal",
        dov: |word| format!(r#""{}""#, word.text),
        quamina: |word| json!([word.text]),
        value: |word| json!(word.text),
    },
    TestKind {
        name: "prefix",
        dov: |word| format!(r#"prefix("{}/")"#, word.text),
        quamina: |word| json!([{"prefix": format!("{}/", word.text)}]),
        value: |word| json!(format!("{}/cart", word.text)),
    },
    TestKind {
        name: "suffix",
        dov: |word| format!(r#"suffix("@{}.org")"#, word.text),
        quamina: |word| json!([{"suffix": format!("@{}.org", word.text)}]),
        value: |word| json!(format!("someone@{}.org", word.text)),
    },
    TestKind {
        name: "ignore_case",
        dov: |word| format!(r#"ignore_case("Id{}")"#, word.text),
        quamina: |word| json!([{"equals-ignore-case": format!("Id{}", word.text)}]),
        value: |word| json!(format!("ID{}", word.text.to_uppercase())),
    },
    TestKind {
        name: "substring",
        dov: |word| format!(r#"substring("E{}:")"#, word.text),
        quamina: |word| json!([{"wildcard": format!("*E{}:*", word.text)}]),
        value: |word| json!(format!("failed with E{}: disk full", word.text)),
    },
    TestKind {
        name: "glob",
        dov: |word| format!(r#"glob("logs/*/{}/*.gz")"#, word.text),
        quamina: |word| json!([{"wildcard": format!("logs/*/{}/*.gz", word.text)}]),
        value: |word| json!(format!("logs/2026/{}/part-1.gz", word.text)),
    },
    TestKind {
        name: "regex",
        dov: |word| format!(r#"regex("^[a-z]+-{}-[0-9]+$")"#, word.text),
        quamina: |word| json!([{"regexp": format!("[a-z]+-{}-[0-9]+", word.text)}]),
        value: |word| json!(format!("host-{}-1234", word.text)),
    },
    TestKind {
        name: "cidr",
        dov: |word| format!(r#"cidr("{}.0/24")"#, word.network),
        quamina: |word| json!([{"cidr": format!("{}.0/24", word.network)}]),
        value: |word| json!(format!("{}.77", word.network)),
    },
    TestKind {
        name: "contains a string",
        dov: |word| format!(r#"contains("{}")"#, word.text),
        quamina: |word| json!([word.text]),
        value: |word| json!(["new", word.text, "paid"]),
    },
    TestKind {
        name: "contains an object",
        dov: |word| format!(r#"contains({{"op": "put", "bucket": "{}"}})"#, word.text),
        quamina: |word| json!({"op": ["put"], "bucket": [word.text]}),
        value: |word| json!([{"op": "get", "bucket": "tmp"}, {"op": "put", "bucket": word.text}]),
    },
];

/// One operator of EventBridge. From a rule's word and index, `pattern` makes the rule's pattern, and `value` makes a
/// value that only this rule matches.
pub struct Operator {
    pub name: &'static str,
    pub pattern: fn(&Word, usize) -> Value,
    pub value: fn(&Word, usize) -> Value,
}

/// The operators that quamina has too. An operator that most values pass is paired with a literal, as in real rules.
pub const OPERATORS: [Operator; 10] = [
    Operator { name: "a literal", pattern: |word, _| json!([word.text]), value: |word, _| json!(word.text) },
    Operator { name: "prefix", pattern: |word, _| (KINDS[1].quamina)(word), value: |word, _| (KINDS[1].value)(word) },
    Operator { name: "suffix", pattern: |word, _| (KINDS[2].quamina)(word), value: |word, _| (KINDS[2].value)(word) },
    Operator {
        name: "equals-ignore-case",
        pattern: |word, _| (KINDS[3].quamina)(word),
        value: |word, _| (KINDS[3].value)(word),
    },
    Operator { name: "wildcard", pattern: |word, _| (KINDS[5].quamina)(word), value: |word, _| (KINDS[5].value)(word) },
    Operator { name: "cidr", pattern: |word, _| (KINDS[7].quamina)(word), value: |word, _| (KINDS[7].value)(word) },
    Operator {
        name: "numeric",
        pattern: |_, rule| json!([{"numeric": [">", 10 * rule, "<=", 10 * rule + 10]}]),
        value: |_, rule| json!(10 * rule + 3),
    },
    Operator {
        name: "exists: true",
        pattern: |word, _| json!({&word.text: [{"exists": true}]}),
        value: |word, _| json!({&word.text: 1}),
    },
    Operator {
        name: "exists: false",
        pattern: |word, _| json!({"name": [word.text], "error": [{"exists": false}]}),
        value: |word, _| json!({"name": word.text}),
    },
    Operator {
        name: "anything-but",
        pattern: |word, _| json!({"name": [word.text], "state": [{"anything-but": ["failed", word.text]}]}),
        value: |word, _| json!({"name": word.text, "state": "done"}),
    },
];
