//! Checks each contender's answers, has criterion time them in turns, and prints the ratios.

use std::fmt::Debug;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs};

use criterion::{Criterion, SamplingMode};

/// The contenders alternate for this many rounds, so that a busy machine slows all of them equally.
const ROUNDS: usize = 9;

/// If one pass of any contender takes longer than this, its group gets no further rounds.
const SLOW_PASS_NANOSECONDS: f64 = 2e8;

pub struct Suite {
    criterion: Criterion,
    folder: PathBuf,
    /// Only the groups whose names contain this text are set up and run.
    filter: String,
    group: String,
    timed_count: usize,
    report: String,
}

pub struct Contender<'a> {
    name: String,
    input_count: usize,
    pass: Box<dyn Fn() + 'a>,
}

/// A contender that runs `answer` on each of `inputs`. It panics unless the answers are `expected`.
pub fn contender<'a, I, A: PartialEq + Debug>(
    name: &str,
    inputs: &'a [I],
    expected: &[A],
    answer: impl Fn(&'a I) -> A + 'a,
) -> Contender<'a> {
    assert_eq!(inputs.len(), expected.len());
    for (index, (input, expected)) in inputs.iter().zip(expected).enumerate() {
        assert_eq!(answer(input), *expected, "{name}, on input {index}");
    }
    let pass = Box::new(move || inputs.iter().for_each(|input| drop(black_box(answer(black_box(input))))));
    Contender { name: name.to_owned(), input_count: inputs.len(), pass }
}

impl Suite {
    pub fn new() -> Self {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("criterion");
        let criterion = Criterion::default().output_directory(&folder).sample_size(10).nresamples(1001);
        let criterion = criterion.warm_up_time(Duration::from_millis(30)).measurement_time(Duration::from_millis(120));
        let filter = env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
        Self { criterion, folder, filter, group: String::new(), timed_count: 0, report: String::new() }
    }

    /// Names the next group, and says whether it is wanted.
    pub fn group(&mut self, name: &str) -> bool {
        name.clone_into(&mut self.group);
        name.contains(&self.filter)
    }

    /// Whether one of these groups is wanted. Groups that share their set-up run together.
    pub fn wants_any(&self, names: &[String]) -> bool {
        names.iter().any(|name| name.contains(&self.filter))
    }

    /// The size of a large table. `cargo test` only checks the answers, and does that on a smaller one.
    pub fn large(&self, count: usize) -> usize {
        if is_timed() { count } else { 200 }
    }

    /// Times a group. Its first contender is what the others are compared with.
    pub fn compare<'a>(&mut self, contenders: impl IntoIterator<Item = Contender<'a>>) {
        self.time_group(&Vec::from_iter(contenders), 1);
    }

    /// Times a group, and compares each contender with the fastest of `peers`.
    pub fn compare_with_fastest<'a, const N: usize>(
        &mut self,
        peers: [Contender<'a>; N],
        others: impl IntoIterator<Item = Contender<'a>>,
    ) {
        self.time_group(&Vec::from_iter(peers.into_iter().chain(others)), N);
    }

    fn time_group(&mut self, contenders: &[Contender<'_>], peer_count: usize) {
        // `cargo test` stops at the check of the answers.
        if !is_timed() {
            return;
        }
        self.timed_count += 1;
        let mut rounds: Vec<Vec<f64>> = Vec::new();
        while rounds.len() < ROUNDS && rounds.iter().flatten().all(|pass| *pass < SLOW_PASS_NANOSECONDS) {
            rounds.push(
                contenders
                    .iter()
                    .enumerate()
                    .map(|(index, contender)| self.time(rounds.len(), index, contender))
                    .collect(),
            );
        }
        self.report += &format!("\n| {} | ns each | times as fast |\n|---|---:|---:|\n", self.group);
        let each = |round: &[f64], index: usize| round[index] / contenders[index].input_count as f64;
        let time_of = |index: usize| median(rounds.iter().map(|round| each(round, index)));
        let peer = (0..peer_count).min_by(|left, right| time_of(*left).total_cmp(&time_of(*right))).unwrap();
        for (index, contender) in contenders.iter().enumerate() {
            let time = time_of(index);
            let ratio = median(rounds.iter().map(|round| each(round, peer) / each(round, index)));
            self.report += &format!("| {} | {time:.0} | {ratio:.2} |\n", contender.name);
        }
    }

    /// The nanoseconds of one pass.
    fn time(&mut self, round: usize, index: usize, contender: &Contender<'_>) -> f64 {
        // criterion shortens a long name, and its folder would then not be found.
        let group_id = format!("group {}", self.timed_count);
        let id = format!("round {round} of {index}");
        let mut group = self.criterion.benchmark_group(&group_id);
        group.sampling_mode(SamplingMode::Flat).bench_function(&id, |bencher| bencher.iter(&contender.pass));
        group.finish();
        let estimates: serde_json::Value =
            fs::read_to_string(self.folder.join(group_id).join(id).join("new/estimates.json"))
                .unwrap()
                .parse()
                .unwrap();
        estimates["median"]["point_estimate"].as_f64().unwrap()
    }

    pub fn report(&self) {
        print!("{}", self.report);
    }
}

fn is_timed() -> bool {
    env::args().any(|argument| argument == "--bench")
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn parsed(texts: &[String]) -> Vec<serde_json::Value> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}
