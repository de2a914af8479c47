//! Pattern text: it prints as it parses, and no text makes the parser panic.

use dov::{Pattern, PatternParser};
use dov_random::{Dialect, Table, corrupted, named, seeds, spelled, value};
use fastrand::Rng;

use crate::parsed;

#[test]
fn the_tables_reach_every_construct() {
    let all: String =
        (0..200).flat_map(|seed| Table::new(seed, 12, Dialect::Text).rules).map(|rule| rule.text + "\n").collect();
    let constructs = r#"null true .. ..= @ exact( absent "?: any_a all_same( contains( | & ! prefix( suffix( substring( glob( ignore_case( cidr( json( eventbridge( $or list[ tuple[ dict[ float number bool u8 i64 f64 anywhere( len( base64( ignore_case(( ".. ..=" ".""#;
    for construct in constructs.split(' ').chain(cfg!(feature = "regex").then_some("regex(")).chain(["@ .."]) {
        assert!(all.contains(construct), "no pattern has `{construct}`");
    }
}

#[test]
fn a_pattern_parses_back_from_its_text() {
    for pattern in seeds(300).flat_map(|seed| parsed(&Table::new(seed, 8, Dialect::Text))) {
        assert_eq!(Pattern::parse(&pattern.to_string()).as_ref(), Ok(&pattern));
    }
}

#[test]
fn a_pattern_with_names_is_its_expansion() {
    let mut definition_count = 0;
    for seed in seeds(200) {
        let (rng, mut definitions) = (&mut Rng::with_seed(seed), Vec::new());
        let patterns = parsed(&Table::new(seed, 8, Dialect::Text));
        let texts: Vec<String> = patterns.iter().map(|pattern| named(rng, pattern, &mut definitions)).collect();
        let parser = definitions.iter().fold(PatternParser::new(), |parser, text| parser.define(text).expect(text));
        for (text, pattern) in texts.iter().zip(&patterns) {
            assert_eq!(parser.parse(text).as_ref(), Ok(pattern), "{text} with {definitions:#?}");
        }
        definition_count += definitions.len();
    }
    assert!(definition_count > 1000, "{definition_count}");
}

#[test]
fn json_text_is_a_pattern_that_matches_itself() {
    for seed in seeds(2000) {
        let rng = &mut Rng::with_seed(seed);
        let value = value(rng, 4);
        let text = spelled(rng, &value);
        match Pattern::parse(&text) {
            Ok(pattern) => assert!(pattern.matches_strict(&value), "{text}"),
            Err(error) => assert!(error.message().contains("stands twice"), "{text}: {error}"),
        }
    }
}

#[test]
fn broken_text_is_refused_at_a_place_in_it_or_parses_back() {
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        for rule in Table::new(seed, 8, Dialect::Text).rules {
            let text = String::from_utf8_lossy(&corrupted(rng, &rule.text)).into_owned();
            match Pattern::parse(&text) {
                Ok(pattern) => assert_eq!(Pattern::parse(&pattern.to_string()), Ok(pattern), "{text}"),
                Err(error) => {
                    let line = text.split('\n').nth(error.line() - 1).unwrap();
                    assert!((1..=line.chars().count() + 1).contains(&error.column()), "{text}: {error}");
                }
            }
        }
    }
}
