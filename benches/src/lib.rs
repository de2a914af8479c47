//! The tables and events that the benchmarks share.

pub mod alerts;
pub mod corpus;
pub mod kinds;
pub mod routes;
pub mod tenants;

/// routes.txt in each form. Each gives the index of the winner.
pub mod generated {
    use dov::Value;

    include!(concat!(env!("OUT_DIR"), "/by_hand.rs"));
    include!(concat!(env!("OUT_DIR"), "/match.rs"));
    include!(concat!(env!("OUT_DIR"), "/dispatcher.rs"));
    include!(concat!(env!("OUT_DIR"), "/methods.rs"));
    include!(concat!(env!("OUT_DIR"), "/options.rs"));
}

/// quamina with these patterns, each named by its index.
pub fn quamina_of(patterns: &[String]) -> quamina::Quamina<usize> {
    let mut rules = quamina::QuaminaBuilder::new().with_arena_byte_budget(usize::MAX / 2).build().unwrap();
    patterns.iter().enumerate().for_each(|(index, pattern)| rules.add_pattern(index, pattern).unwrap());
    rules
}

/// quamina gives every match, so the winner is the match with the least index.
pub fn quamina_winner(rules: &quamina::Quamina<usize>, event: &str) -> Option<usize> {
    rules.matches_for_event(event.as_bytes()).unwrap().into_iter().min()
}

/// A registry of these patterns, each with its index.
pub fn registry_of(patterns: &[String]) -> dov::Registry<usize> {
    patterns.iter().map(|pattern| pattern.parse().unwrap()).zip(0..).collect()
}
