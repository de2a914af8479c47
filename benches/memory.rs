//! Memory, by counting what is allocated.

use allocation_counter::measure;
use dov_benches::alerts::{self, Alerts};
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

/// Prints the bytes that a table keeps after `use_it` has run, and the peak up to that point.
fn print_table_bytes<T>(name: &str, load: impl FnOnce() -> T, use_it: impl FnOnce(&T)) {
    let mut table = None;
    let counted = measure(|| use_it(table.insert(load())));
    println!("| {name} | {} | {} |", counted.bytes_current, counted.bytes_max);
}

fn alerts(alerts: &Alerts) {
    println!("| The table of alerts | bytes kept | peak |\n|---|---:|---:|");
    #[cfg(feature = "rsigma")]
    for mode in alerts::rsigma::MODES {
        let run = |engine: &_| {
            alerts.events.iter().for_each(|event| _ = alerts::rsigma::match_count(engine, &event.parse().unwrap()))
        };
        print_table_bytes(mode.name, || mode.load(&alerts.sigma_rules), run);
    }
    print_table_bytes(
        "dov",
        || alerts::load(&alerts.rules),
        |rules| alerts.events.iter().for_each(|event| _ = rules.find_all_json(event)),
    );
    println!();
}

fn main() {
    Alerts::read().iter().for_each(alerts);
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
