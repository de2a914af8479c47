#[derive(dov::FromJson)]
#[dov(schema, pattern = {id})]
struct Order {
    id: u8,
}

fn main() {}
