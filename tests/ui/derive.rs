use dov::{FromJson, ToJson, Value};

#[derive(FromJson, ToJson)]
enum Pairs {
    #[dov(pattern = {"type": "a", "id": idd @ u64})]
    Misspelled { id: u64 },
    #[dov(pattern = {"type": "b"})]
    NoCapture { cents: u64 },
    #[dov(pattern = {"type": "c", "cents": cents @ u64})]
    NoField,
    #[dov(pattern = {"type": "d", "x": x, "y": y @ u8})]
    TooFew(u8, u8, u8),
    #[dov(pattern = {"type": "e", "tags": list[tags]})]
    NoList { tags: String },
    #[dov(pattern = {"type": "f", "n": n @ str})]
    Contradicts { n: u8 },
    NoPattern,
    #[dov(patern = {"type": "g"})]
    Option,
    #[dov(pattern = {"type": "h", "n": nul})]
    Word,
}

#[derive(FromJson)]
enum Dead {
    #[dov(pattern = {"result": result})]
    Success { result: Value },
    #[dov(pattern = {"result": error})]
    Failure { error: Value },
}

#[derive(FromJson)]
#[dov(pattern = {"all": all})]
struct Borrows<'a> {
    all: &'a [u8],
}

#[derive(FromJson)]
#[dov(pattern = _)]
enum OnTheType {}

#[derive(FromJson, ToJson)]
enum Vague {
    #[dov(pattern = [_, "trade", pair])]
    Any { pair: String },
    #[dov(pattern = {"type": prefix("order."), "id": id})]
    Test { id: u64 },
}

fn main() {
    let _ = Pairs::from_json("1");
}
