use dov::{BoxFuture, Value, dispatch, dispatch_on_value};

dispatch_on_value! { async dispatcher Hooks(event: &Value) -> u64; }

#[dispatch(pattern = 1)]
fn opaque() -> impl Future<Output = u64> {
    async { 1 }
}

#[dispatch(pattern = 2)]
fn boxed() -> BoxFuture<'static, u64> {
    Box::pin(async { 2 })
}

fn main() {}
