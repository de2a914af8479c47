use dov::dispatch_method;

struct Service;

#[dispatch_method]
impl Service {
    #[dispatch_method(pattern = 1)]
    fn one(&self) {}
}

#[dispatch_method]
impl Service {
    #[dispatch_method(pattern = 2)]
    fn two(&self) {}
}

fn main() {}
