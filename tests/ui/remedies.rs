use dov::{Value, dispatch, dispatch_method, dispatch_on_value};

struct Id(u64);

dispatch_on_value! {
    async dispatcher Hooks(event: &Value) -> u64 {
        n @ u64 if std::future::ready(n > 1).await => n,
    }
}

#[dispatch(pattern = {"n": number})]
fn named_after_the_key(n: u64) -> u64 {
    n
}

#[dispatch(pattern = {"n": number})]
fn misspelled(numbr: u64) -> u64 {
    numbr
}

#[dispatch(pattern = {"id": id})]
fn taken_apart(Id(id): Id) -> u64 {
    id
}

#[dispatch(pattern = {"id": id} if std::future::ready(id > 1).await)]
async fn awaits(id: u64) -> u64 {
    id
}

struct Service;

#[dispatch_method]
impl Service {
    #[dispatch_method(pattern = {"n": number})]
    fn joins_the_signature(&self, n: u64) -> u64 {
        n
    }
}

fn main() {}
