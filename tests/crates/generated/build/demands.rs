//! Writes types whose pattern is followed by an `if` that is always false.

use dov_random::{Dialect, Table, event, event_pattern, seeds};
use fastrand::Rng;

pub(crate) fn types() -> String {
    let (mut types, mut cases, mut count) = (String::new(), String::new(), 0);
    for seed in seeds(20) {
        let (Table { rules, mut values }, rng) = (Table::new(seed, 10, Dialect::Macro), &mut Rng::with_seed(seed));
        let events = [(); 3].map(|()| event(rng, 3));
        let of_event = format!("eventbridge({})", event_pattern(rng, &events[0], 3));
        values.extend(events);
        let plain = rules.iter().filter(|rule| rule.captures.is_empty()).map(|rule| (&rule.source, &rule.text));
        let mut readers = String::new();
        for (source, text) in plain.chain([(&of_event, &of_event)]) {
            count += 1;
            types += &format!("#[derive(FromJson)] #[dov(pattern = ({source}) if false)] struct Refused{count};\n");
            readers += &format!("({text:?}, |value| Refused{count}::from_value(value).err()),");
        }
        cases += &format!("({:?}, &[{readers}]),\n", dov_random::Value::from(values).to_string());
    }
    format!("{types} const CASES: &[(&str, &[Reader])] = &[{cases}];")
}
