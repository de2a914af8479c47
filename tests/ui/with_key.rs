dov::dispatch_on_value! {
    #[dov(with_key = "id")]
    dispatcher Kinds(kind: &str) { "a" => {} }
}

fn main() {}
