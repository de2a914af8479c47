dov::dispatch_on_value! { dispatcher Router(event: &dov::Value); }

mod child {
    #[dov::dispatch(pattern = 1)]
    fn one() {}
}

fn main() {}
