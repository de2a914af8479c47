//! `dispatch_on_value!(match ..)`

use dov::{Value, dispatch_on_value, json};

#[test]
fn the_first_matching_arm_wins() {
    let describe = |event: Value| {
        dispatch_on_value!(match &event {
            {"action": "opened", "issue": {"number": n @ u64}} if n > 10 => format!("issue {n}"),
            [any_a, "b", 3, [3, "d", any_a]] => format!("twice {any_a}"),
            {"action": "opened"} => "opened".to_owned(),
            _ => String::new(),
        })
    };
    assert_eq!(describe(json!({"action": "opened", "issue": {"number": 11}})), "issue 11");
    assert_eq!(describe(json!({"action": "opened", "issue": {"number": 10}})), "opened");
    assert_eq!(describe(json!([7, "b", 3, [3, "d", 7]])), "twice 7");
    assert_eq!(describe(json!(null)), "");
}

#[test]
fn a_guarded_literal_does_not_let_a_later_one_pass_a_wildcard() {
    let pick = |value: Value| {
        dispatch_on_value!(match value {
            [4, _] if false => 0,
            [_, 1] => 1,
            [4, _] => 2,
            _ => 3,
        })
    };
    assert_eq!([json!([4, 1]), json!([4, 2])].map(pick), [1, 2]);
}

#[test]
fn control_flow_in_arms_is_the_callers() {
    fn sum(values: &[Value]) -> Result<i64, std::num::ParseIntError> {
        let mut total = 0;
        for value in values {
            total += dispatch_on_value!(match value {
                n @ i64 => n,
                "stop" => break,
                text @ str => text.parse()?,
                null => continue,
                _ => return Ok(-1),
            });
        }
        Ok(total)
    }
    assert_eq!(sum(&[json!(1), json!(null), json!("2"), json!("stop"), json!(4)]), Ok(3));
    assert_eq!(sum(&[json!([])]), Ok(-1));
    assert!(sum(&[json!("x")]).is_err());
}

#[test]
fn bodies_may_be_blocks_with_or_without_commas() {
    let pick = |value: Value| {
        dispatch_on_value!(match value {
            [1] => { 1 }
            [2] => if value[0] == 2 { 2 } else { 0 }
            ..0 => { 3 }
            {"k": 1} => std::collections::HashMap::<u8, u8>::new().len() + 4,
            (1, 2) => { [5] }.map(|five| five)[0],
            _ => match value.as_u64() { Some(0) => 6, _ => 0 }
        })
    };
    assert_eq!(
        [json!([1]), json!([2]), json!(-1), json!({"k": 1}), json!([1, 2]), json!(0)].map(pick),
        [1, 2, 3, 4, 5, 6]
    );
}

#[test]
fn strict_match_refuses_other_keys_at_every_depth() {
    let pick = |value: Value| dispatch_on_value!(strict match value { {"a": {"b": 1}} => 0, {"a": {"b": 1, "c": _}} => 1, _ => 2 });
    assert_eq!(
        [json!({"a": {"b": 1}}), json!({"a": {"b": 1, "c": 2}}), json!({"a": {"b": 1}, "z": 0})].map(pick),
        [0, 1, 2]
    );
}

#[test]
fn several_arguments_of_several_types() {
    let pick = |kind: String, attempt: Option<u8>, body: &Value| {
        dispatch_on_value!(match (kind, attempt, body) {
            ("ping", absent, _) => "first ping".to_owned(),
            (prefix("p"), n @ u8 & 3.., {"id": id @ str}) => format!("{id} gave up after {n}"),
            (other @ _, attempt @ (absent | u8), _) => format!("{other} {attempt:?}"),
            _ => unreachable!(),
        })
    };
    assert_eq!(pick("ping".into(), None, &json!({})), "first ping");
    assert_eq!(pick("push".into(), Some(3), &json!({"id": "x"})), "x gave up after 3");
    assert_eq!(pick("ping".into(), Some(1), &json!({})), r#""ping" Some(1)"#);
}

#[test]
fn arms_that_cover_every_value_need_no_default() {
    let sign = |value: Value| dispatch_on_value!(match value { ..0 => -1, 0 => 0, 0.. => 1, !number => 9 });
    assert_eq!([json!(-0.5), json!(0.0), json!(3), json!("3")].map(sign), [-1, 0, 1, 9]);
    let given = |key: Option<&Value>| {
        dispatch_on_value!(match ("a", key) {
            (_, absent) => false,
            (_, _) => true,
        })
    };
    assert_eq!([None, Some(&Value::Null)].map(given), [false, true]);
}

#[test]
fn captures_borrow_from_the_value_and_not_from_the_match() {
    fn payload<'a>(kind: &str, event: &'a Value) -> &'a Value {
        dispatch_on_value!(match (kind, event) { ("wrapped", {"data": data @ _}) => data, (_, whole @ _) => whole })
    }
    let mut event = json!({"data": 1});
    assert_eq!((payload("wrapped", &event), payload("plain", &event)), (&json!(1), &event));
    dispatch_on_value!(match event { {"data": n @ i64} => event["data"] = json!(n + 1), _ => {} });
    assert_eq!(event, json!({"data": 2}));
}

#[test]
fn guards_use_local_variables_and_stop_at_the_winner() {
    let (limit, mut seen) = (String::from("m"), Vec::new());
    let winner = dispatch_on_value!(match json!({"name": "m", "n": 5}) {
        {"n": |n: u8| { seen.push(n); false }} => 0,
        {"n": |_text: &str| unreachable!("a number is no string")} => 1,
        {"name": eq(limit)} if { seen.push(1); true } => 2,
        {"n": |_| unreachable!("this comes after the winner")} => 3,
        _ => 4,
    });
    assert_eq!((winner, seen), (2, vec![5, 1]));
}

#[test]
fn order_can_be_by_specificity() {
    let pick =
        |value: Value| dispatch_on_value!(#[dov(order = specific)] match value { _ => 0, list => 1, list[int] => 2 });
    assert_eq!([json!(1), json!(["a"]), json!([1])].map(pick), [0, 1, 2]);
}
