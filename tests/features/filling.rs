//! Tests choose a rule, and names only fill it.

use dov::{Invalid, Value, dispatch, dispatch_method, dispatch_on_value};

fn refused(why: Invalid) -> String {
    why.to_string()
}

macro_rules! both_forms {
    ($([$($pattern:tt)*] $name:ident($($parameters:tt)*) $body:block)*) => {
        dispatch_on_value! {
            #[dov(on_invalid = refused)]
            dispatcher Hooks(event: &Value) -> String { _ => "ignored".to_owned() }
        }
        $(#[dispatch(pattern = $($pattern)*, on = Hooks)] fn $name($($parameters)*) -> String $body)*

        struct Methods;

        #[dispatch_method(fn dispatch(event: &Value) -> String, on_invalid = refused)]
        impl Methods {
            $(#[dispatch_method(pattern = $($pattern)*)] fn $name($($parameters)*) -> String $body)*

            #[dispatch_method(pattern = _)]
            fn other() -> String {
                "ignored".to_owned()
            }
        }
    };
}

#[derive(serde::Deserialize)]
struct Account {
    id: u8,
}

both_forms! {
    [{"type": "paid", "data": {"cents": cents, "note": note?}}] pay(cents: u64, note: Option<&str>) { format!("{cents} {note:?}") }
    [{"method": "set", "params": {"key": key} | [key]}] set(key: &str) { key.to_owned() }
    [[_, list[[price, size, ..]], "trade", pair]] trade(price: Vec<u8>, size: Vec<u8>, pair: &str) { format!("{price:?} {size:?} {pair}") }
    [{"error": error @ _}] failed(error: &str) { error.to_owned() }
    [{"type": "live", "on": on @ bool, "n": n} if on] live(n: u8) { n.to_string() }
    [{"v": 1, "by": by @ is::<Account>, "a": n} | {"v": 2, "by": by @ is::<Account>, "b": n}] either(by: Account, n: u8) { (by.id + n).to_string() }
}

#[track_caller]
fn assert_replies(rows: &[(&str, &str)]) {
    for (text, reply) in rows {
        let (value, long): (Value, String) = (text.parse().unwrap(), format!("{text:2000}"));
        let replies = [
            Hooks::global().dispatch(&value),
            Hooks::global().dispatch_json(&long).unwrap(),
            Methods::dispatch(&value),
            Methods::dispatch_json(&long).unwrap(),
        ];
        assert_eq!(replies, [*reply; 4], "{text}");
        for why in [Hooks::global().explain(&value), Methods::dispatch_explain(&value)] {
            let cause = why.winner().and(why.misses().first()).map(|miss| miss.cause().to_string());
            assert_eq!(cause.as_deref(), Some(*reply).filter(|reply| reply.contains("expected")), "{text}");
        }
    }
}

#[test]
fn a_missing_capture_is_invalid() {
    assert_replies(&[
        (r#"{"type": "paid", "data": {"cents": 5}}"#, "5 None"),
        (r#"{"type": "paid", "data": {}}"#, "pay: at /data/cents, expected u64, found nothing"),
        (r#"{"type": "paid", "data": {"cents": null}}"#, "pay: at /data/cents, expected u64, found null"),
        (r#"{"type": "paid"}"#, "pay: at /data, expected an object, found nothing"),
        (r#"{"type": "void"}"#, "ignored"),
        (r#"{"method": "set", "params": ["k"]}"#, "k"),
        (r#"{"method": "set", "params": {}}"#, "set: at /params/key, expected str, found nothing"),
        (r#"{"method": "set", "params": 5}"#, r#"set: at /params, expected {"key": str} | [str], found an int"#),
        (r#"[0, [[1, 2, 3]], "trade", "a/b"]"#, "[1] [2] a/b"),
        (r#"[0, [[1]], "trade", "a/b"]"#, "trade: at /1/0, expected [u8, u8, ..], found an array of 1"),
        (r#"[0, [], "trade"]"#, "ignored"),
    ]);
}

#[test]
fn tests_and_conditions_still_choose() {
    assert_replies(&[
        (r#"{"error": 5}"#, "failed: at /error, expected str, found an int"),
        ("{}", "ignored"),
        (r#"{"type": "live", "on": false}"#, "ignored"),
        (r#"{"type": "live", "on": true}"#, "live: at /n, expected u8, found nothing"),
        (r#"{"v": 2, "by": {"id": 1}, "b": 2}"#, "3"),
        (r#"{"v": 2, "by": {"id": 1}, "a": 2}"#, "either: at /b, expected u8, found nothing"),
        (r#"{"v": 2, "by": {}}"#, "ignored"),
    ]);
}

#[test]
fn strict_dispatch_allows_the_keys_that_only_fill() {
    for dispatch in [|text| Hooks::global().dispatch_json_strict(text), |text| Methods::dispatch_json_strict(text)] {
        assert_eq!(dispatch(r#"{"type": "paid", "data": {"cents": 5}}"#).unwrap(), "5 None");
        assert_eq!(dispatch(r#"{"type": "paid", "data": {"cents": 5}, "x": 1}"#).unwrap(), "ignored");
        let reply = dispatch(r#"{"type": "paid", "data": {"cents": 5, "x": 1}}"#).unwrap();
        assert_eq!(reply, "pay: at /data/x, expected no such key, found an int");
    }
}
