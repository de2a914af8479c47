//! Time, beside peers. `cargo bench --bench speed -- webhooks` runs the groups that match.

mod cache;
mod cliffs;
mod eventbridge;
mod kinds;
mod scale;
mod shapes;
mod small;
mod suite;
mod typed;
mod webhooks;

fn main() {
    let mut suite = suite::Suite::new();
    for groups in [
        webhooks::run,
        typed::run,
        small::run,
        scale::run,
        kinds::run,
        eventbridge::run,
        cliffs::run,
        shapes::run,
        cache::run,
    ] {
        groups(&mut suite);
    }
    suite.report();
}
