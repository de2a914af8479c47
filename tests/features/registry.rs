//! `Registry`, and the shape of its tree.

use dov::{Order, Pattern, Registry, json, pattern};

use crate::table;

#[test]
fn an_id_names_one_rule_for_ever() {
    let mut rules = Registry::new();
    let first = rules.add(pattern!(int), "first");
    assert_eq!(rules.remove(first), Some("first"));
    let (second, line) = (rules.add(pattern!(int), "second"), line!());
    assert_eq!(
        (rules.remove(first), rules.item(first), rules.item(second), rules.len()),
        (None, None, Some(&"second"), 1)
    );
    assert_eq!(Registry::from_iter([(pattern!(int), "other")]).remove(second), None);
    assert_eq!(rules.rule(second).map(|rule| (rule.file(), rule.line())), Some((file!(), line)));
}

#[test]
fn a_collected_rule_has_no_place() {
    let rules: Registry<()> = [(pattern!(int), ()), (pattern!(u8), ())].into_iter().collect();
    assert_eq!(rules.lint()[0].to_string(), "`u8` can never win: its values go to `int`");
}

#[test]
fn rules_share_their_tests() {
    let tree = table(&[r#"{"type": "a", "n": 1..5}"#, r#"{"type": "a" | "b"}"#, r#"[prefix("x"), .., !1]"#]).tree();
    let expected = r#"/type "a"
  => 2. `{"type": "a" | "b"}`
  /n 1..5
    => 1. `{"type": "a", "n": 1..5}`
/type "b"
  => 2. `{"type": "a" | "b"}`
/0 prefix("x")
  list of 2 or more
    /-1 _
      => 3. `[prefix("x"), .., !1]` ?
"#;
    assert_eq!(tree.to_string(), expected);
    let graph = tree.to_graphviz();
    assert!(
        graph.starts_with("digraph dov {") && graph.contains(r#"fork0 -> fork1 [label="/type \"a\""];"#),
        "{graph}"
    );
}

#[test]
fn the_tree_grows_with_the_rules_and_no_faster() {
    let size = |texts: Vec<String>| {
        table(&texts.iter().map(|text| &**text).collect::<Vec<_>>()).tree().to_string().lines().count()
    };
    assert_eq!(size((0..2000).map(|index| format!(r#"{{"a{index}": 1, "b{index}": 2}}"#)).collect()), 3 * 2000);
    let choices: Vec<String> = (0..64).map(|index| format!(r#""k{index}": 1 | 2"#)).collect();
    assert_eq!(size(vec![format!("{{{}}}", choices.join(", "))]), 46);
}

#[test]
fn many_rules_come_and_go_one_at_a_time() {
    let rule = |index: usize| {
        Pattern::object()
            .key("tenant", Pattern::value(index / 10))
            .key("type", Pattern::value(index % 10))
            .build()
            .unwrap()
    };
    let mut rules = Registry::new();
    let ids: Vec<_> = (0..20_000).map(|index| rules.add(rule(index), index)).collect();
    for (index, id) in ids.into_iter().enumerate() {
        let event = json!({"tenant": index / 10, "type": index % 10});
        assert_eq!(rules.find(&event).map(|found| *found.item()), Some(index));
        assert!(rules.remove(id).is_some() && rules.find(&event).is_none());
    }
    assert!(rules.is_empty());
}

#[test]
fn ever_narrower_rules_keep_finding_room_in_the_order() {
    let mut rules = Registry::new().order(Order::Specific);
    rules.extend((0..200).map(|least| (Pattern::range(least..).build().unwrap(), least)));
    assert!((0..200).all(|number| rules.find(&json!(number)).is_some_and(|found| *found.item() == number)));
}

/// Past a number of walks, a search collects the remaining rules at once.
#[test]
fn the_winner_is_found_behind_any_number_of_rules_that_decline() {
    let rules: Registry<u16> = (0..300).map(|own| (pattern!(|n: u16| n <= own), own)).collect();
    assert!((0..300).all(|n| rules.find(&json!(n)).is_some_and(|found| *found.item() == n)));
    assert!(rules.find(&json!(300)).is_none());
    assert!(rules.find_all(&json!(100)).iter().map(|found| *found.item()).eq(100..300));
}

#[test]
fn the_tree_shows_what_is_looked_up_and_what_is_tried_in_turn() {
    let texts = [
        r#"{"file": glob("logs/*/a/*.gz")}"#,
        r#"{"tags": contains(ignore_case("VIP"))}"#,
        r#"{"ip": cidr("10.0.0.0/8")}"#,
        r#"{"n": !1}"#,
    ];
    let expected = r#"/file prefix("logs/")
  /file suffix(".gz")
    /file substring("/a/")
      => 1. `{"file": glob("logs/*/a/*.gz")}` ?
/tags/* ignore_case("VIP")
  => 2. `{"tags": contains(ignore_case("VIP"))}`
/ip cidr("10.0.0.0/8")
  => 3. `{"ip": cidr("10.0.0.0/8")}`
/n _
  => 4. `{"n": !1}` ? (tried in turn)
"#;
    assert_eq!(table(&texts).tree().to_string(), expected);
}
