//! No message makes a recursive type overflow the stack, or take more than its share of time or memory.

#![expect(dead_code, reason = "only the cost of reading is tested")]

use std::cell::Cell;
use std::collections::BTreeMap;

use dov::{FromJson, ToJson, Value, json};
use serde::Deserialize;

thread_local!(static READS: Cell<usize> = const { Cell::new(0) });

#[derive(Debug, PartialEq)]
struct Counted;

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        READS.set(READS.get() + 1);
        u8::deserialize(from).map(|_| Self)
    }
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// Runs on the stack of a spawned thread, which is also that of a tokio worker.
fn outcome<T: for<'a> FromJson<'a>>(text: String) -> String {
    let read = move || T::from_json(&text).map_or_else(|error| error.to_string(), |_| "ok".to_owned());
    std::thread::Builder::new().stack_size(2 << 20).spawn(read).unwrap().join().unwrap()
}

#[test]
fn a_recursive_type_that_is_chosen_by_shape_reads_each_leaf_once() {
    #[derive(Debug, PartialEq, FromJson)]
    enum Tree {
        #[dov(pattern = {"args": args @ len(2)})]
        Pair(Vec<Self>),
        #[dov(pattern = {"all": args @ _} if !args.is_empty())]
        All(Vec<Self>),
        #[dov(pattern = {"args": args @ _})]
        Many(Vec<Self>),
        #[dov(pattern = {"all": absent, "leaf": leaf @ _})]
        Leaf(Counted),
    }
    for (leaf, is_valid) in [("1", true), ("-1", false)] {
        let text = format!(r#"{}{{"leaf": {leaf}}}{}"#, r#"{"args": [{"all": ["#.repeat(6), "]}]}".repeat(6));
        assert_eq!((Tree::from_json(&text).is_ok(), READS.take()), (is_valid, 1));
        assert_eq!((Tree::from_value(&text.parse().unwrap()).is_ok(), READS.take()), (is_valid, 1));
    }
}

#[derive(FromJson)]
enum Message {
    #[dov(pattern = {"Message": str & json(inner)})]
    Wrapped { inner: Box<Self> },
    #[dov(pattern = {"batch": items @ list})]
    Batch { items: Vec<Self> },
    #[dov(pattern = {"plain": plain @ _})]
    Plain { plain: Plain },
    #[dov(pattern = _)]
    Other,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Plain {
    More(Vec<Self>),
    End(Box<Message>),
}

#[test]
fn the_depth_inside_strings_counts_too() {
    let layers = |count: usize, around: &dyn Fn(&str) -> String| {
        (0..count).fold("1".to_owned(), |text, _| {
            around(&format!(r#"{{"Message":"{}"}}"#, text.replace('\\', r"\u005c").replace('"', r"\u0022")))
        })
    };
    let batches = |inner: &str| nested(r#"{"batch":["#, inner, "]}", 60);
    let plain = |inner: &str| format!(r#"{{"plain":{}}}"#, nested("[", inner, "]", 120));
    for around in [&batches as &dyn Fn(&str) -> String, &plain, &str::to_owned] {
        assert_eq!(outcome::<Message>(layers(2, around)), "ok");
        let error = outcome::<Message>(layers(140, around));
        assert!(error.starts_with("inside the root") && error.contains("deeper than the limit of 12"), "{error}");
    }
}

#[test]
fn a_parsed_value_and_a_cycle_of_types_have_a_limit() {
    #[derive(FromJson)]
    #[dov(pattern = _)]
    struct Ping(Box<Pong>);
    #[derive(FromJson)]
    #[dov(pattern = _)]
    struct Pong(Option<Ping>);
    let limit = "inside the root, the value is nested deeper than the limit of 128 levels";
    assert_eq!(outcome::<Ping>("1".to_owned()), limit);
    let deep = |depth| (0..depth).fold(Value::Null, |inner, _| Value::from_iter([("batch", vec![inner])]));
    assert_eq!(Message::from_value(&deep(128)).err().unwrap().to_string(), limit);
    assert!(Message::from_value(&deep(127)).is_ok());
}

#[test]
fn the_deepest_text_fits_the_stack_through_serde_too() {
    #[derive(FromJson)]
    #[dov(pattern = {})]
    struct Tree(BTreeMap<String, Self>);
    assert_eq!(outcome::<Tree>(nested(r#"{"a":"#, "{}", "}", 126)), "ok");
}

#[derive(FromJson)]
enum Left {
    #[dov(pattern = {"args": args @ _} if args.len() == 2)]
    Pair { args: Vec<Right> },
    #[dov(pattern = {"args": args @ _})]
    Many { args: Vec<Right> },
    #[dov(pattern = {"try": [again] | [again, ..]})]
    Either { again: Box<Self> },
    #[dov(pattern = {"serde": inner @ _})]
    BySerde { inner: Untagged },
    #[dov(pattern = {"leaf": leaf @ _})]
    Leaf { leaf: Counted },
}

#[derive(FromJson)]
#[dov(pattern = _)]
struct Right(Left);

#[derive(Deserialize)]
#[serde(untagged)]
enum Untagged {
    Two(Box<Left>, u8),
    One([Box<Left>; 1]),
}

#[test]
fn work_that_doubles_with_each_level_ends_in_an_error() {
    for (open, leaf) in [(r#"{"args":["#, "1"), (r#"{"try":["#, "-1"), (r#"{"serde":["#, "1")] {
        let read = |depth: usize| {
            let text = nested(open, &format!(r#"{{"leaf":{leaf}}}"#), "]}", depth);
            [Left::from_json(&text), Left::from_value(&text.parse().unwrap())]
                .map(|read| read.err().map(|error| error.to_string()))
        };
        assert!(read(4).iter().all(|error| error.as_ref().is_none_or(|error| error.contains("/leaf"))), "{open}");
        READS.take();
        for error in read(60) {
            assert!(error.unwrap().contains("the limit of 512 passes"), "{open}");
        }
        assert!(READS.take() < 50_000, "{open}");
    }
    let wide = json!({"args": [{"args": vec![json!({"args": [{"leaf": 1}]}); 5000]}]});
    assert!(Left::from_value(&wide).is_ok() && Left::from_json(&wide.to_string()).is_ok());
}

#[test]
fn the_memory_does_not_grow_with_the_depth() {
    #[derive(Deserialize)]
    struct Folder<'a> {
        #[serde(borrow, rename = "a")]
        only: Box<Node<'a>>,
    }
    #[derive(FromJson)]
    enum Node<'a> {
        #[dov(pattern = {"map": entries @ _})]
        Map { entries: BTreeMap<&'a str, Self> },
        #[dov(pattern = {"struct": folder @ _})]
        Struct { folder: Folder<'a> },
        #[dov(pattern = {lines})]
        File { lines: Vec<&'a str> },
    }
    let leaf = json!({"lines": vec!["a"; 20_000]}).to_string();
    for open in [r#"{"map":{"a":"#, r#"{"struct":{"a":"#] {
        let [shallow, deep] = [1, 60].map(|depth| {
            let text = nested(open, &leaf, "}}", depth);
            let value: Value = text.parse().unwrap();
            let ways: [&dyn Fn() -> bool; 4] = [
                &|| Node::from_json(&text).is_ok(),
                &|| Node::from_value(&value).is_ok(),
                &|| serde_json::from_str::<Node<'_>>(&text).is_ok(),
                &|| Node::deserialize(&value).is_ok(),
            ];
            ways.map(|read| allocation_counter::measure(|| assert!(read())).bytes_max)
        });
        assert!(shallow.iter().zip(deep).all(|(shallow, deep)| deep < 2 * shallow), "{shallow:?} {deep:?}");
    }
}

#[test]
fn a_type_may_hold_itself_in_the_same_object_or_under_named_keys() {
    #[derive(Debug, PartialEq, FromJson, ToJson)]
    enum Job {
        #[dov(pattern = {"retry": true, job @ ..})]
        Retry { job: Box<Self> },
        #[dov(pattern = {"after": job @ {"run": _}})]
        After { job: Box<Self> },
        #[dov(pattern = {run})]
        Run { run: u8 },
    }
    let text = r#"{"retry":true,"after":{"run":1}}"#;
    assert_eq!(serde_json::to_string(&Job::from_json(text).unwrap()).unwrap(), text);
}
