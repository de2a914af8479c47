//! `convert = Trait::method`

use std::borrow::Cow;

use dov::{Invalid, Value, dispatch_method, dispatch_on_value, json};

#[derive(Debug, PartialEq)]
struct Response(u16, String);

trait IntoResponse {
    fn into_response(self) -> Response;
}

impl IntoResponse for u16 {
    fn into_response(self) -> Response {
        Response(self, String::new())
    }
}

impl IntoResponse for &str {
    fn into_response(self) -> Response {
        Response(200, self.to_owned())
    }
}

impl<T: IntoResponse> IntoResponse for Option<T> {
    fn into_response(self) -> Response {
        self.map_or(Response(404, String::new()), T::into_response)
    }
}

fn refuse_now(_: Invalid) -> u16 {
    400
}

async fn refuse_later(_: Invalid) -> impl IntoResponse {
    422
}

dispatch_on_value! {
    #[dov(convert = IntoResponse::into_response, on_invalid = refuse_now)]
    dispatcher Plain(event: &Value) -> Response {
        text @ str => text,
        items @ list => Some(items.get(0)?.as_str()?),
        _ => return 204,
    }
}

dispatch_on_value! {
    #[dov(convert = IntoResponse::into_response, on_invalid = refuse_later)]
    async dispatcher Slow(event: &Value) -> Response {
        text @ str => text,
        items @ list => Some(items.get(0)?.as_str()?),
        _ => return 204,
    }
}

/// The trait is not in scope here.
mod handlers {
    #[dov::dispatch(pattern = {"status": status}, on = super::Plain)]
    #[dov::dispatch(pattern = {"status": status}, on = super::Slow)]
    fn status(status: u16) -> u16 {
        status
    }

    #[dov::dispatch(pattern = {"echo": text}, on = super::Plain)]
    fn echo(text: &str) -> &str {
        text
    }

    #[dov::dispatch(pattern = {"echo": text}, on = super::Slow)]
    async fn echo_later(text: &str) -> impl super::IntoResponse {
        text
    }
}

struct Service;

#[dispatch_method(
    async fn dispatch(&self, event: &Value) -> Response,
    convert = IntoResponse::into_response,
    on_invalid = refuse_now
)]
impl Service {
    #[dispatch_method(pattern = {"status": status})]
    fn status(&self, status: u16) -> u16 {
        status
    }

    #[dispatch_method(pattern = {"echo": text})]
    async fn echo(text: &str) -> impl IntoResponse {
        text
    }
}

#[tokio::test]
async fn arms_and_handlers_give_any_type_with_the_trait() {
    for (event, status, text) in [
        (json!("a"), 200, "a"),
        (json!(["b"]), 200, "b"),
        (json!([]), 404, ""),
        (json!(1), 204, ""),
        (json!({"status": 202}), 202, ""),
        (json!({"echo": "c"}), 200, "c"),
    ] {
        let expected = Response(status, text.to_owned());
        assert_eq!(Plain::global().dispatch(&event), expected);
        assert_eq!(Slow::global().dispatch_json(event.to_string()).await.as_ref(), Ok(&expected));
        assert_eq!(Service.dispatch(&event).await.ok(), event.is_object().then_some(expected));
    }
}

#[tokio::test]
async fn so_does_the_function_of_on_invalid() {
    let event = json!({"status": -1});
    assert_eq!(Plain::global().dispatch(&event).0, 400);
    assert_eq!(Slow::global().dispatch(&event).await.0, 422);
    assert_eq!(Service.dispatch(&event).await.unwrap().0, 400);
}

#[test]
fn the_method_may_take_a_reference_and_into_needs_no_type() {
    dispatch_on_value! {
        #[dov(convert = ToString::to_string)]
        dispatcher Texts(event: &Value) -> String { n @ i64 => n + 1, _ => '?' }
    }
    dispatch_on_value! {
        #[dov(convert = Into::into)]
        dispatcher Borrowed(event: &Value) -> Cow<'_, str> { text @ str => text, _ => event.to_string() }
    }
    assert_eq!([json!(1), json!(null)].map(|event| Texts::global().dispatch(&event).unwrap()), ["2", "?"]);
    assert!(matches!(Borrowed::global().dispatch(&json!("a")).unwrap(), Cow::Borrowed("a")));
    assert_eq!(Borrowed::global().dispatch(&json!([])).unwrap(), "[]");
}
