//! Measures every operation on one table and one event, beside the bounds of docs/errors.md. The fuzz target uses it too.

use dov::{Finding, Order, Pattern, PatternParser, Registry, RuleId, Value};

/// What the budget of the analysis allows for one question.
const QUESTION: Cost = Cost { steps: 21_000_000, bytes: 48 << 20 };

/// For each byte of a pattern, in the operations that read only patterns.
const FOR_A_PATTERN_BYTE: Cost = Cost { steps: 64, bytes: 2048 };

/// The memory of a match, for each byte of the pattern and of the event.
const MATCH_BYTES: usize = 256;

/// What any operation may take. The memory is mostly the scratch space of a thread.
const FIXED: Cost = Cost { steps: 64, bytes: 64 << 10 };

/// What the engine may take for a regex without a limit: its two programs, and the caches of one thread.
const REGEX_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub steps: usize,
    /// The peak.
    pub bytes: usize,
}

impl Cost {
    pub fn of(work: impl FnOnce()) -> Self {
        let mut steps = 0;
        let bytes = allocation_counter::measure(|| steps = dov_base::steps::of(work)).bytes_max as usize;
        Self { steps, bytes }
    }

    fn plus(self, other: Self) -> Self {
        Self { steps: self.steps + other.steps, bytes: self.bytes + other.bytes }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// It reads only patterns.
    Patterns,
    /// It reads an event.
    Match,
    /// It asks the solver.
    Analysis,
}

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub operation: &'static str,
    pub work: Work,
    pub cost: Cost,
    pub bound: Cost,
}

impl Reading {
    pub fn is_within_bound(&self) -> bool {
        self.cost.steps <= self.bound.steps && self.cost.bytes <= self.bound.bytes
    }
}

/// `input` is a line of JSON, and then a pattern on each line. `None` if one of them is not valid.
pub fn readings(input: &str) -> Option<Vec<Reading>> {
    let (event, rules) = input.split_once('\n')?;
    let value: Value = event.parse().ok()?;
    let mut meter = Meter::new(event, rules);

    let mut patterns: Option<Vec<Pattern>> = None;
    meter.read("parse", Work::Patterns, || patterns = rules.lines().map(|line| line.parse().ok()).collect());
    let Some(patterns) = patterns else { return Some(meter.readings) };
    let mut table = Registry::new();
    meter.read("add", Work::Patterns, || table.extend(patterns.iter().map(|pattern| (pattern.clone(), ()))));
    meter.read("print", Work::Patterns, || drop((format!("{patterns:?}"), table.tree().to_string())));
    #[cfg(feature = "schema")]
    meter.read("schema", Work::Patterns, || {
        drop((table.schema(), table.rules().last().map(|rule| rule.schema_at("/a/0"))))
    });
    meter.read("clone and remove", Work::Patterns, || {
        let ids: Vec<RuleId> = table.rules().map(|rule| rule.id()).collect();
        let mut copy = table.clone();
        assert!(ids.into_iter().all(|id| copy.remove(id).is_some()));
    });

    let mut findings = Vec::new();
    meter.read("lint", Work::Analysis, || findings = table.lint());
    // The manual promises nothing for these.
    if findings.iter().any(|finding| matches!(finding, Finding::Costly { .. })) {
        return Some(meter.readings);
    }
    meter.read("uncovered", Work::Analysis, || drop(table.uncovered()));
    meter.read("order = specific", Work::Analysis, || {
        Registry::new().order(Order::Specific).extend(patterns.iter().map(|pattern| (pattern.clone(), ())));
    });
    if let (Some(first), Some(last)) = (patterns.first(), patterns.last()) {
        meter.read("examples", Work::Analysis, || {
            drop((first.example(), first.example_with(last), last.example_without(first)));
        });
    }

    // A pattern is lowered once, at its first match.
    meter.read("lower", Work::Patterns, || patterns.iter().for_each(|pattern| _ = pattern.matches(&Value::Null)));
    meter.read("matches", Work::Match, || patterns.iter().for_each(|pattern| _ = pattern.matches(&value)));
    meter.read("find", Work::Match, || drop(table.find(&value)));
    meter.read("find_strict", Work::Match, || drop(table.find_strict(&value)));
    meter.read("find_all", Work::Match, || drop(table.find_all(&value)));
    meter.read("find_json", Work::Match, || drop(table.find_json(event)));
    meter.read("find_json_strict", Work::Match, || drop(table.find_json_strict(event)));
    meter.read("find_all_json", Work::Match, || drop(table.find_all_json(event)));
    meter.read("explain", Work::Match, || drop(table.explain(&value).to_string()));
    meter.read("explain_strict", Work::Match, || drop(table.explain_strict(&value).to_string()));
    if let (Some(found), Ok(Some(from_bytes))) = (table.find(&value), table.find_json(event))
        && let Some(name) = found.rule().pattern().capture_names().last()
    {
        meter.read("get", Work::Match, || _ = (found.get::<&Value>(name), from_bytes.get::<&Value>(name)));
        meter.read("deserialize", Work::Match, || drop(from_bytes.deserialize::<Value>(name)));
    }
    Some(meter.readings)
}

struct Meter {
    patterns: Cost,
    matching: Cost,
    analysis: Cost,
    readings: Vec<Reading>,
}

impl Meter {
    fn new(event: &str, rules: &str) -> Self {
        let (event_len, rules_len, rule_count) = (event.len(), rules.len(), rules.lines().count());
        let fixed = FIXED.plus(Cost { steps: 0, bytes: rules.matches("regex").count() * REGEX_BYTES });
        let patterns =
            Cost { steps: FOR_A_PATTERN_BYTE.steps * rules_len, bytes: FOR_A_PATTERN_BYTE.bytes * rules_len };
        let matching = Cost { steps: 2 * rules_len * (event_len + 8), bytes: MATCH_BYTES * (rules_len + event_len) };
        let questions = Cost { steps: rule_count * QUESTION.steps + rules_len * rules_len, bytes: QUESTION.bytes };
        Self {
            patterns: fixed.plus(patterns),
            matching: fixed.plus(matching),
            analysis: fixed.plus(patterns).plus(questions),
            readings: Vec::new(),
        }
    }

    fn read(&mut self, operation: &'static str, work: Work, run: impl FnOnce()) {
        let bound = match work {
            Work::Patterns => self.patterns,
            // It reads a pattern again, to see whether that was meant for EventBridge.
            Work::Match if operation.starts_with("explain") => self.matching.plus(Cost { steps: 0, ..self.patterns }),
            Work::Match => self.matching,
            Work::Analysis => self.analysis,
        };
        self.readings.push(Reading { operation, work, cost: Cost::of(run), bound });
    }
}

/// What `text` takes under a memory limit.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// The pattern and its part of a table, after a match. `None` if it was refused.
    pub kept: Option<usize>,
    /// The most that the parser held at one time.
    pub peak: usize,
}

impl Footprint {
    pub fn of(text: &str, event: &Value, limit: usize) -> Self {
        let mut table = Registry::from_iter([("_".parse().unwrap(), ())]);
        let mut pattern = None;
        let parsing =
            allocation_counter::measure(|| pattern = PatternParser::new().memory_limit(limit).parse(text).ok());
        let is_accepted = pattern.is_some();
        // A second copy turns each tail of the tree into forks, as other rules may.
        let adding = allocation_counter::measure(|| {
            for pattern in pattern.iter().chain(&pattern) {
                table.add(pattern.clone(), ());
                let _ = pattern.matches(event);
            }
        });
        let kept = (parsing.bytes_current + adding.bytes_current).max(0) as usize;
        Self { kept: is_accepted.then_some(kept), peak: parsing.bytes_max as usize }
    }

    pub fn is_within(self, text: &str, limit: usize) -> bool {
        let for_the_regex_compiler = if text.contains("regex") { 512 << 10 } else { 0 };
        self.kept.is_none_or(|kept| kept <= limit) && self.peak <= 4 * limit + for_the_regex_compiler
    }
}
