//! Writes the table of each plan as a module, with what the reference needs to know of it.

use crate::captures::Capture;
use crate::derived;
use crate::draw::Dealer;
use crate::forms::{ARM_COUNT, Forms};
use crate::options::Options;
use crate::plans::{Ending, PLANS, Plan};
use crate::rules::{Rule, Spelling};
use crate::types::TYPES;

const EXAMPLES_FOR_EACH_RULE: usize = 16;

pub(crate) fn tables() -> String {
    let count = dov_random::seeds(PLANS.len() as u64).count();
    let dealer = &mut Dealer::new();
    let plans = PLANS.iter().cycle().take(count);
    let modules: String = plans.enumerate().map(|(number, plan)| module(dealer, number, plan)).collect();
    let cases: String = (0..count).map(|number| format!("table{number}::CASE,")).collect();
    let type_names: Vec<&str> = TYPES.iter().map(|ty| ty.name).collect();
    format!(
        "{modules}
        pub(crate) const CASES: &[Case] = &[{cases}];
        pub(crate) const TYPE_NAMES: &[&str] = &{type_names:?};"
    )
}

fn module(dealer: &mut Dealer, number: usize, plan: &Plan) -> String {
    let rules = &dealer.rules(plan);
    let rng = &mut dealer.rng.fork();
    let options = Options::of_table(number);
    let examples = rules.iter().cycle().take(EXAMPLES_FOR_EACH_RULE * rules.len()).map(|rule| rule.example(rng));
    let (derived, enums) = derived::enums(plan, rules);
    format!(
        "mod table{number} {{
            use super::*;

            {forms}

            {derived}

            pub(super) const CASE: Case = Case {{
                name: module_path!(),
                arguments: &{arguments:?}, optional_arguments: &{optional_arguments:?},
                has_default: {has_default},
                rules: &[{rules}],
                specific: {specific},
                inputs: {inputs:?},
                answers,
                options: {options:?},
                arm_count: {arm_count},
                outcomes,
                enums: &[{enums}],
            }};
        }}\n",
        forms = Forms { plan, rules, options }.items(),
        arm_count = if plan.has_arms { ARM_COUNT } else { 0 },
        optional_arguments = Vec::from_iter(plan.arguments.iter().map(|argument| argument.ty.starts_with("Option"))),
        arguments = plan.arguments.iter().map(|argument| argument.name).collect::<Vec<_>>(),
        has_default = plan.ending == Ending::Default,
        specific = if plan.is_specific { format!("Some(|| vec![{}])", narrowed(rules)) } else { "None".to_owned() },
        rules = rules.iter().map(|own| rule(own, plan)).collect::<String>(),
        inputs = examples.map(|input| format!("{input}\n")).collect::<String>(),
    )
}

/// The patterns for a registry. Like an `if`, a guard keeps a rule from being more general than another.
fn narrowed(rules: &[Rule]) -> String {
    let pattern = |rule: &Rule| {
        let guard = if rule.has_condition { " & (|_input| true)" } else { "" };
        format!("dov::pattern!({}{guard}),\n", rule.input_pattern(Spelling::Narrowed))
    };
    rules.iter().map(pattern).collect()
}

fn rule(rule: &Rule, plan: &Plan) -> String {
    let Rule { has_pattern, has_condition, is_ending, priority, .. } = rule;
    format!(
        "Rule {{
            source: {source:?}, outline: {outline:?}, filling: {filling:?},
            captures: &[{captures}], priority: {priority},
            has_pattern: {has_pattern}, has_condition: {has_condition}, is_ending: {is_ending},
        }},\n",
        source = rule.pattern(Spelling::Arm),
        outline = rule.input_pattern(Spelling::Outline),
        filling = plan.fills().then(|| rule.pattern(Spelling::Handler)),
        captures = rule.captures().map(capture).collect::<String>(),
    )
}

fn capture(capture: &Capture) -> String {
    let Capture { name, pointer, test, ty, may_be_absent, .. } = capture;
    format!(
        "Capture {{
            name: {name:?}, pointer: {pointer:?}, places: &[{places}], test: {test:?}, may_be_absent: {may_be_absent},
            type_name: {type_name:?}, build: built::<{owned}>,
        }},",
        places = capture.places.iter().map(|place| format!("Place::{place:?},")).collect::<String>(),
        type_name = ty.name,
        owned = ty.owned(),
    )
}
