use dov::{Value, dispatch, dispatch_method, dispatch_on_value};

dispatch_on_value! { dispatcher Files(kind: &str, body: &Value, user: &str) -> usize match (kind, body) {
    ("share", {"owner": user @ str}) => user.len(),
} }

#[dispatch(pattern = ("delete", {"owner": user}))]
fn hides_a_parameter(user: &str) -> usize {
    user.len()
}

#[dispatch(pattern = ("copy", {"kind": kind}))]
fn hides_an_argument(kind: &str) -> usize {
    kind.len()
}

#[dispatch(pattern = ("move", {"owner": found @ str}) if found == user)]
fn compares() -> usize {
    0
}

#[dispatch(pattern = (kind, {"owner": user @ _, "body": body}))]
fn hides_only_user(kind: &str, user: &str, body: &str) -> usize {
    kind.len() + user.len() + body.len()
}

#[dispatch(pattern = (body @ "list", _))]
fn hides_a_value(body: &str) -> usize {
    body.len()
}

struct Methods;

#[dispatch_method(fn handle(event: &Value, user: &str) -> usize)]
impl Methods {
    #[dispatch_method(pattern = {"owner": user?})]
    fn hides_a_parameter(user: Option<&str>) -> usize {
        user.map_or(0, str::len)
    }
}

fn main() {}
