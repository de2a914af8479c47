//! Feeds of small messages, read into enums by each of dov's forms and as a user of serde would read them.
//!
//! Four feeds are recordings, and run only if `DOV_FEEDS` names their folder. The other two are generated.

use std::fmt::Debug;
use std::path::Path;
use std::{env, fs};

use dov::FromJson;
use serde::de::DeserializeOwned;

use self::markets::{binance, kraken};
use self::models::{anthropic, openai};
use crate::suite::{Suite, contender};

/// Writes one table of rules in each form, and lists the forms in `FORMS`.
macro_rules! forms {
    ($output:ident: $([$($pattern:tt)*] $name:ident($($capture:ident: $type:ty),*) => $body:expr,)*) => {
        dov::dispatch_on_value! {
            dispatcher Feed(message: &dov::Value) -> $output { $($($pattern)* => $body,)* _ => $output::Other }
        }

        struct Methods;

        #[dov::dispatch_method(fn read(message: &dov::Value) -> $output)]
        impl Methods {
            $(#[dispatch_method(pattern = $($pattern)*)]
            fn $name($($capture: $type),*) -> $output {
                $body
            })*

            #[dispatch_method(pattern = _)]
            fn other() -> $output {
                $output::Other
            }
        }

        pub const FORMS: crate::feeds::Forms<$output> = [
            ("dov json match", |text| {
                dov::dispatch_on_value!(json match text { $($($pattern)* => $body,)* _ => $output::Other }).unwrap()
            }),
            ("dov methods", |text| Methods::read_json(text).unwrap()),
            ("dov dispatcher", |text| Feed::global().dispatch_json(text).unwrap()),
        ];
    };
}

// These come after the macro, which they use.
mod chat;
mod derived;
mod editor;
mod markets;
mod models;
mod untagged;

type Read<T> = fn(&str) -> T;
type Forms<T> = [(&'static str, Read<T>); 3];

/// The first of `ways` is serde's.
fn compare<T: Debug + PartialEq>(suite: &mut Suite, texts: &[String], ways: &[(&str, Read<T>)]) {
    let expected: Vec<T> = texts.iter().map(|text| ways[0].1(text)).collect();
    suite.compare(ways.iter().map(|(name, read)| contender(name, texts, &expected, move |text| read(text))));
}

fn beside_serde<T>(by_serde: Read<T>, forms: Forms<T>) -> Vec<(&'static str, Read<T>)> {
    [("serde_json", by_serde)].into_iter().chain(forms).collect()
}

/// `Derived` is the feed as an enum with `#[derive(FromJson)]`.
fn recorded<T, Derived>(suite: &mut Suite, name: &str, [by_serde, untagged]: [Read<T>; 2], forms: Forms<T>)
where
    T: Debug + PartialEq + From<Derived>,
    Derived: for<'a> FromJson<'a> + DeserializeOwned,
{
    let groups = [format!("feed: {name}"), format!("feed: {name}, through serde_json::from_str")];
    let Some(folder) = env::var_os("DOV_FEEDS").filter(|_| suite.wants_any(&groups)) else { return };
    let path = Path::new(&folder).join(name).with_extension("jsonl");
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let texts: Vec<String> = text.lines().map(str::to_owned).collect();
    let mut ways = beside_serde(by_serde, forms);
    ways.push(("dov from_json", |text| Derived::from_json(text).unwrap().into()));
    suite.group(&groups[0]);
    compare(suite, &texts, &ways);

    suite.group(&groups[1]);
    let through_serde: Read<T> = |text| serde_json::from_str::<Derived>(text).unwrap().into();
    compare(suite, &texts, &[("an untagged enum", untagged), ("dov's derive", through_serde)]);
}

pub fn run(suite: &mut Suite) {
    recorded::<_, derived::Anthropic>(suite, "anthropic", [anthropic::by_serde, untagged::anthropic], anthropic::FORMS);
    recorded::<_, derived::OpenAi>(suite, "openai", [openai::by_serde, untagged::openai], openai::FORMS);
    recorded::<_, derived::Binance>(suite, "binance", [binance::by_serde, untagged::binance], binance::FORMS);
    recorded::<_, derived::Kraken>(suite, "kraken", [kraken::by_serde; 2], kraken::FORMS);
    if suite.group("feed: an editor protocol") {
        compare(suite, &editor::messages(), &beside_serde(editor::by_serde, editor::FORMS));
    }
    if suite.group("feed: a chat bot") {
        compare(suite, &chat::messages(), &beside_serde(chat::by_serde, chat::FORMS));
    }
}
