//! Writes tables that reach every kind of pattern, in every form that the macros take.

use dov_random::{Dialect, Table, Written, named, seeds};

pub(crate) fn tables() -> String {
    let seeds = || seeds(6);
    let modules: String = seeds().map(module).collect();
    let cases: String = seeds().map(|seed| format!("table{seed}::CASE,")).collect();
    format!("{modules}\nconst CASES: &[Case] = &[{cases}];")
}

/// Every fourth rule has an `if`, which the test can switch off.
fn head(index: usize, rule: &Written) -> String {
    // A bare `_` would be the methods' default.
    format!(
        "{}{}",
        if rule.source == "_" { "(_)" } else { &rule.source },
        if index % 4 == 1 { " if is_open" } else { "" }
    )
}

fn outcome(index: usize, rule: &Written) -> String {
    format!(
        "Some(({index}, vec![{}]))",
        rule.captures.iter().map(|name| format!("dov::json!({name}),")).collect::<String>()
    )
}

fn module(seed: u64) -> String {
    let Table { mut rules, values } = Table::new(seed, 12, Dialect::Macro);
    // Half of the tables use named patterns. A pattern that holds Rust code is left as it is.
    let (rng, mut definitions) = (&mut fastrand::Rng::with_seed(seed), Vec::new());
    for rule in rules.iter_mut().filter(|rule| seed.is_multiple_of(2) && rule.source == rule.text) {
        rule.source = named(rng, &rule.text.parse().expect("it is valid"), &mut definitions);
    }
    let definitions = definitions.concat();
    let each = |write: &dyn Fn(usize, &Written) -> String| {
        rules.iter().enumerate().map(|(index, rule)| write(index, rule)).collect::<String>()
    };
    let arms = each(&|index, rule| format!("{} => {},\n", head(index, rule), outcome(index, rule))) + "_ => None,";
    let methods = each(&|index, rule| {
        format!("#[dispatch_method(pattern = {})] fn rule{index}() -> Winner {{ Some({index}) }}\n", head(index, rule))
    });
    let patterns = each(&|_, rule| {
        format!("({:?}, {:?}, || dov::pattern!({}), &{:?}),\n", rule.text, rule.source, rule.source, rule.captures)
    });
    let values = format!("{:?}", values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join("\n"));
    let first_only = seed % 4 == 3;
    let option = if first_only { "elements = first" } else { "elements = all" };
    format!(
        "mod table{seed} {{
            use super::*;

            dov::define! {{ {definitions} }}

            fn plain(value: &Value, is_open: bool) -> Outcome {{
                dov::dispatch_on_value!(#[dov({option})] #[allow(unreachable_patterns)] match value {{ {arms} }})
            }}

            fn strict(value: &Value, is_open: bool) -> Outcome {{
                dov::dispatch_on_value!(#[dov({option})] #[allow(unreachable_patterns)] strict match value {{ {arms} }})
            }}

            dov::dispatch_on_value! {{
                #[dov({option})] #[allow(unreachable_patterns)]
                dispatcher Declared(value: &Value, is_open: bool) -> Outcome {{ {arms} }}
            }}

            struct Methods;

            #[dov::dispatch_method(fn pick(value: &Value, is_open: bool) -> Winner, {option})]
            #[allow(unreachable_patterns)]
            impl Methods {{ {methods} }}

            pub(super) const CASE: Case = Case {{
                first_only: {first_only},
                values: {values},
                rules: &[{patterns}],
                outcomes: |value, text, is_open| {{
                    let declared = Declared::global();
                    [
                        [plain(value, is_open), declared.dispatch(value, is_open).unwrap(), declared.dispatch_json(text, is_open).unwrap()],
                        [strict(value, is_open), declared.dispatch_strict(value, is_open).unwrap(), declared.dispatch_json_strict(text, is_open).unwrap()],
                    ]
                }},
                winners: |value, text, is_open| [
                    [Methods::pick(value, is_open).unwrap_or(None), Methods::pick_json(text, is_open).unwrap_or(None)],
                    [Methods::pick_strict(value, is_open).unwrap_or(None), Methods::pick_json_strict(text, is_open).unwrap_or(None)],
                ],
            }};
        }}\n"
    )
}
