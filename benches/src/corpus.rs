//! Webhook bodies: those of the folder that `DOV_CORPUS` names, or generated ones.

use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::routes::{self, Route, Test};

pub fn is_generated() -> bool {
    env::var_os("DOV_CORPUS").is_none()
}

pub fn events() -> Vec<String> {
    let Some(folder) = env::var_os("DOV_CORPUS") else { return generated() };
    // Cargo runs a benchmark in its package's folder, but a relative path is meant from the shell's folder.
    let path = Path::new(&env::var_os("PWD").unwrap_or_default()).join(folder).join("events.jsonl");
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    text.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect()
}

/// The route as a quamina pattern. quamina cannot ask for a kind, so those tests become `exists`.
pub fn quamina_pattern(route: &Route) -> String {
    let mut pattern = json!({});
    for (path, test) in &route.tests {
        *place(&mut pattern, path) = match test {
            Test::Equal(value) => json!([value]),
            Test::Int | Test::Str => json!([{"exists": true}]),
            Test::Prefix(prefix) => json!([{"prefix": prefix}]),
            Test::AtLeast(least) => json!([{"numeric": [">=", least]}]),
        };
    }
    pattern.to_string()
}

fn place<'a>(value: &'a mut Value, path: &[String]) -> &'a mut Value {
    path.iter().fold(value, |value, key| &mut value[key])
}

/// Events of about 10 KB. There are two for each route, and one in five events matches no route.
fn generated() -> Vec<String> {
    let rng = &mut Rng::with_seed(0);
    let routes = routes::all();
    let mut events: Vec<Value> = (0..routes.len() * 5 / 2)
        .map(|_| json!({"action": "other", "repository": record(rng, 80, 1), "sender": record(rng, 20, 0)}))
        .collect();
    for (event, route) in events.iter_mut().zip(routes.iter().chain(&routes)) {
        for (path, test) in &route.tests {
            if path.len() > 1 && event.get(&path[0]).is_none() {
                event[&path[0]] = record(rng, 40, 1);
            }
            *place(event, path) = match test {
                Test::Equal(value) => value.clone(),
                Test::Int => rng.u32(..).into(),
                Test::Str => word(rng).into(),
                Test::Prefix(prefix) => format!("{prefix}{}", word(rng)).into(),
                Test::AtLeast(least) => (least + 1).into(),
            };
        }
    }
    rng.shuffle(&mut events);
    events.iter().map(Value::to_string).collect()
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(3..9)).map(|_| rng.lowercase()).collect()
}

/// An object like those of a REST API: links, names, numbers and flags.
pub fn record(rng: &mut Rng, len: usize, depth: usize) -> Value {
    let field = |_| {
        let value = match rng.u8(..40) {
            0 if depth > 0 => record(rng, 18, depth - 1),
            1 => json!([word(rng), word(rng)]),
            0..20 => format!("https://api.example.com/repos/{}/{}/{}", word(rng), word(rng), word(rng)).into(),
            20..28 => word(rng).into(),
            28..33 => rng.u32(..1_000_000).into(),
            33..38 => rng.bool().into(),
            _ => Value::Null,
        };
        (format!("{}_{}", word(rng), word(rng)), value)
    };
    (0..len).map(field).collect()
}

/// An event of about `len` bytes, nearly all of it copies of `filler` that no rule reads.
pub fn padded(filler: &str, len: usize) -> String {
    format!(
        r#"{{"action": "opened", "items": [{}], "issue": {{"id": 1}}}}"#,
        vec![filler; len.div_ceil(filler.len() + 1)].join(",")
    )
}
