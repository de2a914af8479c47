//! The registry gives the naive matcher's answers.

use std::sync::{Arc, Mutex};

use dov::{Pattern, PatternBuilder, Registry, RuleId, RuleOptions, Value, json};
use dov_random::{Dialect, Table, message, seeds};
use fastrand::Rng;

use crate::{naive_matches, naive_winner, parsed};

/// Rules in order, each with its priority.
type Model = Vec<(i32, RuleId, Pattern)>;

fn assert_agrees(registry: &Registry<()>, model: &Model, value: &Value, rng: &mut Rng) {
    let matching = |strict| {
        model.iter().filter(move |(_, _, pattern)| naive_matches(pattern, value, strict)).map(|(_, id, _)| *id)
    };
    let open: Vec<RuleId> = matching(false).collect();
    let (winner, strict_winner) = (open.first().copied(), matching(true).next());
    let text = message(rng, value);
    let context = || format!("{text} in {registry:#?}");
    assert_eq!(registry.find(value).map(|found| found.id()), winner, "{}", context());
    assert_eq!(registry.find_strict(value).map(|found| found.id()), strict_winner, "{}", context());
    assert_eq!(registry.find_json(&text).unwrap().map(|found| found.id()), winner, "{}", context());
    assert_eq!(registry.find_json_strict(&text).unwrap().map(|found| found.id()), strict_winner, "{}", context());
    assert!(registry.find_all(value).iter().map(|found| found.id()).eq(open.clone()), "{}", context());
    assert!(registry.find_all_json(&text).unwrap().iter().map(|found| found.id()).eq(open), "{}", context());
}

pub fn add_and_remove(patterns: &[Pattern], values: &[Value], rng: &mut Rng) {
    let (mut registry, mut model) = (Registry::new(), Model::new());
    for step in 0..3 * patterns.len() {
        if step < 2 * patterns.len() && rng.u8(..4) > 0 {
            let (pattern, priority) = (patterns[rng.usize(..patterns.len())].clone(), i32::from(rng.i8(-9..=9) / 8));
            let id = registry.add_with(pattern.clone(), (), RuleOptions::new().priority(priority));
            model.insert(model.partition_point(|(other, ..)| *other >= priority), (priority, id, pattern));
        } else if !model.is_empty() {
            let (_, id, _) = model.remove(rng.usize(..model.len()));
            assert_eq!((registry.remove(id), registry.remove(id)), (Some(()), None));
        }
        // The naive matcher tries every rule, so a large table is asked after fewer of its steps.
        if rng.usize(..patterns.len()) < 40 {
            assert_agrees(&registry, &model, &values[rng.usize(..values.len())], rng);
        }
    }
}

#[test]
fn small_tables_across_adds_and_removes() {
    for seed in seeds(200) {
        let table = Table::new(seed, 12, Dialect::Text);
        add_and_remove(&parsed(&table), &table.values, &mut Rng::with_seed(seed));
    }
}

/// These are large enough for wide forks, split range nodes, and more paths than a walk remembers.
#[test]
fn large_tables_across_adds_and_removes() {
    let shapes: [fn(&mut Rng) -> String; 5] = [
        |rng| format!(r#"{{"k{}": {}}}"#, rng.u16(..400), rng.u8(..2)),
        |rng| format!(r#"{{"k{}": {{"k{}": _}}, "k{}": !0}}"#, rng.u8(..60), rng.u8(..3), rng.u8(60..120)),
        |rng| {
            format!(
                r#"{{"n": {}}}"#,
                [rng.u16(..500)].map(|start| format!("{start}..={}", start + rng.u16(..40))).concat()
            )
        },
        |rng| format!(r#"{{"s": prefix("{:b}")}}"#, rng.u16(2..900)),
        |rng| {
            [rng.u16(..512)]
                .map(|start| format!(r#"{{"day": "2026-12-{start:03}"..="2026-12-{:03}"}}"#, start + rng.u16(..40)))
                .concat()
        },
    ];
    for (seed, shape) in seeds(5).zip(shapes.iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let patterns: Vec<Pattern> = (0..300).map(|_| shape(rng).parse().unwrap()).collect();
        let values = (0..60).map(|_| {
            let mut value = json!({"n": rng.u16(..540), "s": format!("{:b}", rng.u16(..))});
            value["day"] = format!("2026-12-{:03}{}", rng.u16(..560), ["", "T"][rng.usize(..2)]).into();
            for _ in 0..[2, 20, 90][rng.usize(..3)] {
                let key_count = [120, 400][rng.usize(..2)];
                value[format!("k{}", rng.u16(..key_count))] =
                    [json!(0), json!(1), json!({"k0": 1, "k1": 1})][rng.usize(..3)].clone();
            }
            value
        });
        add_and_remove(&patterns, &values.collect::<Vec<_>>(), rng);
    }
}

/// Texts of two letters overlap in every way, and the odd letters fold to other lengths.
fn word(rng: &mut Rng, most_len: usize) -> String {
    let letters =
        if rng.u8(..4) == 0 { &["a", "b", "A", "ß", "SS", "ı", "İ", "\u{212a}", "k"][..] } else { &["a", "b"] };
    (0..rng.usize(..=most_len)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

fn text_test(rng: &mut Rng) -> String {
    let [first, second, third] = [7, 3, 3].map(|most_len| word(rng, most_len));
    match rng.u8(..if cfg!(feature = "regex") { 15 } else { 12 }) {
        0 => format!(r#""{first}""#),
        1 => format!(r#"prefix("{first}")"#),
        2 => format!(r#"suffix("{first}")"#),
        3 => format!(r#"substring("{first}{second}")"#),
        4 => format!(r#"ignore_case("{second}")"#),
        5 => format!(r#"glob("{second}{}{first}*{third}")"#, ["*", "?", ""][rng.usize(..3)]),
        6 => format!(r#"cidr("10.{}.0.0/{}")"#, 4 * rng.u8(..3), rng.u8(14..=32)),
        7 => format!(r#"cidr("::{}/{}")"#, 4 * rng.u8(..3), rng.u8(126..=128)),
        8 => format!(r#"ignore_case({}("{first}"))"#, ["prefix", "suffix"][rng.usize(..2)]),
        9 => format!(r#"ignore_case(substring("{first}{second}"))"#),
        10 => format!(r#"ignore_case(glob("{second}{}{first}*{third}"))"#, ["*", "?", ""][rng.usize(..3)]),
        11 => format!(r#""{second}"..="{second}{third}""#),
        _ => {
            let pieces =
                ["^", "$", ".", "(?i)", "(?m)", "[ab]", r"\b", "|", "(ab)+", "a*", "(?:ab|bb|a)", "(aab|bba)", "(b$)?"];
            let parts = (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())].to_owned() + &word(rng, 2));
            format!(r#"regex(r"{}{}")"#, parts.collect::<String>(), ["", "$"][rng.usize(..2)])
        }
    }
}

fn text_value(rng: &mut Rng) -> Value {
    match rng.u8(..12) {
        0 => format!("10.{}.0.{}", rng.u8(..12), rng.u8(..3)).into(),
        1 => format!("::{}", rng.u8(..10)).into(),
        2 => format!("{}\n{}", word(rng, 3), word(rng, 3)).into(),
        3 => rng.u8(..9).into(),
        kind => word(rng, if kind < 8 { 4 } else { 24 }).into(),
    }
}

fn choice(rng: &mut Rng) -> String {
    let option = |rng: &mut Rng| if rng.u8(..5) == 0 { format!("{}..9", rng.u8(..9)) } else { text_test(rng) };
    (0..[1, 2, 3, 9][rng.usize(..4)]).map(|_| option(rng)).collect::<Vec<_>>().join(" | ")
}

/// Each kind of index, the sets of several `|`s, and the paths inside arrays, in narrow forks and in wide ones.
#[test]
fn every_index_across_adds_and_removes() {
    let shapes: [fn(&mut Rng) -> String; 8] = [
        |rng| format!(r#"{{"s": {}}}"#, text_test(rng)),
        |rng| format!(r#"{{"s": {}, "t": {}, "u": {}}}"#, choice(rng), choice(rng), choice(rng)),
        |rng| format!(r#"anywhere({}) & {{"t": len({}..)}}"#, choice(rng), rng.u8(..9)),
        |rng| format!(r#"anywhere({{"k{}": {}, "in": len(1..)}})"#, rng.u8(..50), choice(rng)),
        |rng| format!(r#"{{"tags": contains({}) & contains({})}}"#, choice(rng), text_test(rng)),
        |rng| {
            format!(
                r#"{{"rows": contains({{"k{}": {}, "in": contains({})}})}}"#,
                rng.u8(..50),
                choice(rng),
                choice(rng)
            )
        },
        |rng| format!(r#"{{"rows": contains({{"k{}": {}}})}}"#, rng.u8(..50), text_test(rng)),
        |rng| {
            format!(
                r#"{{"rows": [{{"k{}": {}}}, {}]}}"#,
                rng.u8(..50),
                choice(rng),
                ["..", "_", r#".., {"k1": _}"#][rng.usize(..3)]
            )
        },
    ];
    for seed in seeds(9) {
        let rng = &mut Rng::with_seed(seed);
        // The last seed of each nine mixes the shapes.
        let shape =
            |rng: &mut Rng| shapes.get(seed as usize % 9).unwrap_or_else(|| &shapes[rng.usize(..shapes.len())])(rng);
        let patterns: Vec<Pattern> = (0..70).filter_map(|_| shape(rng).parse().ok()).collect();
        assert!(patterns.len() > 50);
        let texts = |rng: &mut Rng| (0..rng.usize(..5)).map(|_| text_value(rng)).collect::<Value>();
        let row = |rng: &mut Rng| {
            let mut row: Value =
                (0..[3, 70][rng.usize(..2)]).map(|_| (format!("k{}", rng.u8(..50)), text_value(rng))).collect();
            row["in"] = texts(rng);
            row
        };
        let values = (0..60).map(|_| {
            let rows: Value = (0..rng.usize(..4)).map(|_| row(rng)).collect();
            json!({"s": text_value(rng), "t": text_value(rng), "u": text_value(rng), "tags": texts(rng), "rows": rows})
        });
        add_and_remove(&patterns, &values.collect::<Vec<_>>(), rng);
    }
}

/// In a table a wrong answer can hide behind an earlier rule, so here each test stands alone.
#[test]
fn a_string_test_is_found_for_every_string_that_passes_it() {
    let mut pass_count = 0;
    for seed in seeds(700) {
        let rng = &mut Rng::with_seed(seed);
        let pattern: Pattern = text_test(rng).parse().unwrap();
        let registry = Registry::from_iter([(pattern.clone(), ())]);
        for value in (0..60).map(|_| text_value(rng)) {
            assert_eq!(registry.find(&value).is_some(), dov_naive::matches(&pattern, &value), "{pattern} on {value}");
            pass_count += usize::from(dov_naive::matches(&pattern, &value));
        }
    }
    assert!(pass_count > 1500, "only {pass_count} strings passed");
}

#[test]
fn no_guard_after_the_winner_is_called() {
    for seed in seeds(40) {
        let (table, calls) = (Table::new(seed, 40, Dialect::Text), Arc::new(Mutex::new(Vec::new())));
        let guarded = parsed(&table).into_iter().enumerate().map(|(index, pattern)| {
            let calls = Arc::clone(&calls);
            let guard = Pattern::guard(move |_| {
                calls.lock().unwrap().push(index);
                index % 7 == 6
            });
            ((guard & PatternBuilder::from(pattern)).build().unwrap(), index)
        });
        let (patterns, registry): (Vec<Pattern>, Registry<usize>) = guarded.map(|rule| (rule.0.clone(), rule)).unzip();
        for value in &table.values {
            let winner = naive_winner(&patterns, value, false);
            calls.lock().unwrap().clear();
            assert_eq!(registry.find(value).map(|found| *found.item()), winner);
            let calls = calls.lock().unwrap();
            assert!(
                calls.is_sorted_by(|left, right| left < right)
                    && calls.iter().all(|index| winner.is_none_or(|winner| *index <= winner)),
                "{calls:?}, {winner:?}"
            );
        }
    }
}

#[test]
fn captures_from_bytes_are_those_from_the_value() {
    let mut compared = 0;
    for seed in seeds(300) {
        let (table, rng) = (Table::new(seed, 6, Dialect::Text), &mut Rng::with_seed(seed));
        let registry: Registry<_> = parsed(&table).into_iter().zip(&table.rules).collect();
        for (value, found) in table.values.iter().filter_map(|value| Some((value, registry.find(value)?))) {
            let from_bytes = registry.find_json(message(rng, value)).unwrap().unwrap();
            for name in &found.item().captures {
                let captured = found.get::<Option<Value>>(name);
                assert!(captured.is_some(), "{name} of {found:?} in {value}");
                assert_eq!(from_bytes.get::<Option<Value>>(name), captured, "{name} of {found:?} in {value}");
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "only {compared} captures were compared");
}

#[test]
fn explain_names_the_winner_or_a_failure_of_every_rule() {
    for seed in seeds(300) {
        let table = Table::new(seed, 4, Dialect::Text);
        let patterns = parsed(&table);
        let registry: Registry<usize> = patterns.iter().cloned().zip(0..).collect();
        for (value, strict) in table.values.iter().flat_map(|value| [(value, false), (value, true)]) {
            let explanation = if strict { registry.explain_strict(value) } else { registry.explain(value) };
            let winner = naive_winner(&patterns, value, strict);
            assert_eq!(explanation.winner().and_then(|rule| registry.item(rule.id())).copied(), winner);
            assert_eq!(
                explanation.misses().len(),
                if winner.is_some() { 0 } else { patterns.len() },
                "{value}: {explanation} in {registry:#?}"
            );
            for miss in explanation.misses().iter().filter(|miss| !miss.rule().pattern().to_string().contains("json("))
            {
                assert_eq!(
                    value.pointer(miss.pointer()).is_none(),
                    miss.found() == dov::Kind::Absent,
                    "{value}: {miss}"
                );
            }
        }
    }
}
