//! Each kind of test beside quamina, in both of its build modes, at 100 rules and at 10,000.

use std::time::{Duration, Instant};

use dov_benches::kinds::{KINDS, TestKind, Word, event};
use dov_benches::{quamina_winner, registry_of};
use fastrand::Rng;
use quamina::{MatcherBuildMode, Quamina, QuaminaBuilder};
use serde_json::json;

use crate::suite::{Suite, contender};

/// quamina takes hours to build some large tables. The report has no quamina row for such a table.
const MOST_TIME_TO_BUILD: Duration = Duration::from_secs(10);

/// quamina with these patterns in each of its modes, unless it cannot add them in time.
pub fn quaminas(patterns: &[String]) -> Vec<(&'static str, Quamina<usize>)> {
    let in_mode = |(name, mode): (&'static str, MatcherBuildMode)| {
        let mut rules = QuaminaBuilder::new().with_arena_byte_budget(2 << 30).build().unwrap();
        rules.set_matcher_build_mode(mode);
        let start = Instant::now();
        for (index, pattern) in patterns.iter().enumerate() {
            rules.add_pattern(index, pattern).ok().filter(|()| start.elapsed() < MOST_TIME_TO_BUILD)?;
        }
        Some((name, rules))
    };
    let modes = [("for comfort", MatcherBuildMode::BuiltForComfort), ("for speed", MatcherBuildMode::BuiltForSpeed)];
    modes.into_iter().map_while(in_mode).collect()
}

/// How many of `texts` to time. Some of quamina's tables are so slow that all of them would take minutes.
pub fn affordable<A>(texts: &[String], answer: impl Fn(&String) -> A) -> usize {
    // The first lookup finishes building the table.
    answer(&texts[0]);
    let start = Instant::now();
    let is_in_time = |_: &A| start.elapsed() < Duration::from_millis(60);
    texts.iter().map(answer).take_while(is_in_time).count().max(20)
}

/// The rules cycle through `kinds`. One set of events is drawn from all rules, and another from only 100 rules.
fn compare(suite: &mut Suite, kinds: &[TestKind]) {
    let kind = |rule: usize| &kinds[rule % kinds.len()];
    let events = |count: usize, in_use: usize| -> (Vec<String>, Vec<Option<usize>>) {
        let rng = &mut Rng::with_seed(0);
        let rules = rng.choose_multiple(0..count, in_use);
        let hits = (0..5000).map(|_| rules[rng.usize(..in_use)]);
        hits.map(|rule| (event(rule, &(kind(rule).value)(&Word::of(rule))), Some(rule))).unzip()
    };
    let tables = [100, suite.large(10_000)].map(|count| {
        let patterns = |write: &dyn Fn(&TestKind, &Word) -> String| -> Vec<String> {
            (0..count).map(|rule| write(kind(rule), &Word::of(rule))).collect()
        };
        let dov = registry_of(&patterns(&|kind, word| format!(r#"{{"key": {}}}"#, (kind.dov)(word))));
        let quaminas = quaminas(&patterns(&|kind, word| json!({"key": (kind.quamina)(word)}).to_string()));
        (count, dov, quaminas, events(count, count), events(count, 100))
    });
    let mut contenders = Vec::new();
    for (count, dov, quaminas, (texts, winners), (few_texts, few_winners)) in &tables {
        let find = |text: &String| dov.find_json(text).unwrap().map(|found| *found.item());
        contenders.push(contender(&format!("dov, {count} rules"), texts, winners, find));
        if *count > 100 {
            contenders.push(contender(&format!("dov, {count} rules, 100 in use"), few_texts, few_winners, find));
        }
        for (mode, quamina) in quaminas {
            let len = affordable(texts, |text| quamina_winner(quamina, text));
            let name = format!("quamina {mode}, {count} rules");
            contenders.push(contender(&name, &texts[..len], &winners[..len], |text| quamina_winner(quamina, text)));
        }
    }
    suite.compare(contenders);
}

pub fn run(suite: &mut Suite) {
    for kind in KINDS.chunks(1) {
        if suite.group(&format!("kind: {}", kind[0].name)) {
            compare(suite, kind);
        }
    }
    if suite.group("kind: all of them mixed") {
        compare(suite, &KINDS);
    }
}
