use dov::FromJson;

#[derive(FromJson)]
enum Tree {
    #[dov(pattern = {"op": "or", "args": args} if args.len() == 2)]
    ReadAgainBelow { args: Vec<Tree> },
    #[dov(pattern = {"op": "or", "args": args})]
    Many { args: Vec<Self> },
    #[dov(pattern = {"op": "not", "arg": arg @ is::<Box<Self>>})]
    TestedAndRead { arg: Box<Self> },
    #[dov(pattern = {"op": "and", "args": args} if !args.is_empty())]
    ReadOnce { args: Vec<Self> },
}

#[derive(FromJson)]
enum Job {
    #[dov(pattern = {"retry": true})]
    Retry(Box<Self>),
    #[dov(pattern = job @ {"later": true})]
    Later { job: Option<Box<Job>> },
    #[dov(pattern = {"other": true})]
    AnotherType(other::Job),
}

mod other {
    #[derive(serde::Deserialize)]
    pub struct Job {}
}

fn main() {}
