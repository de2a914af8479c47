//! Writes routes.txt as Rust code: in each of dov's forms, and as plain `match` and `if` statements.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{env, fs};

#[path = "src/routes.rs"]
mod routes;

use self::routes::{Route, Test};

fn condition(route: &Route, skips_action: bool) -> String {
    let each = route.tests.iter().filter(|(path, _)| !skips_action || *path != ["action"]).map(|(path, test)| {
        let place = format!("event{}", path.iter().map(|key| format!("[{key:?}]")).collect::<String>());
        match test {
            Test::Equal(serde_json::Value::Null) => {
                format!("event.pointer(\"/{}\").is_some_and(Value::is_null)", path.join("/"))
            }
            Test::Equal(value) => format!("{place} == {value}"),
            Test::Int => format!("{place}.is_i64()"),
            Test::Str => format!("{place}.is_string()"),
            Test::Prefix(prefix) => format!("{place}.as_str().is_some_and(|text| text.starts_with({prefix:?}))"),
            Test::AtLeast(least) => format!("{place}.as_f64().is_some_and(|number| number >= {least}.0)"),
        }
    });
    each.collect::<Vec<_>>().join(" && ")
}

fn action(route: &Route) -> Option<String> {
    route.tests.iter().find_map(|(path, test)| {
        if let (true, Test::Equal(action)) = (*path == ["action"], test) { Some(action.to_string()) } else { None }
    })
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=routes.txt");
    let routes = routes::all();
    let each = |write: &dyn Fn(usize, &Route) -> String| {
        routes.iter().enumerate().map(|(index, route)| write(index, route)).collect::<String>()
    };
    let chain = |is_wanted: &dyn Fn(&Route) -> bool, skips_action: bool| {
        each(&|index, route| {
            if is_wanted(route) {
                format!("if {} {{ return Some({index}); }}\n", condition(route, skips_action))
            } else {
                String::new()
            }
        }) + "None"
    };
    let actions: BTreeSet<String> = routes.iter().filter_map(action).collect();
    let by_action: String = actions
        .iter()
        .map(|own| {
            format!("Some({own}) => {{ {} }}\n", chain(&|route| action(route).is_none_or(|other| other == *own), true))
        })
        .collect();
    let otherwise = chain(&|route| action(route).is_none(), true);
    let ifs = chain(&|_| true, false);
    let arms = each(&|index, route| format!("{} => Some({index}),\n", route.pattern));
    let functions = |attribute: &str| {
        each(&|index, route| {
            format!(
                "#[{attribute}(pattern = {})] fn {}() -> Option<usize> {{ Some({index}) }}\n",
                route.pattern, route.name
            )
        })
    };
    let signature = "(event: &Value) -> Option<usize>";
    let files = [
        (
            "by_hand",
            format!(
                "pub fn by_hand{signature} {{ match event[\"action\"].as_str() {{ {by_action} _ => {{ {otherwise} }} }} }}\npub fn chain_of_ifs{signature} {{ {ifs} }}"
            ),
        ),
        (
            "match",
            format!("pub fn by_match{signature} {{ dov::dispatch_on_value!(match event {{ {arms} _ => None }}) }}"),
        ),
        (
            "dispatcher",
            format!("dov::dispatch_on_value! {{ pub dispatcher Router{signature} {{ {arms} _ => None }} }}"),
        ),
        (
            "options",
            format!(
                "pub fn by_json_match(text: &str) -> Option<usize> {{ dov::dispatch_on_value!(json match text {{ {arms} _ => None }}).unwrap() }}
                dov::dispatch_on_value! {{ #[dov(with_rule)] pub dispatcher WithRule{signature} {{ {arms} _ => None }} }}
                dov::dispatch_on_value! {{ #[dov(run = all)] pub dispatcher RunAll{signature} {{ {arms} }} }}"
            ),
        ),
        (
            "handlers",
            format!("dov::dispatch_on_value! {{ pub dispatcher Linked{signature}; }}\n{}", functions("dov::dispatch")),
        ),
        (
            "methods",
            format!(
                "pub struct Methods;\n#[dov::dispatch_method] impl Methods {{ {} #[dispatch_method(pattern = _)] fn otherwise() -> Option<usize> {{ None }} }}",
                functions("dispatch_method")
            ),
        ),
    ];
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    files.into_iter().try_for_each(|(name, code)| fs::write(out_dir.join(name).with_extension("rs"), code))
}
