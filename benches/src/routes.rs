//! Reads routes.txt without dov, so that the rules of the other libraries do not depend on dov's parser.

use serde_json::Value;

pub struct Route {
    pub name: &'static str,
    pub pattern: &'static str,
    /// Each test, with the keys that lead to its value.
    pub tests: Vec<(Vec<String>, Test)>,
}

pub enum Test {
    Equal(Value),
    Int,
    Str,
    Prefix(String),
    AtLeast(u64),
}

pub fn all() -> Vec<Route> {
    let read = |(name, pattern): (&'static str, &'static str)| {
        // These rewrites turn the pattern into JSON, in which each test that is not a literal is an array.
        let rewrites = [
            (": int", r#": ["int"]"#),
            (": str", r#": ["str"]"#),
            ("prefix(", r#"["prefix", "#),
            (")", "]"),
            ("50..", "[50]"),
        ];
        let json = rewrites.iter().fold(pattern.to_owned(), |text, (from, to)| text.replace(from, to));
        Route { name, pattern, tests: tests(&json.parse().unwrap(), &[]) }
    };
    include_str!("../routes.txt").lines().filter_map(|line| line.split_once('\t')).map(read).collect()
}

fn tests(pattern: &Value, path: &[String]) -> Vec<(Vec<String>, Test)> {
    let test = match pattern {
        Value::Object(fields) => {
            let mut each: Vec<_> = fields
                .iter()
                .flat_map(|(key, field)| tests(field, &[path, std::slice::from_ref(key)].concat()))
                .collect();
            each.sort_by_key(|(path, _)| path.len());
            return each;
        }
        Value::Array(parts) => match parts[0].as_str() {
            Some("int") => Test::Int,
            Some("str") => Test::Str,
            Some(_) => Test::Prefix(parts[1].as_str().unwrap().to_owned()),
            None => Test::AtLeast(parts[0].as_u64().unwrap()),
        },
        literal => Test::Equal(literal.clone()),
    };
    vec![(path.to_vec(), test)]
}
