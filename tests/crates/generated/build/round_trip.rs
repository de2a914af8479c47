//! Writes enums with both derives. Their variants share a few keys and tags, so that many values would be read back as
//! another variant.

use fastrand::Rng;

/// Fields that take any JSON. `src/samples.rs` has the types that are not standard.
const TYPES: [&str; 18] = [
    "u8",
    "String",
    "f32",
    "f64",
    "i128",
    "IpAddr",
    "Blob",
    "Retry",
    "Point",
    "Nothing",
    "Value",
    "Inner",
    "Vec<f32>",
    "(u8, char)",
    "BTreeMap<IpAddr, u8>",
    "BTreeMap<u8, Retry>",
    "BTreeMap<(u8, bool), Inner>",
    "Vec<Option<Inner>>",
];

/// A member of the pattern, and its field. `K` is a key, `$` the field's name, and `T` one of `TYPES`.
const MEMBERS: [(&str, &str); 35] = [
    ("K: $", "$: T"),
    ("K: $", "$: T"),
    ("K: $", "$: Option<T>"),
    ("K: $?", "$: Option<T>"),
    ("K?: $", "$: Option<T>"),
    ("K: $ @ _", "$: Option<T>"),
    ("K: $?", "$: Option<Option<u8>>"),
    ("K?: $", "$: Option<Option<u8>>"),
    ("K?: $", "$: Option<Option<T>>"),
    (r#"K?: {"x": $, "y": 1}"#, "$: Option<T>"),
    (r#"K | "alias$": $"#, "$: T"),
    ("K: $ @ 1..", "$: u8"),
    ("K: $ @ 0..", "$: i128"),
    ("K: $ @ ..=0.1", "$: f32"),
    ("K: $ @ must(..2)", "$: u8"),
    (r#"K: $ @ prefix("a")"#, "$: String"),
    (r#"K: $ @ cidr("10.0.0.0/8")"#, "$: IpAddr"),
    ("K: $ @ len(1..)", "$: Vec<T>"),
    ("K: $ @ (|n: u8| n > 0)", "$: u8"),
    (r#"K: {"x": $}"#, "$: T"),
    (r#"K: {"x": $ @ 1..} | {"y": $}"#, "$: u8"),
    (r#"K: $ @ {"x": 1}"#, "$: Point"),
    (r#"K: $ @ {"at": {"x": 1, "unit": "m"}}"#, "$: Place"),
    ("K: [1, $?]", "$: Option<T>"),
    ("K: [0, $ @ ..]", "$: Vec<T>"),
    (r#"K: list[{"x": $}]"#, "$: Vec<T>"),
    ("K: dict[$, 1]", "$: Vec<String>"),
    (r#"K: json({"x": $})"#, "$: T"),
    ("K: base64($)", "$: String"),
    ("K: $", "#[serde(default)] $: Option<Option<u8>>"),
    ("K: $", r#"#[serde(default = "some")] $: Option<u8>"#),
    ("K: $", r#"#[serde(default, skip_serializing_if = "Vec::is_empty")] $: Vec<T>"#),
    ("K: $", r#"#[serde(skip_serializing_if = "String::is_empty")] $: String"#),
    ("K: $", r#"#[serde(with = "as_text")] $: u8"#),
    ("K: $?", r#"#[serde(with = "as_text")] $: Option<u8>"#),
];

const TAGS: [&str; 7] = [
    r#""type": "a","#,
    r#""type": "a","#,
    r#""type": "b","#,
    r#""type": "b" | "a","#,
    r#""type": eq("a"),"#,
    r#""v": 1,"#,
    "",
];

/// Tests that no field takes part in.
const TESTS: [&str; 4] = ["K: 0", "K: absent", "K: [1]", r#"K: {"x": 1}"#];

const RESTS: [&str; 5] = ["BTreeMap<String, Value>", "BTreeMap<String, f32>", "Point", "Inner", "Tagged"];

/// A payload with its own `"type"` must have one in every value, or it would gain that of the pattern.
const PAYLOADS: [&str; 6] = ["Point", "Nothing", "Retry", "Tagged", "Closed", "Box<Place>"];

fn variant(
    rng: &mut Rng,
    name: &str,
    payload: Option<&str>,
    members: &mut impl Iterator<Item = (&'static str, &'static str)>,
) -> (String, String) {
    let mut pattern = rng.choice(TAGS).unwrap().to_owned();
    if let Some(payload) = payload {
        return (
            format!("#[dov(pattern = {{{pattern}}})] {name}({payload}),"),
            format!("Self::{name}(Sample::draw(rng))"),
        );
    }
    let (mut fields, mut names, mut condition) = (String::new(), Vec::new(), String::new());
    for key in ["a", "b", "c"] {
        let quoted = format!("{key:?}");
        match rng.u8(..8) {
            0 => pattern += &format!("{},", rng.choice(TESTS).unwrap().replace('K', &quoted)),
            1..3 => {}
            _ => {
                let (member, field) = members.next().unwrap();
                let ty = rng.choice(TYPES).unwrap();
                pattern += &format!("{},", member.replace('K', &quoted).replace('$', key));
                fields += &format!(
                    "{},",
                    field.replace("<T>", &format!("<{ty}>")).replace(": T", &format!(": {ty}")).replace('$', key)
                );
                names.push(key);
                if field.ends_with("$: u8") && rng.bool() {
                    condition = format!(" if {key} != 1");
                }
            }
        }
    }
    if rng.u8(..4) == 0 {
        pattern += "rest @ ..";
        fields += &format!("rest: {},", rng.choice(RESTS).unwrap());
        names.push("rest");
    }
    let drawn: String = names.iter().map(|name| format!("{name}: Sample::draw(rng),")).collect();
    (
        format!("#[dov(pattern = {{{pattern}}}{condition})] {name} {{ {fields} }},"),
        format!("Self::{name} {{ {drawn} }}"),
    )
}

pub(crate) fn types() -> String {
    let (mut items, mut checks) = (String::new(), String::new());
    // Taking the members in turn makes sure that a few types have them all.
    let mut members = MEMBERS.into_iter().cycle();
    for seed in dov_random::seeds(6) {
        let rng = &mut Rng::with_seed(seed);
        let mut drawn: Vec<_> = members.by_ref().take(7).collect();
        rng.shuffle(&mut drawn);
        let mut own_members = drawn.into_iter().chain(std::iter::repeat_with({
            let mut rng = rng.fork();
            move || rng.choice(MEMBERS).unwrap()
        }));
        let position = rng.usize(..5);
        let payload = |index: usize| (index == position).then_some(PAYLOADS[seed as usize % PAYLOADS.len()]);
        let (variants, samples): (String, Vec<String>) =
            (0..5).map(|index| variant(rng, &format!("V{index}"), payload(index), &mut own_members)).unzip();
        let arms: String = samples.iter().enumerate().map(|(index, sample)| format!("{index} => {sample},")).collect();
        items += &format!(
            "#[derive(Debug, PartialEq, FromJson, ToJson)]
            #[dov(schema)]
            #[allow(unreachable_patterns)]
            enum Type{seed} {{ {variants} #[dov(pattern = _)] Other(Value) }}

            impl Sample for Type{seed} {{
                fn draw(rng: &mut Rng) -> Self {{
                    match rng.u8(..6) {{ {arms} _ => Self::Other(Sample::draw(rng)) }}
                }}
            }}\n"
        );
        checks += &format!("check::<Type{seed}>,");
    }
    format!("{items} const CHECKS: &[fn(&mut Counts)] = &[{checks}];")
}
