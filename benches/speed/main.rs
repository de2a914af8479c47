//! Compares the speed of dov with other libraries. `cargo bench --bench speed -- webhooks` runs only the groups whose
//! names contain `webhooks`.

mod alerts;
mod cache;
mod calls;
mod changes;
mod cliffs;
mod eventbridge;
mod feeds;
mod kinds;
mod scale;
mod shapes;
mod small;
mod suite;
mod typed;
mod webhooks;
mod writing;

fn main() {
    let mut suite = suite::Suite::new();
    for groups in [
        webhooks::run,
        typed::run,
        small::run,
        feeds::run,
        calls::run,
        writing::run,
        scale::run,
        changes::run,
        kinds::run,
        eventbridge::run,
        alerts::run,
        cliffs::run,
        shapes::run,
        cache::run,
    ] {
        groups(&mut suite);
    }
    suite.report();
}
