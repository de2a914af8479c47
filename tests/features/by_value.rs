//! What the guide of Python's dispatchonvalue shows.

use dov::{DispatchFailed, Pattern, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};

dispatch_on_value! { dispatcher Guide(a: &Value) -> i32; }

#[dispatch(pattern = [1, 2, 3])]
fn low(a: &Value) -> i32 {
    assert_eq!(*a, json!([1, 2, 3]));
    3
}

#[dispatch(pattern = [4, 5, 6])]
fn high(a: &Value) -> i32 {
    assert_eq!(*a, json!([4, 5, 6]));
    4
}

#[track_caller]
fn assert_sorts(pattern: Pattern, matching: &[Value], others: &[Value]) {
    let mut guide = Guide::new();
    guide.add(pattern, |_| 0);
    matching.iter().for_each(|value| assert_eq!(guide.dispatch(value), Ok(0), "{value}"));
    others.iter().for_each(|value| assert_eq!(guide.dispatch(value), Err(DispatchFailed.into()), "{value}"));
}

#[test]
fn a_value_goes_to_the_function_with_its_pattern() {
    assert_eq!(Guide::global().dispatch(&json!([1, 2, 3])), Ok(3));
    assert_eq!(Guide::global().dispatch(&json!([4, 5, 6])), Ok(4));
    assert_eq!(Guide::global().dispatch(&json!([7, 8, 9])), Err(DispatchFailed.into()));
    assert_eq!(Guide::global().dispatch(&json!([1, 2, 6])), Err(DispatchFailed.into()));
}

#[test]
fn patterns_nest() {
    let with = |last| json!({"one": 3, "animals": ["frog", "mouse", last]});
    assert_sorts(pattern!({"one": 3, "animals": ["frog", "mouse", 34]}), &[with(34)], &[with(35)]);
}

#[test]
fn closures_guard_a_place() {
    assert_sorts(
        pattern!([1, 2, |x: i64| 3 < x && x < 7, "hello"]),
        &[json!([1, 2, 4, "hello"])],
        &[json!([1, 2, 2, "hello"]), json!([1, 2, "4", "hello"])],
    );
    assert_sorts(pattern!(["a", 2, |x| x == "b" || x == "c"]), &[json!(["a", 2, "c"])], &[json!(["a", 2, "s"])]);
}

#[test]
fn a_wildcard_is_the_same_value_everywhere() {
    let with = |first, last| json!([first, "b", 3, [3, "d", last]]);
    assert_sorts(pattern!([any_a, "b", 3, [3, "d", any_a]]), &[with("c", "c"), with("f", "f")], &[with("c", "f")]);
    assert_sorts(pattern!([any_a, any_z, any_a, any_z]), &[json!([1, 2, 1.0, 2])], &[json!([0, 2, false, 2])]);
}

#[test]
fn all_same_looks_at_every_element() {
    assert_sorts(
        pattern!(["a", all_same(4)]),
        &[json!(["a", [4, 4, 4, 4, 4, 4, 4]]), json!(["a", []])],
        &[json!(["a", [4, 5]]), json!(["a", "4"])],
    );
    assert_sorts(
        pattern!(["a", all_same(any_a)]),
        &[json!(["a", [4, 4, 4, 4, 4, 4, 4]]), json!(["a", [5, 5, 5]])],
        &[json!(["a", [1, 2, 3]])],
    );
    let john = |age| json!({"name": "john", "age": age});
    assert_sorts(
        pattern!(all_same({"age": 32})),
        &[json!([john(32), {"hair": "brown", "age": 32, "car": "lada"}])],
        &[json!([john(32), john(9)])],
    );
    assert_sorts(
        pattern!(all_match({"name": "john", "age": |x: i64| 30 < x && x < 40})),
        &[json!([john(32), john(37)])],
        &[json!([john(32), john(45)])],
    );
}

#[test]
fn other_parameters_are_passed_on() {
    dispatch_on_value! {
        dispatcher Extras(a: &Value, my_abc: &str, my_def: &str, para1: Option<i32>) -> String {
            [1, 2] => format!("{a} {my_abc} {my_def}"),
            [3, 4] => format!("{my_abc} {para1:?}"),
        }
    }
    assert_eq!(Extras::new().dispatch(&json!([1, 2]), "abc", "def", None).unwrap(), "[1,2] abc def");
    assert_eq!(Extras::new().dispatch(&json!([3, 4]), "abc", "", Some(3)).unwrap(), "abc Some(3)");
}

#[test]
fn methods_get_their_receiver() {
    struct Counter(i32);

    #[dispatch_method]
    impl Counter {
        #[dispatch_method(pattern = [1, 2, 3])]
        fn m1(&mut self, _a: &Value) -> i32 {
            self.0 = 1;
            2
        }

        #[dispatch_method(pattern = [4, 5, 6])]
        fn m2(&mut self, _a: &Value) -> i32 {
            self.0 = 2;
            3
        }
    }
    let mut counter = Counter(0);
    assert_eq!((counter.dispatch(&json!([4, 5, 6])), counter.0), (Ok(3), 2));
    assert_eq!((counter.dispatch(&json!([1, 2, 3])), counter.0), (Ok(2), 1));
}

#[test]
fn objects_are_partial_unless_dispatch_is_strict() {
    let mut guide = Guide::new();
    guide.add(pattern!({"name": "john", "age": 32}), |_| 0);
    let (exact, wider) = (json!({"name": "john", "age": 32}), json!({"name": "john", "age": 32, "sex": "male"}));
    assert_eq!((guide.dispatch(&exact), guide.dispatch(&wider)), (Ok(0), Ok(0)));
    assert_eq!((guide.dispatch_strict(&exact), guide.dispatch_strict(&wider)), (Ok(0), Err(DispatchFailed.into())));
}
