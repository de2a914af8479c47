//! Checks every form of a table against the reference, and records what happened so that a test can count it.

use std::cmp::Reverse;
use std::sync::OnceLock;

use dov::__private::Run;
use dov::{Order, Registry, RuleOptions, Value};
use fastrand::Rng;

use crate::case::{Capture, Case, Question, Rule, Won};
use crate::outcomes::misfit_of;
use crate::reference::{self, Reference};
use crate::tables::CASES;

/// One question, on which every form agreed with the reference.
pub(crate) struct Trial {
    pub(crate) case: &'static Case,
    pub(crate) question: Question,
    /// Each rule that matches as an arm, with its types as tests, in the order in which they are tried.
    pub(crate) matching: Vec<Won>,
    /// The captures whose types were the only reason that a rule ahead of the winner did not match.
    pub(crate) misfits: Vec<&'static Capture>,
    /// Whether the methods found the value invalid.
    pub(crate) is_invalid: bool,
}

impl Trial {
    /// The winning rule. `None` if no rule matches, even if the table has a default.
    pub(crate) fn winner(&self) -> Option<&'static Rule> {
        self.matching.first().map(|won| &self.case.rules[won.rule])
    }
}

/// Tries each table that `is_wanted`, and panics at the first wrong answer.
pub(crate) fn trials(is_wanted: impl Fn(&Case) -> bool) -> Vec<&'static Trial> {
    // Most tables serve several tests.
    static TRIED: [OnceLock<Vec<Trial>>; CASES.len()] = [const { OnceLock::new() }; CASES.len()];
    let wanted = CASES.iter().zip(&TRIED).filter(|(case, _)| is_wanted(case));
    wanted.flat_map(|(case, tried)| tried.get_or_init(|| try_table(case))).collect()
}

/// Asserts that at least `least` trials have the `outcome` in plain dispatch, and as many in strict.
/// `--nocapture` shows the counts.
#[track_caller]
pub(crate) fn assert_reached(trials: &[&Trial], least: usize, outcome: &str, has_it: impl Fn(&Trial) -> bool) {
    let counts = [false, true]
        .map(|is_strict| trials.iter().filter(|trial| trial.question.is_strict == is_strict && has_it(trial)).count());
    println!("{outcome}: {counts:?}");
    assert!(counts.iter().all(|count| *count >= least), "{outcome}: only {counts:?} times, plain and strict");
}

fn try_table(case: &'static Case) -> Vec<Trial> {
    let references: Vec<Reference> = Reference::all(case);
    let registry = specific_registry(case);
    let order = registry.as_ref().map_or_else(|| by_priority(case), order_of);
    let try_question = |question: Question| {
        let won = |index: &usize| Some(Won { rule: *index, received: references[*index].received(&question)? });
        let matching: Vec<Won> = order.iter().filter_map(won).collect();
        let winner = matching.first().map(|won| won.rule);
        let expected = matching.first().cloned().map_or_else(|| case.fallback(), Ok);
        for (form, answer) in (case.answers)(&question) {
            assert_eq!(answer, expected, "{form} {}", context(case, &order, &question));
        }
        let [of_dispatcher, of_methods] =
            [case.arm_count, 0].map(|count| expected_outcomes(case, &references, &order, count, &question));
        for (form, outcomes) in (case.outcomes)(&question) {
            let expected = if form.starts_with("Methods") { &of_methods } else { &of_dispatcher };
            assert_eq!(outcomes, *expected, "{form} with {:?} {}", case.options, context(case, &order, &question));
        }
        if let Some(registry) = &registry {
            assert_eq!(found(registry, case, &question), winner, "a registry {}", context(case, &order, &question));
        }
        let passed_over = order.iter().take_while(|index| Some(**index) != winner);
        let misfits = passed_over.flat_map(|index| references[*index].misfits(&question)).collect();
        let is_invalid = of_methods.iter().any(|won| *won == misfit_of(won.rule));
        Trial { case, question, matching, misfits, is_invalid }
    };
    questions(case).into_iter().map(try_question).collect()
}

/// The results under the table's options. The first `arm_count` rules have their types in their patterns.
fn expected_outcomes(
    case: &Case,
    references: &[Reference],
    order: &[usize],
    arm_count: usize,
    question: &Question,
) -> Vec<Won> {
    let run = match (case.options.runs_all, case.options.runs_until_some) {
        (true, _) => Run::All,
        (_, true) => Run::UntilSome,
        _ => Run::First,
    };
    let fills = |index: usize| index >= arm_count && case.rules[index].has_pattern;
    let outcomes = reference::results(case, references, order, (&fills, run), question);
    if outcomes.is_empty() { case.fallback().into_iter().collect() } else { outcomes }
}

/// The table's own inputs and others near them, each for plain dispatch and for strict.
pub(crate) fn questions(case: &Case) -> Vec<Question> {
    let rng = &mut Rng::with_seed(0);
    let mut questions = Vec::new();
    for line in case.inputs.lines() {
        let own: Value = line.parse().unwrap();
        let mut near = own.clone();
        near["body"] = dov_random::mutated(rng, &own["body"]);
        for input in [own, near] {
            let is_open = rng.u8(..3) > 0;
            for is_strict in [false, true] {
                let text = dov_random::message(rng, &input["body"]);
                questions.push(Question { input: input.clone(), text, is_open, is_strict });
            }
        }
    }
    questions
}

fn by_priority(case: &Case) -> Vec<usize> {
    let mut order: Vec<usize> = (0..case.rules.len()).collect();
    order.sort_by_key(|index| Reverse(case.rules[*index].priority));
    order
}

/// Each item is the index of a rule.
fn specific_registry(case: &Case) -> Option<Registry<usize>> {
    let mut registry = Registry::new().order(Order::Specific);
    for (index, pattern) in case.specific?().into_iter().enumerate() {
        registry.add_with(pattern, index, RuleOptions::new().priority(case.rules[index].priority));
    }
    Some(registry)
}

fn order_of(registry: &Registry<usize>) -> Vec<usize> {
    registry.rules().map(|rule| *registry.item(rule.id()).unwrap()).collect()
}

/// The registry's winner. A registry has no `if`, and no strict `find_all`. So if the first match has an `if` that
/// fails, that rule is removed and the search is repeated.
fn found(registry: &Registry<usize>, case: &Case, question: &Question) -> Option<usize> {
    let find = if question.is_strict { Registry::find_strict } else { Registry::find };
    let first = find(registry, &question.input)?;
    if question.is_open || !case.rules[*first.item()].has_condition {
        return Some(*first.item());
    }
    let mut others = registry.clone();
    others.remove(first.id());
    found(&others, case, question)
}

fn context(case: &Case, order: &[usize], question: &Question) -> String {
    let line = |index: &usize| {
        let Rule { source, priority, has_condition, .. } = case.rules[*index];
        format!("{index}: {source}{}, priority {priority}\n", if has_condition { " if is_open" } else { "" })
    };
    let Question { input, text, is_open, .. } = question;
    let rules: String = order.iter().map(line).collect();
    format!("of {} on {input}, message {text:?}, with is_open {is_open}. In order:\n{rules}", case.name)
}
