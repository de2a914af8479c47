//! Draws the rules of a plan.

use dov_random::{Dialect, Place, Value};
use fastrand::Rng;

use crate::arguments::Argument;
use crate::captures::Capture;
use crate::plans::{Ending, Plan};
use crate::rules::{Part, Rule};
use crate::types::{Family, TYPES, Type};

/// Rules come in groups that match the same values, so that their order matters.
const GROUP_COUNT: usize = 4;
const GROUP_LEN: usize = 3;

/// The list has `dict` and not `{}`, because in a strict match `{}` matches only the empty object.
const KINDS: [&str; 7] = ["null", "bool", "int", "float", "str", "list", "dict"];

/// Patterns that the analysis fully understands, so that it must accept the arms `p` and `!p` as exhaustive.
const HALVES: [&str; 4] = [r#"{"a"?: int}"#, "list[number]", r#"(prefix("a") | 1..)"#, "[_, .., _]"];

/// Gives out its items in rotation, so that a few tables are enough to use every item.
struct Deck<T>(Vec<T>);

impl<T: Copy> Deck<T> {
    fn deal(&mut self, is_wanted: impl Fn(T) -> bool) -> T {
        let index = self.0.iter().position(|card| is_wanted(*card)).expect("some card is wanted");
        let card = self.0.remove(index);
        self.0.push(card);
        card
    }
}

/// The random state that is kept from one table to the next.
pub(crate) struct Dealer {
    pub(crate) rng: Rng,
    types: Deck<&'static Type>,
    places: Deck<Place>,
    halves: Deck<&'static str>,
}

impl Dealer {
    pub(crate) fn new() -> Self {
        let mut rng = Rng::with_seed(0);
        let mut types: Vec<&Type> = TYPES.iter().collect();
        rng.shuffle(&mut types);
        Self { rng, types: Deck(types), places: Deck(Place::ALL.into()), halves: Deck(HALVES.into()) }
    }

    pub(crate) fn rules(&mut self, plan: &Plan) -> Vec<Rule> {
        let mut rules = Vec::new();
        for group in 0..GROUP_COUNT {
            rules.extend(if plan.is_typed { self.typed_group(plan, group) } else { self.untyped_group(plan) });
        }
        for rule in &mut rules {
            rule.has_condition = rule.has_pattern && self.rng.u8(..5) == 0;
            rule.priority = if plan.has_arms { 0 } else { self.pick(&[-1, 0, 0, 0, 1]) };
        }
        // Under `order = specific`, the general rules of the ending go first, so that the others must overtake them.
        let position = if plan.is_specific { 0 } else { rules.len() };
        rules.splice(position..position, self.ending(plan));
        rules
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    /// Each rule differs from the one before in one argument, so that one is often more general than another.
    fn untyped_group(&mut self, plan: &Plan) -> Vec<Rule> {
        let body = dov_random::value(&mut self.rng, 3);
        let parts = plan.arguments.iter().map(|argument| (argument, self.untyped(argument, &body)));
        let mut rule = Rule::new(parts.collect());
        let mut next = || {
            let (argument, part) = &mut rule.parts[self.rng.usize(..plan.arguments.len())];
            *part = self.untyped(argument, &body);
            rule.clone()
        };
        (0..GROUP_LEN).map(|_| next()).collect()
    }

    fn untyped(&mut self, argument: &Argument, body: &Value) -> Part {
        if argument.is_body() {
            Part::Seeded(dov_random::selective_pattern(&mut self.rng, body, Dialect::Macro), body.clone())
        } else if self.rng.u8(..4) == 0 {
            Part::Nothing
        } else {
            Part::Fixed(self.pick(argument.tests).to_owned())
        }
    }

    /// Rules that differ only in their types and tests. The last group, which matches the most values, has no pattern.
    fn typed_group(&mut self, plan: &Plan, group: usize) -> Vec<Rule> {
        let has_pattern = group + 1 < GROUP_COUNT;
        let parts = plan.arguments.iter().map(|argument| {
            (
                argument,
                if argument.is_body() {
                    self.typed_body(group)
                } else {
                    self.typed_scalar(plan, argument, has_pattern)
                },
            )
        });
        let model = Rule { has_pattern, ..Rule::new(parts.collect()) };
        let mut rules: Vec<Rule> = (0..GROUP_LEN).map(|_| self.retyped(plan, model.clone())).collect();
        if plan.is_specific {
            rules[0] = self.widened(rules[GROUP_LEN - 1].clone());
        }
        rules
    }

    fn retyped(&mut self, plan: &Plan, mut rule: Rule) -> Rule {
        for (argument, part) in &mut rule.parts {
            for capture in part.captures_mut() {
                if plan.has_options && !capture.places.is_empty() {
                    capture.places = vec![Place::OptionalKey];
                }
                // An `Option` type under an optional key tests both layers: a missing key, and a `null`.
                let wants_option = Place::are_optional(&capture.places) && (plan.has_options || self.rng.u8(..3) == 0);
                capture.ty = self.types.deal(|ty| match capture.places.last() {
                    _ if !argument.is_body() => argument.types.contains(&ty.name),
                    // A type that accepts every value would leave nothing to the later rules.
                    _ if capture.is_parameter => ty.pattern != "_",
                    Some(Place::Rest) if plan.has_arms || !plan.fills() => ty.name == "&[Value]",
                    Some(Place::Rest) => ty.family == Family::Sequence,
                    Some(Place::DictKeys) => ty.pattern == "str",
                    _ if wants_option => ty.name.starts_with("Option"),
                    _ => ty.family == capture.ty.family,
                });
                // Under `arbitrary_precision` an `i128` has a guard, so a dispatcher cannot prove that its rule is more
                // general.
                if plan.is_specific && capture.ty.name == "i128" {
                    capture.ty = capture.ty.widest();
                }
                let can_test = rule.has_pattern && capture.places.last() != Some(&Place::Rest);
                capture.test = if can_test && self.rng.u8(..4) == 0 { capture.ty.test() } else { "_" };
            }
        }
        rule
    }

    /// `rule` with no tests, and with a wider type for one of its captures.
    fn widened(&mut self, mut rule: Rule) -> Rule {
        let mut captures: Vec<&mut Capture> = rule.parts.iter_mut().flat_map(|(_, part)| part.captures_mut()).collect();
        captures.iter_mut().for_each(|capture| capture.test = "_");
        if let Some(capture) = self.rng.choice(captures) {
            capture.ty = capture.ty.widest();
        }
        rule
    }

    fn typed_body(&mut self, group: usize) -> Part {
        match group {
            0 => {
                let first = self.placed("first", "/body/a");
                let second = if self.rng.bool() {
                    self.placed("second", "/body/b")
                } else {
                    Capture { may_be_absent: true, ..self.capture("second", "/body/b") }
                };
                Part::Fields(group, [first, second])
            }
            1 => Part::Elements(group, [self.placed("first", "/body/1"), self.capture("second", "/body/2")]),
            2 => Part::Whole(self.placed("first", "/body")),
            _ => Part::Whole(Capture { is_parameter: true, ..self.capture("body", "/body") }),
        }
    }

    fn typed_scalar(&mut self, plan: &Plan, argument: &Argument, has_pattern: bool) -> Part {
        let is_parameter = !has_pattern || (self.rng.bool() && plan.fills());
        let name = if is_parameter { argument.name.to_owned() } else { format!("captured_{}", argument.name) };
        match self.rng.u8(..4) {
            0 if has_pattern => Part::Fixed(self.pick(argument.tests).to_owned()),
            0 => Part::Nothing,
            _ => Part::Whole(Capture {
                is_parameter,
                may_be_absent: argument.is_optional() && self.rng.u8(..3) > 0,
                ..self.capture(&name, &format!("/{}", argument.name))
            }),
        }
    }

    /// A capture with no places. Its type is a placeholder that only sets the family. It is one of the four types that
    /// have been unused for the longest time.
    fn capture(&mut self, name: &str, pointer: &str) -> Capture {
        Capture {
            name: name.to_owned(),
            pointer: pointer.to_owned(),
            places: Vec::new(),
            test: "_",
            ty: self.types.0[self.rng.usize(..4)],
            may_be_absent: false,
            is_parameter: false,
        }
    }

    fn placed(&mut self, name: &str, pointer: &str) -> Capture {
        let holds_places = |place: Place| !matches!(place, Place::Rest | Place::DictKeys | Place::Anywhere);
        let outer_places: Vec<Place> = Place::ALL.into_iter().filter(|place| holds_places(*place)).collect();
        let mut places: Vec<Place> = (0..self.pick(&[0, 0, 1, 1, 2])).map(|_| self.pick(&outer_places)).collect();
        places.push(self.places.deal(|_| true));
        // An optional capture on both sides of `|` does not compile.
        if places.contains(&Place::OptionalKey) {
            places.retain(|place| !matches!(place, Place::FirstOrLast | Place::KeyOrWhole));
        }
        Capture { places, ..self.capture(name, pointer) }
    }

    fn ending(&mut self, plan: &Plan) -> Vec<Rule> {
        let bodies: Vec<String> = match plan.ending {
            Ending::Open | Ending::Default => return Vec::new(),
            Ending::Kinds => KINDS.map(str::to_owned).into(),
            Ending::Complement => {
                let half = self.halves.deal(|_| true);
                vec![half.to_owned(), format!("!{half}")]
            }
        };
        let rule = |part: &dyn Fn(&Argument) -> Part| {
            let parts = plan.arguments.iter().map(|argument| (argument, part(argument)));
            Rule { is_ending: true, ..Rule::new(parts.collect()) }
        };
        // `_` does not match a `None`, so each optional argument gets an `absent` rule.
        let present = bodies
            .iter()
            .map(|body| rule(&|argument| Part::Fixed(if argument.is_body() { body.clone() } else { "_".to_owned() })));
        let absent = plan.arguments.iter().filter(|argument| argument.is_optional()).map(|missing| {
            rule(&|argument| {
                if argument.name == missing.name { Part::Fixed("absent".to_owned()) } else { Part::Nothing }
            })
        });
        present.chain(absent).collect()
    }
}
