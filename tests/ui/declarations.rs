use dov::{Value, dispatch_on_value};

dispatch_on_value! { #[dov(order = best, elemnts = first, local)] dispatcher Options(event: &Value); }
dispatch_on_value! { dispatcher Empty() -> u8; }
dispatch_on_value! { dispatcher Clause(kind: &str, body: &Value) match (kind, bdy, kind); }
dispatch_on_value! { dispatcher Owned(event: Value); }
dispatch_on_value! { dispatcher Generic<T>(&self, event: &Value, out: impl Copy); }
dispatch_on_value! { dispatcher Typed(kind: &str) { 1 => {} } }
dispatch_on_value! { dispatcher NoClause(kind: &str, body: &Value) { ("push", _) => {} } }
dispatch_on_value! { dispatcher WrongOrder(db: &mut Vec<u8>, event: &Value); }

fn main() {
    let _ = Options::new().dispatch(&Value::Null);
    let _ = Clause::new().dispatch("", &Value::Null);
}
