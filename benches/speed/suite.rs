//! Checks each contender's answers, has criterion time it, and prints the ratios.

use std::fmt::Debug;
use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};

pub struct Suite {
    criterion: Criterion,
    folder: PathBuf,
    /// Groups are made only if their names hold this, since some take long to set up.
    filter: String,
    groups: Vec<(String, Vec<Row>)>,
}

struct Row {
    name: String,
    nanoseconds: f64,
}

impl Suite {
    pub fn new() -> Self {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("criterion");
        let criterion = Criterion::default()
            .output_directory(&folder)
            .warm_up_time(Duration::from_millis(200))
            .measurement_time(Duration::from_secs(1))
            .sample_size(20)
            .nresamples(2000);
        let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
        Self { criterion, folder, filter, groups: Vec::new() }
    }

    /// Begins a group, and says whether it is wanted. Its first contender is what the others are compared with.
    pub fn group(&mut self, name: &str) -> bool {
        self.groups.push((name.to_owned(), Vec::new()));
        name.contains(&self.filter)
    }

    /// Times `answer` over `inputs`, once it has given `expected` for them.
    pub fn time<'a, I, A: PartialEq + Debug>(
        &mut self,
        name: &str,
        inputs: &'a [I],
        expected: &[A],
        answer: impl Fn(&'a I) -> A,
    ) {
        assert_eq!(inputs.len(), expected.len());
        for (index, (input, expected)) in inputs.iter().zip(expected).enumerate() {
            assert_eq!(answer(input), *expected, "{name}, on input {index}");
        }
        // `cargo test` stops at the check.
        if !std::env::args().any(|argument| argument == "--bench") {
            return;
        }
        let (group_number, (_, rows)) = (self.groups.len(), self.groups.last_mut().unwrap());
        let (group_id, id) = (
            format!("group {group_number}"),
            name.replace(|character: char| !character.is_alphanumeric(), " ").trim().to_lowercase(),
        );
        let mut group = self.criterion.benchmark_group(&group_id);
        group.sampling_mode(SamplingMode::Flat).bench_function(&id, |bencher| {
            bencher.iter(|| inputs.iter().for_each(|input| drop(black_box(answer(black_box(input))))))
        });
        group.finish();
        let estimates: serde_json::Value =
            fs::read_to_string(self.folder.join(group_id).join(id).join("new/estimates.json"))
                .unwrap()
                .parse()
                .unwrap();
        rows.push(Row {
            name: name.to_owned(),
            nanoseconds: estimates["median"]["point_estimate"].as_f64().unwrap() / inputs.len() as f64,
        });
    }

    pub fn report(&self) {
        for (name, rows) in self.groups.iter().filter(|(_, rows)| !rows.is_empty()) {
            println!("\n| {name} | ns each | times as fast |\n|---|---:|---:|");
            for row in rows {
                println!("| {} | {:.0} | {:.2} |", row.name, row.nanoseconds, rows[0].nanoseconds / row.nanoseconds);
            }
        }
    }
}

pub fn parsed(texts: &[String]) -> Vec<serde_json::Value> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}
