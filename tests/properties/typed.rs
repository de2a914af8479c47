//! A typed parameter gets what serde builds from the parsed value.

use dov::Value;
use dov_random::{message, mutated, seeds};
use fastrand::Rng;

use crate::zoo::ZOO;

#[test]
fn every_type_gets_from_text_what_it_gets_from_a_value() {
    for species in ZOO {
        let examples: Vec<Value> = serde_json::from_str(species.examples).unwrap();
        let mut verdicts = [0; 2];
        for seed in seeds(400) {
            let rng = &mut Rng::with_seed(seed);
            let example = examples[rng.usize(..examples.len())].clone();
            let value = (0..rng.usize(..3)).fold(example, |value, _| mutated(rng, &value));
            let text = message(rng, &value);
            let fits = std::panic::catch_unwind(|| (species.check)(&text, &text.parse().unwrap()));
            verdicts[usize::from(fits.unwrap_or_else(|_| panic!("{} on {text}", species.name)))] += 1;
        }
        assert!(verdicts.iter().all(|count| *count >= 20), "{}: {verdicts:?}", species.name);
    }
}
