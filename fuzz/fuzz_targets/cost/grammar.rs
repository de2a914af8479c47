//! Turns the fuzzer's bytes into a template. Nearly every template is valid, so little time is spent on parse errors.

/// A capital letter in a production is replaced by one of that letter's productions. The first production of each
/// letter terminates soonest, and is used when the fuzzer's bytes run out.
#[rustfmt::skip]
const PRODUCTIONS: [(char, &[&str]); 9] = [
    // An event, and its rules.
    ('I', &["V\nP", "V\nP\nP", "V\n«P\n»", "V\n«P\n»P", "V\neventbridge(G)", "V\n«eventbridge(G)\n»", "V\nP\n«P\nP\n»"]),
    // The content of a string, a key, and a key that differs in each copy.
    ('S', &["a", "b", "#", "§", "SS", "«S»", "é", ".", r"\n", "aaaaaaaa"]),
    ('K', &[r#""a""#, r#""b""#, r#""a.b""#, r#""S""#, "N"]),
    ('N', &[r#""k#""#, r#""j#""#, r#""k#.a""#, r#""a.k#""#, r#""S#""#]),
    // A value.
    ('V', &[
        "1", "2", "#", "§", "null", r#""S""#, "[]", "[V]", "[V,V]", "[«V,»V]", "{K:V}", "{K:V,K:V}", "{«K:V,»K:V}",
        "«[»V«]»", r#"«{"a":»V«}»"#, r#"«{"a":[»V«]}»"#, r#""[«#,»1]""#, r#""{\"a\":#}""#, r#""10.0.0.#""#, "0.«1»1",
        r#""«YWFh»""#,
    ]),
    // A pattern.
    ('P', &[
        "1", "2", "#", "§", "_", "int", "str", "list", "null", r#""S""#, "(#..)", "(..#)", "any_a", "any_b", "(c# @ P)", "(x @ P)",
        "!P", "(P | P)", "(«P | »P)", "(P & P)", "(«P & »P)", "[P]", "[P, P]", "[«P, »P]", "[P, ..]", "[.., P]",
        "[P, rest @ ..]", "[P, P?]", "{K: P}", r#"{"a": P, "b": P}"#, "{K?: P}", "{K: P?}", "{K: absent}", r#"{«N: P, »"a": P}"#,
        r#"{«N: P?, »"a": P}"#, "exact({K: P})", r#"exact({«N: P, »"a": P})"#, "list[P]", "all_same(P)", "contains(P)",
        "dict[P, P]", "dict[str, P]", "json(P)", "eventbridge(G)", r#"prefix("S")"#, r#"suffix("S")"#, r#"substring("S")"#,
        r#"ignore_case("S")"#, r#"glob("«*S»*S")"#, r#"glob("*«S?»S*")"#, r#"cidr("10.0.0.0/8")"#, r#"regex("S.*S")"#,
        r#"regex("(«S|»b){9}")"#, "«[»P«]»", r#"«{"a": »P«}»"#, "«list[»P«]»", "«contains(»P«)»", "«(P | [»P«])»",
        r#"«{"b": P, "a": »P«}»"#, "«!»P", "anywhere(P)", "len(P)", "base64(P)", "«base64(»P«)»", r#"("S".."S~")"#, r#"("S"..)"#,
        r#"ignore_case(«substring("S") | »glob("S*S"))"#, r#"ignore_case(«!prefix("S") & »suffix("S"))"#, r#"{«"a".N: P, »"b"."a": P}"#,
        r#"{«"a".»"b": P}"#, r#"regex("(?i)S.*S")"#, r#"{«N | »"a": P}"#, r#"«{"b" | "a": »P«}»"#, "{K: P, rest @ ..}",
    ]),
    // An object of an EventBridge pattern, one of its members, and a check.
    ('G', &["{M}", "{M, M}", "{«M, »M}", r#"«{"a": »G«}»"#, r#"«{M, "$or": [G, »G«]}»"#]),
    ('M', &["K: [C]", "K: [«C, »C]", "K: G", r#""$or": [G, G]"#, r#""$or": [«G, »G]"#]),
    ('C', &[
        "1", "2", "#", r#""S""#, r#"{"exists": false}"#, r#"{"exists": true}"#, r#"{"anything-but": [«#, »1]}"#,
        r#"{"prefix": "S"}"#, r#"{"wildcard": "«*a»S"}"#, r#"{"numeric": [">", #]}"#, r#"{"equals-ignore-case": "S"}"#,
    ]),
];

pub fn template(choices: &[u8]) -> String {
    let mut text = String::new();
    write("I", &mut choices.iter().take(200), &mut text);
    text
}

fn write<'a>(production: &str, choices: &mut impl Iterator<Item = &'a u8>, text: &mut String) {
    for character in production.chars() {
        match PRODUCTIONS.iter().find(|(letter, _)| *letter == character) {
            Some((_, own)) => write(own[usize::from(*choices.next().unwrap_or(&0)) % own.len()], choices, text),
            None => text.push(character),
        }
    }
}
