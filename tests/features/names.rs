//! `define!` and `PatternParser::define`

use dov::{FromJson, PatternParser, ToJson, Value, assert_match, define, dispatch, dispatch_method, dispatch_on_value};
use dov::{is_match, json, let_match, pattern};

mod shared {
    dov::define! {
        pub(crate) admin = "ada" | "grace";
        pub(crate) stripe(kind, object) = {"type": kind, "data": {"object": object}};
        #[cfg(false)]
        pub(crate) small = 1;
        #[cfg(not(false))]
        pub(crate) small = ..10;
    }
}

use self::shared::*;

define! {
    paid(object) = stripe!("paid", object & {"by": shared::admin!()});
}

fn event(by: &str) -> Value {
    json!({"type": "paid", "data": {"object": {"id": "x", "by": by}}})
}

dispatch_on_value! {
    dispatcher Hooks(event: &Value) -> String {
        small!() => "small".to_owned(),
        _ => String::new(),
    }
}

#[dispatch(pattern = paid!({"id": id}))]
fn pay(id: &str) -> String {
    id.to_owned()
}

struct Shop {
    is_open: bool,
}

#[dispatch_method]
impl Shop {
    #[dispatch_method(pattern = paid!({"id": id}) if self.is_open)]
    fn pay(&self, id: String) -> String {
        id
    }
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Event {
    #[dov(pattern = paid!({"id": id}))]
    Paid(String),
}

#[test]
fn a_name_works_in_every_macro() {
    let (good, other) = (event("ada"), event("bob"));
    assert_eq!([&good, &other, &json!(1)].map(|event| Hooks::global().dispatch(event).unwrap()), ["x", "", "small"]);
    assert_eq!([true, false].map(|is_open| Shop { is_open }.dispatch(&good).ok()), [Some("x".to_owned()), None]);
    assert_eq!(
        (Event::from_value(&good), json!(Event::Paid("x".to_owned()))),
        (Ok(Event::Paid("x".to_owned())), good.clone())
    );
    let limit = 0;
    let id = dispatch_on_value!(match &good {
        paid!({"id": id @ str}) if id.len() > limit => id,
        _ => "",
    });
    let_match!(stripe!(kind @ str, {"by": !admin!()}) = other);
    assert_eq!((id, kind), ("x", "paid"));
    assert!(is_match!("ada", admin!()) && is_match!(good, paid!(|object| object.is_object())));
    assert_match!(other, !paid!(_));
    assert_eq!(pattern!([admin!(), small!()]).to_string(), r#"["ada" | "grace", ..10]"#);
}

#[test]
fn the_checks_see_through_a_name() {
    define! { half = int & ..0; }
    // It compiles with no default.
    let side = |value: Value| dispatch_on_value!(match &value { half!() => 0, !half!() => 1 });
    assert_eq!([json!(-1), json!("a")].map(side), [0, 1]);
    assert_eq!(Hooks::global().explain(&event("bob")).misses()[0].pointer(), "/data/object/by");
}

fn parser(definitions: impl IntoIterator<Item = impl AsRef<str>>) -> Result<PatternParser, String> {
    let define = |parser: PatternParser, text: &str| parser.define(text).map_err(|error| error.to_string());
    definitions.into_iter().try_fold(PatternParser::new(), |parser, text| define(parser, text.as_ref()))
}

#[test]
fn a_mistake_in_text_is_named_with_its_place() {
    let known = parser([r#"admin = "ada""#, "pair(a, b) = [a, b];"]).unwrap();
    let uses = [
        ("[admn!()]", "line 1, column 2: no pattern is called `admn`: did you mean `admin!`?"),
        ("pair!(1)", "line 1, column 1: `pair` takes 2 arguments: write `pair!(a, b)`"),
        ("admin", "line 1, column 1: `admin` is a named pattern: write `admin!(..)`"),
        ("pair!(1, nul)", "line 1, column 10: `nul` is not a pattern: did you mean `null`?"),
    ];
    uses.into_iter().for_each(|(text, message)| assert_eq!(known.parse(text).unwrap_err().to_string(), message));
    let definitions = [
        ("admin = 1", "column 1: `admin` is defined already"),
        ("a(x) = 1", "column 3: the parameter `x` is not used"),
        ("a = [x @ 1]", "column 6: a definition has no capture"),
        ("a = any_a", "column 5: a definition has no wildcard"),
        ("a = a!()", "column 5: no pattern is called `a`"),
        ("a = int & str", "column 5: nothing can match this"),
        ("a 1", "column 3: a definition is written"),
    ];
    for (text, message) in definitions {
        let error = known.clone().define(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_limits_apply_to_the_expanded_pattern() {
    let doubling = (1..40).map(|index| format!("a{index} = [a{0}!(), a{0}!()]", index - 1));
    assert!(parser(["a0 = 1".to_owned()].into_iter().chain(doubling)).unwrap_err().contains("limit of 1 MiB"));

    let known = parser(["twice(p) = [p, p]", "deep(p) = [[[[[[[[p]]]]]]]]"]).unwrap();
    let nested = |name: &str, depth: usize| format!("{}1{}", format!("{name}!(").repeat(depth), ")".repeat(depth));
    assert!(known.parse(&nested("twice", 60)).unwrap_err().message().contains("limit of 1 MiB"));
    assert!(known.parse(&nested("deep", 17)).unwrap_err().message().contains("limit of 128"));
    let deepest = known.parse(&nested("deep", 14)).unwrap();
    assert_eq!(deepest.to_string().parse(), Ok(deepest));
    let peak = allocation_counter::measure(|| {
        let error = known.clone().memory_limit(64 << 10).parse(&nested("twice", 16)).unwrap_err();
        assert!(error.message().contains("`memory_limit`"));
    });
    assert!(peak.bytes_max < 256 << 10, "{peak:?}");
}
