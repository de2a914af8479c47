//! Memory, by counting what is allocated.

use allocation_counter::measure;
use dov_benches::generated::{Router, by_hand};
use dov_benches::{corpus, quamina_of, quamina_winner, registry_of, tenants};

const RULES: usize = 100_000;

/// The bytes that stay allocated for each rule, once `build` has made a table and `winner` has used it.
fn bytes_per_rule<T>(build: impl FnOnce() -> T, winner: impl FnOnce(&T, &str) -> Option<usize>) -> i64 {
    let mut table = None;
    let event = tenants::event(RULES - 1);
    let counted = measure(|| assert_eq!(winner(table.insert(build()), &event), Some(RULES - 1)));
    counted.bytes_current / RULES as i64
}

fn main() {
    let dov_patterns = tenants::dov_patterns(RULES);
    let quamina_patterns = tenants::quamina_patterns(RULES);
    println!("| 100,000 tenant rules | bytes a rule |\n|---|---:|");
    println!("| quamina | {} |", bytes_per_rule(|| quamina_of(&quamina_patterns), quamina_winner));
    println!(
        "| dov | {} |",
        bytes_per_rule(
            || registry_of(&dov_patterns),
            |rules, event| rules.find_json(event).unwrap().map(|found| *found.item())
        )
    );

    println!("\n| Most bytes held for one document | serde_json | dov, cold | dov, warm |\n|---|---:|---:|---:|");
    let router = Router::new();
    let filler = corpus::record(&mut fastrand::Rng::with_seed(0), 40, 1).to_string();
    for (name, len) in [("10 KB", 10_000), ("1 MB", 1_000_000), ("100 MB", 100_000_000)] {
        let text = corpus::padded(&filler, len);
        let mut winner = None;
        let parsing = measure(|| winner = by_hand(&text.parse().unwrap())).bytes_max;
        let dispatch = |_| measure(|| assert_eq!(router.dispatch_json(&text), Ok(winner))).bytes_max;
        // A new thread has no scratch space yet.
        let [cold, warm] = std::thread::scope(|scope| scope.spawn(|| [0, 1].map(dispatch)).join().unwrap());
        println!("| {name} | {parsing} | {cold} | {warm} |");
    }
}
