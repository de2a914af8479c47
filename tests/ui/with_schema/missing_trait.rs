#[derive(serde::Deserialize)]
struct Invoice {}

struct Api;

#[dov::dispatch_method(schema)]
impl Api {
    #[dispatch_method(pattern = {invoices})]
    fn pay(invoices: Vec<Invoice>) -> usize {
        invoices.len()
    }
}

#[derive(dov::ToJson)]
#[dov(schema, pattern = {id})]
struct Reply {
    id: u8,
}

fn main() {}
