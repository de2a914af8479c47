//! On seeded templates: what is said while the parameters are unknown holds for all their values.

use dov::{PatternParser, Value, json};
use dov_random::seeds;
use fastrand::Rng;

use super::aws::Bus;
use super::mistake::FileText;
use super::router::Router;
use super::table::Rules;
use super::{Parameters, parse};
use crate::changes::search;
use crate::job::Verdict;

const TEXTS: [&str; 5] = ["a", "b", "aa", "a.b", "b*"];

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn either(rng: &mut Rng, make: &dyn Fn(&mut Rng) -> Value) -> Value {
    if rng.u8(..6) == 0 {
        json!({"Fn::If": [pick(rng, &["IsA", "NotA", "Both"]), make(rng), make(rng)]})
    } else {
        make(rng)
    }
}

fn text(rng: &mut Rng) -> Value {
    match rng.u8(..16) {
        0 => json!({"Ref": pick(rng, &["P", "Q", "Bucket"])}),
        1 => json!({"Fn::Sub": pick(rng, &["a${P}", "${Q}.b", "${P}*"])}),
        2 => json!({"Fn::Join": [".", ["a", {"Ref": "Q"}]]}),
        3 => json!({"Fn::FindInMap": ["Map", {"Ref": "P"}, "k"]}),
        _ => pick(rng, &TEXTS).into(),
    }
}

fn checks(rng: &mut Rng) -> Value {
    let check = |rng: &mut Rng| match rng.u8(..8) {
        0 => json!({"prefix": text(rng)}),
        1 => json!({"anything-but": [text(rng), text(rng)]}),
        2 => json!({"exists": rng.bool()}),
        _ => text(rng),
    };
    match rng.u8(..12) {
        0 => json!({"Fn::Split": [".", text(rng)]}),
        1 => json!([check(rng), {"Fn::If": ["IsA", {"Ref": "AWS::NoValue"}, check(rng)]}]),
        _ => (0..rng.u8(1..3)).map(|_| either(rng, &check)).collect(),
    }
}

fn pattern(rng: &mut Rng) -> Value {
    match rng.u8(..6) {
        0 => json!({"$or": [{"x": checks(rng)}, {"d": {"y": checks(rng)}}]}),
        1 => json!({"Fn::Sub": pick(rng, &[r#"{"x": ["b", "a${P}"]}"#, r#"{"d": {"y": [{"prefix": "${Q}"}]}}"#])}),
        2 => json!({"x": checks(rng), "d": {"y": checks(rng)}}),
        _ => json!({"x": checks(rng)}),
    }
}

/// One of the parts of a template, by its index.
fn part(rng: &mut Rng, index: usize) -> (String, Value) {
    let (pointer, value) = match index {
        0 => ("/Conditions/IsA", json!({"Fn::Equals": [{"Ref": "P"}, pick(rng, &["a", "b"])]})),
        1 => ("/Mappings/Map", json!({"a": {"k": pick(rng, &TEXTS)}, "b": {"k": "b"}})),
        2 => (
            "/Resources/Bucket",
            json!({"Type": "AWS::S3::Bucket", "Properties": {"BucketName": {"Fn::Sub": pick(rng, &["${Q}", "a${Q}"])}}}),
        ),
        _ => {
            let state = either(rng, &|rng| pick(rng, &["ENABLED", "ENABLED", "ENABLED", "DISABLED"]).into());
            let bus = either(rng, &|rng| if rng.u8(..4) == 0 { text(rng) } else { "a".into() });
            let properties = json!({"EventPattern": either(rng, &pattern), "State": state, "EventBusName": bus});
            let condition = (rng.u8(..5) == 0).then(|| pick(rng, &["IsA", "NotA", "Both"]));
            return (
                format!("/Resources/R{index}"),
                json!({"Type": "AWS::Events::Rule", "Condition": condition, "Properties": properties}),
            );
        }
    };
    (pointer.to_owned(), value)
}

fn set_part(rng: &mut Rng, template: &mut Value, index: usize) {
    let (pointer, value) = part(rng, index);
    let (section, key) = pointer[1..].split_once('/').unwrap();
    template[section][key] = value;
}

fn template(rng: &mut Rng) -> Value {
    let mut template = json!({
        "Parameters": {"P": {"Type": "String"}, "Q": {"Type": "String"}},
        "Conditions": {
            "NotA": {"Fn::Not": [{"Condition": "IsA"}]},
            "Both": {"Fn::And": [{"Condition": "IsA"}, {"Fn::Equals": [{"Ref": "Q"}, "b"]}]},
        },
    });
    (0..5).for_each(|index| set_part(rng, &mut template, index));
    template
}

fn read(template: &Value, parameters: &Parameters<'_>) -> Rules {
    let rules = parse(&FileText::new(&template.to_string()), "", &PatternParser::new(), parameters);
    assert!(rules.mistakes.is_empty(), "{:?}", rules.mistakes);
    rules
}

fn assignments() -> impl Iterator<Item = Parameters<'static>> {
    ["a", "b"].into_iter().flat_map(|p| ["a", "b", "a.b"].map(|q| Parameters::from([("P", p), ("Q", q)])))
}

/// For each event on the bus `a`: the rules that take it, and those that may.
fn routes(mut rules: Rules, events: &[String]) -> Vec<[Vec<String>; 2]> {
    rules.keep_on(&Bus::called("a"));
    let router = Router::new(rules, None);
    let route = |event: &String| {
        let mut names: [Vec<String>; 2] = Default::default();
        let verdict = router.route(event.as_bytes(), true, |routing| {
            names[0].extend(routing.taken.iter().map(|found| router.rules.rules[*found.item()].name.clone()));
            names[1].extend(routing.unsure.iter().map(|(rule, _)| rule.name.clone()));
            Verdict::Match
        });
        verdict.map(|_| names).unwrap()
    };
    events.iter().map(route).collect()
}

#[test]
fn an_answer_without_the_values_is_right_for_all_of_them() {
    let (mut sure_count, mut unsure_count) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let template = template(rng);
        let mut value = || {
            pick(rng, &[&TEXTS.map(Value::from)[..], &[json!("ab"), json!(["a", "b.b"]), json!({}), json!(1)]].concat())
        };
        let events: Vec<String> = (0..20).map(|_| json!({"x": value(), "d": {"y": value()}}).to_string()).collect();
        let unknown = routes(read(&template, &Parameters::new()), &events);
        for parameters in assignments() {
            for (([sure, unsure], [taken, left]), event) in
                unknown.iter().zip(routes(read(&template, &parameters), &events)).zip(&events)
            {
                let is_bounded = sure.iter().all(|name| taken.contains(name))
                    && taken.iter().all(|name| sure.contains(name) || unsure.contains(name));
                assert!(
                    is_bounded && left.is_empty(),
                    "{event}: {sure:?} and maybe {unsure:?}, but {taken:?} with {parameters:?} in {template:#}"
                );
                (sure_count, unsure_count) = (sure_count + sure.len(), unsure_count + unsure.len());
            }
        }
    }
    assert!(sure_count > 1000 && unsure_count > 1000, "{sure_count}, {unsure_count}");
}

#[test]
fn no_change_without_the_values_is_no_change_for_any_of_them() {
    let mut counts = [0, 0];
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let old = template(rng);
        let (mut new, edited) = (old.clone(), rng.usize(..4));
        set_part(rng, &mut new, edited);
        let is_proven = |new: &Value, parameters: &Parameters<'_>| {
            let findings = search(read(&old, parameters), read(new, parameters), false);
            findings.changes.is_empty() && findings.undecided.is_empty()
        };
        assert!(is_proven(&old, &Parameters::new()), "{old:#}");
        let has_proof = is_proven(&new, &Parameters::new());
        assert!(!has_proof || assignments().all(|parameters| is_proven(&new, &parameters)), "{old:#} became {new:#}");
        counts[usize::from(has_proof)] += usize::from(old != new);
    }
    assert!(counts.iter().all(|count| *count > 30), "{counts:?}");
}
