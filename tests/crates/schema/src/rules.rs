//! The schemas of handlers, arms and methods.

use std::collections::BTreeMap;

use dov::{Invalid, Rule, Value, assert_match, dispatch, dispatch_method, dispatch_on_value, json};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::plain;
use crate::schemas::Checked;

/// A folder.
#[derive(Deserialize, JsonSchema)]
struct Folder {
    inside: Vec<Folder>,
}

#[derive(Deserialize, JsonSchema)]
struct User<'a> {
    login: &'a str,
}

dispatch_on_value! {
    #[dov(schema)]
    dispatcher Hooks(kind: Option<&str>, body: &Value) -> usize match (kind, body) {
        /// A test of the hook.
        (absent | "ping", {"zen": str}) => 0,
    }
}

/// Lists the labels.
///
///   - It keeps this indent.
#[doc = concat!("And", " this.")]
#[dispatch(pattern = ("labels", {sender, "labels": list[{"name": names}], rest @ ..}), on = Hooks)]
fn labels(
    /// Who sent it.
    sender: &User<'_>,
    names: &[&str],
    rest: BTreeMap<String, u32>,
) -> usize {
    sender.login.len() + names.len() + rest.len()
}

#[dispatch(pattern = ("tree", _), on = Hooks)]
fn tree(body: Folder) -> usize {
    body.inside.len()
}

fn rule(name: &str) -> &'static Rule {
    Hooks::global().rules().find(|rule| rule.name() == Some(name)).unwrap()
}

#[test]
fn a_rule_has_its_doc_comment() {
    let docs: Vec<Option<&str>> = Hooks::global().rules().map(Rule::doc).collect();
    assert_eq!(
        docs,
        [Some("A test of the hook."), Some("Lists the labels.\n\n  - It keeps this indent.\nAnd this."), None]
    );
    assert_eq!(rule("labels").schema().get("description").and_then(Value::as_str), docs[1]);
}

#[test]
fn a_place_stands_alone_with_the_definitions_that_it_needs() {
    let user = json!({"type": "object", "properties": {"login": {"type": "string"}}, "required": ["login"]});
    let labels = json!({
        "type": "array",
        "items": {"type": "object", "properties": {"name": {"type": "string"}}, "required": ["name"]},
    });
    let body = plain(rule("labels").schema_at("/1").unwrap());
    assert_match!(body, {
        "type": "object",
        "required": ["sender", "labels"],
        "$defs": exact({"User": eq(&user)}),
    });
    assert_eq!(plain(rule("labels").schema_at("/1/labels").unwrap()), labels);
    assert_match!(plain(rule("labels").schema_at("/1/sender").unwrap()), {"description": "Who sent it.", "type": "object", "$defs": absent});
    assert_eq!(plain(rule("labels").schema_at("/1/sender/login").unwrap()), json!({"type": "string"}));
    assert_match!(plain(rule("labels").schema_at("/1/other").unwrap()), {"maximum": 4294967295});
    for nowhere in ["/2", "/0/a", "/1/sender/id", "1", "/01"] {
        assert_eq!(rule("labels").schema_at(nowhere), None, "{nowhere}");
    }

    let inner = Checked::new(rule("tree").schema_at("/1/inside/7").unwrap());
    inner.assert_agrees(&json!({"inside": [{"inside": []}]}), true, true);
    inner.assert_agrees(&json!({"inside": [{"inside": [1]}]}), false, true);
}

#[test]
fn several_arguments_are_an_array_in_which_none_is_null() {
    let schema = Checked::new(Hooks::global().schema());
    let sender = json!({"login": "ada"});
    let bodies = [
        json!({"zen": "a"}),
        json!({"inside": []}),
        json!({"sender": sender, "labels": [{"name": "a"}], "n": 1}),
        json!({"sender": sender, "labels": [], "n": 1_u64 << 32}),
        json!({"sender": sender, "labels": [{}]}),
    ];
    for (kind, body) in [None, Some("ping"), Some("labels"), Some("tree")]
        .iter()
        .flat_map(|kind| bodies.iter().map(move |body| (*kind, body)))
    {
        schema.assert_agrees(&json!([kind, body]), Hooks::global().dispatch(kind, body).is_ok(), true);
    }
}

struct Store<T>(Vec<T>);

#[dispatch_method(fn call(&mut self, request: &Value) -> usize, schema)]
impl<T: DeserializeOwned + JsonSchema> Store<T> {
    #[dispatch_method(pattern = {"put": item})]
    #[dispatch_method(pattern = ["put", item])]
    fn put(&mut self, item: T) -> usize {
        self.0.push(item);
        0
    }

    #[dispatch_method(pattern = {"count": counts}, priority = 1)]
    fn count(counts: Result<Vec<Result<u8, Invalid>>, Invalid>) -> usize {
        counts.map_or(0, |counts| counts.len())
    }

    #[dispatch_method(pattern = {"folder": is::<Folder>})]
    fn folder() -> usize {
        1
    }

    #[dispatch_method(pattern = _)]
    fn flag(request: bool) -> usize {
        request.into()
    }
}

#[test]
fn generic_methods_have_the_schemas_of_their_own_types() {
    let names: Vec<&str> = Store::<bool>::call_rules().filter_map(Rule::name).collect();
    assert_eq!(names, ["count", "put", "put", "folder"]);
    let item = |rule: Option<&Rule>| plain(rule.unwrap().schema_at("/put").unwrap());
    assert_eq!(item(Store::<bool>::call_rules().nth(1)), json!({"type": "boolean"}));
    assert_eq!(item(Store::<String>::call_rules().nth(1)), json!({"type": "string"}));

    let schema = Checked::new(Store::<String>::call_schema());
    let values =
        json!([true, 1, {"put": "a"}, {"put": 1}, ["put", "a"], ["put"], {"folder": {"inside": []}}, {"folder": {}}]);
    for value in values.as_array().unwrap() {
        schema.assert_agrees(value, Store::<String>(Vec::new()).call(value).is_ok(), true);
    }
}

#[test]
fn a_result_has_the_schema_of_the_value_that_is_no_error() {
    let counts = plain(Store::<bool>::call_rules().next().unwrap().schema_at("/count").unwrap());
    assert_match!(counts, {"type": "array", "items": {"type": "integer", "maximum": 255}});
}

#[test]
fn rules_that_are_added_later_are_in_the_schema() {
    let mut hooks = Hooks::new();
    hooks.add(dov::pattern!(("late", {"n": 1})), |_, _| 0);
    Checked::new(hooks.schema()).assert_agrees(&json!(["late", {"n": 1}]), true, true);
    Checked::new(hooks.schema()).assert_agrees(&json!(["late", {"n": 2}]), false, true);
}

#[test]
fn a_crate_with_odd_names_gets_its_schemas() {
    use dov_guest::described::{Call, Tools};

    let handler = Tools::global().rules().last().unwrap();
    assert_match!(plain(handler.schema_at("/type").unwrap()), {"description": "Its name is a keyword.", "type": "integer"});
    assert_match!(plain(Call::<u8>::dispatch_schema()), {"description": "A method."});
    assert_match!(plain(schemars::schema_for!(Call<'_, bool>)), {"properties"."op"."const": 2});
}
