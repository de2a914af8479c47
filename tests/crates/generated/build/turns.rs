//! Writes small tables whose rules share their tests and differ in their keys, as a dispatcher, methods and an enum.

use fastrand::Rng;

const RULE_COUNT: usize = 8;

/// The tests beside the names. Many rules have none, and many have the same.
const TESTS: [&str; 8] = [
    "",
    "",
    r#""op": "a","#,
    r#""op": "a","#,
    r#""op": "a","#,
    r#""op": "b","#,
    r#""op": "a", "v": 1,"#,
    r#""op": "a" | "b","#,
];

/// The ways to write a key: in the source, for the naive matcher, and the type of its name. `$` stands for the name.
const KEYS: [(&str, &str, &str); 12] = [
    ("$", "$", "u8"),
    ("$", "$", "u8"),
    (r#""$": $"#, "$", "u8"),
    (r#""$" | "$2": $"#, r#""$" | "$2": $"#, "u8"),
    (r#""$" | "$2": $"#, r#""$" | "$2": $?"#, "Option<u8>"),
    ("$", "$?", "Option<u8>"),
    ("$?", "$?", "Option<u8>"),
    ("$", "$", "Result<u8, Invalid>"),
    (r#""$": $ @ _"#, r#""$": $ @ _"#, "u8"),
    (r#""$": $ @ must(1..)"#, r#""$": $ @ must(1..)"#, "u8"),
    (r#""$": $ @ must(1..)?"#, r#""$": $ @ must(1..)?"#, "Option<u8>"),
    (r#""$": $ @ must(1..)"#, r#""$": $ @ must(1..)"#, "Result<u8, Invalid>"),
];

/// The containers around the key `z`. `$` stands for one of `KEYS`.
const CONTAINERS: [(&str, &str); 4] =
    [("{$}", "/d/z"), (r#"{"k": 1, $}"#, "/d/z"), ("[{$}]", "/d/0/z"), ("[{$}, ..]", "/d/0/z")];

struct Name {
    name: &'static str,
    pointer: String,
    ty: &'static str,
    has_must: bool,
}

struct Rule {
    source: String,
    text: String,
    names: Vec<Name>,
    /// The text of its `if`, and the name that it reads.
    condition: Option<(String, Option<&'static str>)>,
}

impl Rule {
    fn draw(rng: &mut Rng, may_have_if: bool) -> Self {
        let tests = rng.choice(TESTS).unwrap();
        let (mut source, mut text, mut names) = (tests.to_owned(), tests.to_owned(), Vec::new());
        for name in ["x", "y", "z"] {
            if rng.bool() {
                continue;
            }
            let (written, meant, ty) = rng.choice(KEYS).unwrap();
            let (container, pointer) = rng.choice(CONTAINERS).filter(|_| name == "z").unzip();
            for (all, key) in [(&mut source, written), (&mut text, meant)] {
                let key = key.replace('$', name);
                *all += &container
                    .map_or(format!("{key},"), |container| format!(r#""d": {},"#, container.replace('$', &key)));
            }
            let pointer = pointer.map_or(format!("/{name}"), str::to_owned);
            names.push(Name { name, pointer, ty, has_must: written.contains("must") });
        }
        let check = if rng.u8(..6) == 0 { r#""w": must(true)"# } else { "" };
        let condition = match (rng.u8(..6), names.iter().find(|name| name.ty == "u8")) {
            _ if !may_have_if => None,
            (0, _) => Some(("is_open()".to_owned(), None)),
            (1 | 2, Some(Name { name, .. })) => Some((format!("{name} > 1"), Some(*name))),
            _ => None,
        };
        Self { source: format!("{{{source}{check}}}"), text: format!("{{{text}{check}}}"), names, condition }
    }

    fn pattern(&self) -> String {
        format!(
            "pattern = {}{}",
            self.source,
            self.condition.iter().map(|(text, _)| format!(" if {text}")).collect::<String>()
        )
    }

    fn each_name(&self, write: impl Fn(&Name) -> String) -> String {
        self.names.iter().map(write).collect()
    }

    fn parameters(&self) -> String {
        self.each_name(|Name { name, ty, .. }| format!("{name}: {ty},"))
    }

    fn won(&self, index: usize) -> String {
        format!(
            "Won {{ rule: {index}, received: vec![{}] }}",
            self.each_name(|own| format!("{}.received(),", own.name))
        )
    }
}

pub(crate) fn tables() -> String {
    let seeds = || dov_random::seeds(12);
    let cases: String = seeds().map(|seed| format!("table{seed}::TABLE,")).collect();
    format!("{}\nconst TABLES: &[Table] = &[{cases}];", seeds().map(module).collect::<String>())
}

fn module(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    // A schema is exact only for a table with no `if`.
    let rules: Vec<Rule> = (0..RULE_COUNT).map(|_| Rule::draw(rng, seed % 12 < 8)).collect();
    let each = |write: &dyn Fn(usize, &Rule) -> String| {
        rules.iter().enumerate().map(|(index, rule)| write(index, rule)).collect::<String>()
    };
    let (run, variant) =
        [("first", "First"), ("until_some", "UntilSome"), ("first", "First"), ("all", "All")][seed as usize % 4];
    let handlers = |attribute: &str| {
        each(&|index, rule| {
            let (output, won) = match run {
                "until_some" => ("Option<Won>", format!("given({index}, {})", rule.won(index))),
                _ => ("Won", rule.won(index)),
            };
            format!(
                "#[{attribute}({})] fn rule{index}({}) -> {output} {{ {won} }}\n",
                rule.pattern(),
                rule.parameters()
            )
        })
    };
    let described = each(&|_, rule| {
        let names = rule.each_name(|Name { name, pointer, ty, has_must }| {
            format!("Name {{ name: {name:?}, pointer: {pointer:?}, ty: {ty:?}, has_must: {has_must} }},")
        });
        format!("Rule {{ text: {:?}, names: &[{names}], condition: {:?} }},\n", rule.text, rule.condition)
    });
    format!(
        "mod table{seed} {{
            use super::*;

            dov::dispatch_on_value! {{
                #[dov(run = {run}, schema)] #[allow(unreachable_patterns)]
                dispatcher Declared(value: &Value) -> Won {{ _ => Won::DEFAULT }}
            }}
            {functions}

            struct Methods;

            #[dov::dispatch_method(fn dispatch(value: &Value) -> Won, run = {run}, schema)]
            #[allow(unreachable_patterns)]
            impl Methods {{
                {methods}
                #[dispatch_method(pattern = _)] fn otherwise() -> Won {{ Won::DEFAULT }}
            }}

            #[derive(dov::FromJson)]
            #[dov(schema)]
            #[allow(unreachable_patterns, non_camel_case_types)]
            enum Read {{ {variants} }}

            impl IntoWon for Read {{
                fn into_won(self) -> Won {{ match self {{ {arms} }} }}
            }}

            pub(super) const TABLE: Table = Table {{
                run: Run::{variant},
                rules: &[{described}],
                dispatches: |value, text, is_strict| match is_strict {{
                    false => every_form!(dispatch, dispatch_json, value, text),
                    true => every_form!(dispatch_strict, dispatch_json_strict, value, text),
                }},
                read: crate::derived::read::<Read>,
                explain: |value| [Declared::global().explain(value), Methods::dispatch_explain(value)],
                lint: || Declared::global().lint(),
                schemas: || [Declared::global().schema(), Methods::dispatch_schema(), schemars::schema_for!(Read)],
                described: || [Declared::global().rules().collect(), Methods::dispatch_rules().collect()],
            }};
        }}\n",
        functions = handlers("dov::dispatch"),
        methods = handlers("dispatch_method"),
        variants =
            each(&|index, rule| format!("#[dov({})] rule{index} {{ {} }},\n", rule.pattern(), rule.parameters())),
        arms = each(&|index, rule| {
            format!(
                "Self::rule{index} {{ {} }} => {},\n",
                rule.each_name(|own| format!("{},", own.name)),
                rule.won(index)
            )
        }),
    )
}
