//! Cases in which `cache` saves time, and cases in which it costs time.

use dov::{Registry, Value};
use dov_benches::{corpus, registry_of, routes};

use crate::suite::{Suite, contender, parsed};

fn compare(suite: &mut Suite, plain: &Registry<usize>, values: &[Value]) {
    let winner = |rules: &Registry<usize>, value: &Value| rules.find(value).map(|found| *found.item());
    let (cached, winners): (_, Vec<_>) =
        (plain.clone().cache(1024), values.iter().map(|value| winner(plain, value)).collect());
    suite.compare([
        contender("no cache", values, &winners, |value| winner(plain, value)),
        contender("cache of 1024", values, &winners, |value| winner(&cached, value)),
    ]);
}

pub fn run(suite: &mut Suite) {
    let costly = registry_of(
        &(0..100).map(|rule| format!(r#"{{"agent": regex("(?i)\\bclient{rule}/\\d+")}}"#)).collect::<Vec<_>>(),
    );
    let agents = |count: usize| {
        parsed(
            &(0..count)
                .map(|index| format!(r#"{{"agent": "Mozilla/5.0 (X11; Linux) Client{}/{index}"}}"#, index % 100))
                .collect::<Vec<_>>(),
        )
    };
    if suite.group("cache: 100 regexes, 500 small values that recur") {
        compare(suite, &costly, &agents(500));
    }
    if suite.group("cache: 100 regexes, 20,000 small values") {
        compare(suite, &costly, &agents(20_000));
    }
    if suite.group("cache: plain patterns, webhooks that recur") {
        compare(
            suite,
            &registry_of(&routes::all().iter().map(|route| route.pattern.to_owned()).collect::<Vec<_>>()),
            &parsed(&corpus::events()),
        );
    }
}
