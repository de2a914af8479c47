//! Which rule gets a value that lacks a key, in a dispatcher, among methods and in an enum.

use dov::{Error, FromJson, Invalid, Value, define, dispatch, dispatch_method, dispatch_on_value, json, pattern};

/// The name of the rule that runs, or that name with the pointer of the `Invalid`.
fn outcome(result: Result<&str, Error>) -> String {
    match result {
        Err(Error::Invalid(why)) => format!("{}!{}", why.to_string().split(':').next().unwrap(), why.pointer()),
        other => other.unwrap().to_owned(),
    }
}

/// Writes the rules in each form, and checks each row from a `Value` and from bytes.
macro_rules! table {
    ($test:ident { $($name:ident($($field:ident: $type:ty),*) [$($pattern:tt)*])* } $($text:tt => $expected:literal,)*) => {
        #[test]
        #[allow(dead_code, unused_variables, non_camel_case_types)]
        fn $test() {
            dispatch_on_value! { dispatcher Rules(event: &Value) -> &'static str { _ => "default" } }
            $(#[dispatch(pattern = $($pattern)*, on = Rules)] fn $name($($field: $type),*) -> &'static str { stringify!($name) })*

            struct Methods;

            #[dispatch_method]
            impl Methods {
                $(#[dispatch_method(pattern = $($pattern)*)] fn $name($($field: $type),*) -> &'static str { stringify!($name) })*
                #[dispatch_method(pattern = _)]
                fn default() -> &'static str { "default" }
            }

            #[derive(FromJson)]
            enum Message { $(#[dov(pattern = $($pattern)*)] $name { $($field: $type),* },)* #[dov(pattern = _)] Other }

            let name = |message: Message| match message { $(Message::$name { .. } => stringify!($name),)* Message::Other => "default" };
            assert!(Rules::global().lint().is_empty());
            for (event, expected) in [$((json!($text), $expected)),*] {
                let text = event.to_string();
                let results = [
                    Rules::global().dispatch(&event), Rules::global().dispatch_json(&text),
                    Methods::dispatch(&event), Methods::dispatch_json(&text),
                    Message::from_value(&event).map(name), Message::from_json(&text).map(name),
                ];
                assert_eq!(results.map(outcome), [expected; 6], "{event}");
            }
        }
    };
}

table! {
    a_known_message_that_is_broken_reaches_no_other_rule {
        pay(cents: u64) [{"type": "paid", "data": {cents}}]
        other(kind: String) [{"type": kind}]
    }
    {"type": "paid", "data": {"cents": 12}} => "pay",
    {"type": "paid", "data": {"cents": "12"}} => "pay!/data/cents",
    {"type": "paid", "data": {}} => "pay!/data/cents",
    {"type": "paid", "data": []} => "pay!/data",
    {"type": "paid"} => "pay!/data",
    {"type": "void"} => "other",
    {"type": 1} => "other!/type",
    {} => "default",
}

table! {
    a_missing_key_gives_a_turn_and_a_wrong_type_does_not {
        some(only: Vec<u8>) [{"type": "purge", only}]
        skipped(kind: String) [{"type": kind}]
        all() [{"type": "purge"}]
    }
    {"type": "purge", "only": [1]} => "some",
    {"type": "purge"} => "all",
    {"type": "purge", "only": [1, "2"]} => "some!/only/1",
    {"type": "purge", "only": null} => "some!/only",
}

table! {
    under_must_only_a_missing_key_gives_a_turn {
        some(user: String) [{"type": "purge", "only": must({user})}]
        all() [{"type": "purge"}]
    }
    {"type": "purge", "only": {"user": "ann"}} => "some",
    {"type": "purge"} => "all",
    {"type": "purge", "only": "ann"} => "some!/only",
    {"type": "purge", "only": {"usr": "ann"}} => "some!/only/user",
}

table! {
    the_first_rule_reports_unless_a_later_one_has_more_tests {
        issue(issue: u8) [{"action": "opened", issue}]
        pull(pull: u8) [{"action": "opened", pull}]
        draft(title: String) [{"action": "opened", "draft": true, title}]
    }
    {"action": "opened", "pull": 1} => "pull",
    {"action": "opened", "pull": "1"} => "pull!/pull",
    {"action": "opened"} => "issue!/issue",
    {"action": "opened", "draft": true} => "draft!/title",
}

table! {
    without_a_test_the_outermost_keys_choose {
        success(id: u8, result: u8) [{id, result}]
        failure(id: u8, code: i8) [{id, "error": {code}}]
        pair(left: u8, right: u8) [[left, right] | {left, right}]
    }
    {"id": 1, "result": 2} => "success",
    {"id": 1, "error": {"code": 5}} => "failure",
    {"id": 1, "error": {}} => "failure!/error/code",
    {"id": 1} => "default",
    [1, "2"] => "pair!/1",
    [1] => "default",
    {"left": 1} => "default",
}

define! { tool(name, arguments) = {"tool": name, arguments}; }

table! {
    must_checks_and_does_not_choose {
        search(query: String, limit: Option<u8>) [tool!("search", {query, "limit": limit @ must(1..=100)?})]
        any_search() [{"tool": "search"}]
        versioned() [{"tool": "list", "version": must(2)}]
    }
    {"tool": "search", "arguments": {"query": "a"}} => "search",
    {"tool": "search", "arguments": {"query": "a", "limit": 100}} => "search",
    {"tool": "search", "arguments": {"query": "a", "limit": 101}} => "search!/arguments/limit",
    {"tool": "search", "arguments": {}} => "any_search",
    {"tool": "list", "version": 2} => "versioned",
    {"tool": "list", "version": 1} => "versioned!/version",
    {"tool": "list"} => "versioned!/version",
}

table! {
    an_if_that_has_run_is_a_test {
        large(kind: String, cents: u8) [{"v": 1, kind, cents} if kind == "paid"]
        some(only: Vec<u8>) [{"v": 2, only} if !only.is_empty()]
        one() [{"v": 1}]
        two() [{"v": 2}]
    }
    {"v": 1, "kind": "paid"} => "large!/cents",
    {"v": 1, "kind": "void"} => "one",
    {"v": 2} => "two",
    {"v": 2, "only": 1} => "some!/only",
}

table! {
    an_option_takes_a_missing_key_and_a_result_gets_its_error {
        note(text: Option<String>) [{"type": "note", text}]
        page(start: u8, count: Option<u8>) [{"type": "page", "range": [start, count]}]
        number(n: Option<u8>) [{"type": "number", "n": n | json(n)}]
        lenient(id: Result<u8, Invalid>, note: String) [{"type": "void", "data": {id}, note}]
        whole(data: Value, id: u8) [{"type": "copy", "data": data @ {id}}]
    }
    {"type": "note"} => "note",
    {"type": "note", "text": 1} => "note!/text",
    {"type": "page", "range": [1]} => "page",
    {"type": "page", "range": []} => "page!/range",
    {"type": "number"} => "number",
    {"type": "number", "n": "7"} => "number",
    {"type": "void", "note": ""} => "lenient",
    {"type": "void", "data": {"id": 1}} => "lenient!/note",
    {"type": "copy"} => "whole!/data",
}

#[test]
fn the_captures_of_a_search_come_from_one_element() {
    #[derive(Debug, PartialEq, FromJson)]
    #[dov(pattern = contains({user, cents}))]
    struct Payment {
        user: String,
        cents: u8,
    }

    let found = Payment::from_json(r#"[{"user": "ann", "cents": "1"}, {"user": "bo", "cents": 2}]"#);
    assert_eq!(found, Ok(Payment { user: "bo".to_owned(), cents: 2 }));
}

#[test]
fn a_result_gets_the_place_of_its_missing_key() {
    dispatch_on_value! { dispatcher Voids(event: &Value) -> Result<u8, Invalid>; }

    #[dispatch(pattern = {"type": "void", "data": {id}})]
    fn void(id: Result<u8, Invalid>) -> Result<u8, Invalid> {
        id
    }

    let why = Voids::global().dispatch_json(r#"{"type": "void", "data": {}}"#).unwrap().unwrap_err();
    assert_eq!(why.to_string(), "void: at /data/id, expected u8, found nothing");
}

#[test]
fn each_of_several_arguments_has_its_own_outermost_keys() {
    dispatch_on_value! { dispatcher Calls(retry: Option<u8>, body: &Value) -> &'static str match (retry, body) { _ => "default" } }

    #[dispatch(pattern = (count, {add}))]
    fn add(count: Option<u8>, _add: u8) -> &'static str {
        if count.is_some() { "again" } else { "add" }
    }

    #[dispatch(pattern = (_, {sub}))]
    fn sub(_sub: u8) -> &'static str {
        "sub"
    }

    // `count @ _` is a test, so here the key only fills.
    #[dispatch(pattern = (count @ _, {mul}))]
    fn mul(_count: u8, _mul: u8) -> &'static str {
        "mul"
    }

    let calls = [
        (None, r#"{"add": 1}"#),
        (Some(1), r#"{"add": 1}"#),
        (Some(1), r#"{"sub": ""}"#),
        (Some(1), "{}"),
        (None, "{}"),
    ];
    let outcomes = calls.map(|(retry, body)| outcome(Calls::global().dispatch_json(retry, body)));
    assert_eq!(outcomes, ["add", "again", "sub!/1/sub", "mul!/1/mul", "default"]);
}

#[test]
fn an_argument_that_is_none_is_like_a_missing_key() {
    macro_rules! in_both_forms {
        ($($name:ident($($field:ident: $type:ty),*) [$($pattern:tt)*])*) => {
            dispatch_on_value! {
                dispatcher Hooks(signature: Option<&str>, body: &Value) -> &'static str match (signature, body) { _ => "default" }
            }
            $(#[dispatch(pattern = $($pattern)*, on = Hooks)] fn $name($($field: $type),*) -> &'static str { stringify!($name) })*

            struct Methods;

            #[dispatch_method(fn dispatch(signature: Option<&str>, body: &Value) -> &'static str match (signature, body))]
            impl Methods {
                $(#[dispatch_method(pattern = $($pattern)*)] fn $name($($field: $type),*) -> &'static str { stringify!($name) })*
                #[dispatch_method(pattern = _)]
                fn default() -> &'static str { "default" }
            }
        };
    }

    in_both_forms! {
        paid(_key: &str) [(key, {"type": "paid"})]
        checked() [(must(prefix("s")), {"type": "void"})]
        lenient(_key: Result<&str, Invalid>, _id: u8) [(key, {"type": "note", id})]
        signed(_key: &str) [(key, {"type": "ping"})]
        unsigned() [(absent, {"type": "ping"})]
        untested(_key: &str, _add: u8) [(key, {add})]
    }

    for (text, with, without) in [
        (r#"{"type": "paid"}"#, "paid", "paid!/0"),
        (r#"{"type": "void"}"#, "checked", "checked!/0"),
        (r#"{"type": "note", "id": 1}"#, "lenient", "lenient"),
        (r#"{"type": "ping"}"#, "signed", "unsigned"),
        (r#"{"add": 1}"#, "untested", "untested!/0"),
        ("{}", "default", "default"),
    ] {
        for (signature, expected) in [(Some("s"), with), (None, without)] {
            let results = [Hooks::global().dispatch_json(signature, text), Methods::dispatch_json(signature, text)];
            assert_eq!(results.map(outcome), [expected; 2], "{text}");
        }
    }

    dispatch_on_value! { dispatcher Retries(count: Option<u8>) -> &'static str { _ => "default" } }

    #[dispatch(pattern = n, on = Retries)]
    fn retry(_n: u8) -> &'static str {
        "retry"
    }

    assert_eq!([Some(1), None].map(|count| outcome(Retries::global().dispatch(count))), ["retry", "retry!"]);
}

#[test]
fn a_rule_that_is_added_at_run_time_gets_a_turn_too() {
    dispatch_on_value! { dispatcher Purges(event: &Value) -> &'static str; }

    #[dispatch(pattern = {"type": "purge", only})]
    fn some(_only: Vec<u8>) -> &'static str {
        "some"
    }

    let (mut purges, event) = (Purges::new(), json!({"type": "purge"}));
    purges.add(pattern!(_), |_| "anything");
    assert_eq!(outcome(purges.dispatch(&event)), "some!/only");
    purges.add(pattern!({"type": "purge"}), |_| "all");
    assert_eq!((outcome(purges.dispatch(&event)), purges.lint().len()), ("all".to_owned(), 0));
}

#[test]
fn under_a_specific_order_more_keys_come_before_fewer() {
    dispatch_on_value! { #[dov(order = specific)] dispatcher Purges(event: &Value) -> &'static str; }

    #[dispatch(pattern = {"type": "purge"})]
    fn all() -> &'static str {
        "all"
    }

    #[dispatch(pattern = {"type": "purge", only})]
    fn some(_only: Vec<u8>) -> &'static str {
        "some"
    }

    let events = [json!({"type": "purge"}), json!({"type": "purge", "only": [1]}), json!({"type": "purge", "only": 1})];
    assert_eq!(events.map(|event| outcome(Purges::global().dispatch(&event))), ["all", "some", "some!/only"]);
}

#[cfg(feature = "cache")]
#[test]
fn a_cache_remembers_the_rule_that_had_the_last_turn() {
    dispatch_on_value! { #[dov(cache = 8)] dispatcher Opened(event: &Value) -> &'static str; }

    #[dispatch(pattern = {"op": 1, issue})]
    #[dispatch(pattern = {"op": 1, "pull": issue})]
    fn open(_issue: u8) -> &'static str {
        "open"
    }

    struct Methods;

    #[dispatch_method(cache = 8)]
    impl Methods {
        #[dispatch_method(pattern = {"op": 1, issue})]
        #[dispatch_method(pattern = {"op": 1, "pull": issue})]
        fn open(_issue: u8) -> &'static str {
            "open"
        }
    }

    for (text, expected) in [(r#"{"op": 1}"#, "open!/issue"), (r#"{"op": 1, "pull": 2}"#, "open")].repeat(2) {
        assert_eq!([Opened::global().dispatch_json(text), Methods::dispatch_json(text)].map(outcome), [expected; 2]);
    }
}

#[test]
fn an_error_for_a_client_shows_no_constant_and_no_code() {
    const TOKEN: &str = "s3cr3t";

    #[derive(Debug, FromJson)]
    enum Call {
        #[dov(pattern = {"op": 1, "token": eq(TOKEN)})]
        Constant,
        #[dov(pattern = {"op": 2, "token": must(eq("s3cr3t") | null)})]
        Checked,
        #[dov(pattern = {"op": 3, "token": |token: &str| token == "s3cr3t"})]
        Closure,
        #[dov(pattern = {"op": 4, "token": token @ str} if token == "s3cr3t")]
        Condition,
    }

    for op in 1..=4 {
        let message = Call::from_value(&json!({"op": op, "token": "guess"})).unwrap_err().to_string();
        assert!(message.contains("check") && !message.contains(TOKEN), "{message}");
    }
}
