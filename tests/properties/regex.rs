//! Regexes against the plain engine. dov compiles a smaller program, and looks a regex up by its literal text.

use dov::{Example, PatternParser, Registry, Value};
use dov_random::seeds;
use fastrand::Rng;
use regex_automata::meta::Regex;

const CHARACTERS: [char; 14] = ['a', 'B', 'k', '1', ' ', '_', 'é', 'É', 'ª', '\u{80}', 'K', '٣', '中', '😀'];

fn source(rng: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 16] = [
        r"\w",
        r"\W",
        r"\d",
        r"\pL",
        r"\p{Lu}",
        r"[\w&&[^é]]",
        "[^a]",
        ".",
        "a",
        "k",
        "é",
        "中",
        "ab",
        "(?i:ké)",
        "[à-ÿ]",
        r"\s",
    ];
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        0 => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
        1 | 2 => source(rng, depth - 1) + &source(rng, depth - 1),
        3 => format!("({}|{})", source(rng, depth - 1), source(rng, depth - 1)),
        _ => format!("({}){}", source(rng, depth - 1), ["*", "+", "?", "{2}"][rng.usize(..4)]),
    }
}

#[test]
fn a_regex_matches_what_the_plain_engine_finds() {
    let mut verdicts = [0; 2];
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let (start, end) = (["", "^", r"\b", "(?i)", "(?i)^"][rng.usize(..5)], ["", "$", r"\B"][rng.usize(..3)]);
        let source = format!("{start}{}{end}", source(rng, 3));
        let engine = Regex::new(&source).unwrap();
        let parser = if seed % 2 == 0 { PatternParser::new() } else { PatternParser::new().memory_limit(1 << 20) };
        let pattern = parser.parse(&format!("regex({})", Value::from(&*source))).unwrap();
        match pattern.example() {
            Example::Found(value) => assert!(engine.is_match(value.as_str().unwrap()), "{source} on {value}"),
            other => assert!(other == Example::Unknown && (start == r"\b" || end == r"\B"), "{other:?} for {source}"),
        }
        let rules = Registry::from_iter([(pattern, ())]);
        for _ in 0..100 {
            let text: String = (0..rng.usize(..5)).map(|_| CHARACTERS[rng.usize(..CHARACTERS.len())]).collect();
            let expected = engine.is_match(&text);
            assert_eq!(rules.find(&text.as_str().into()).is_some(), expected, "{source} on {text:?}");
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 1500), "{verdicts:?}");
}
