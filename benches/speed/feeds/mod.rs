//! Feeds of messages, read into enums by each of dov's forms and by serde.
//!
//! Each feed has two readers on serde. `as_usual` is what most users write, with a tagged enum or an envelope that has a
//! `RawValue`. `in_one_pass` is the fastest that we could write, and runs on serde_json and on sonic-rs.
//!
//! Four feeds are recordings, and run only if `DOV_FEEDS` names their folder. The others are generated.

use std::fmt::Debug;
use std::path::Path;
use std::{env, fs};

use dov::FromJson;

use self::markets::{binance, kraken};
use self::models::{anthropic, openai};
use self::one_pass::{SerdeJson, Sonic};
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
mod agent;
mod chat;
mod derived;
mod editor;
mod firehose;
mod markets;
mod models;
mod one_pass;

type Read<T> = fn(&str) -> T;
type Forms<T> = [(&'static str, Read<T>); 3];

struct Readers<T> {
    as_usual: Read<T>,
    in_one_pass: [Read<T>; 2],
    forms: Forms<T>,
    from_json: Read<T>,
    through_serde: Read<T>,
}

macro_rules! readers {
    ($feed:ident, $derived:ty) => {
        Readers {
            as_usual: $feed::as_usual,
            in_one_pass: [$feed::in_one_pass::<SerdeJson>, $feed::in_one_pass::<Sonic>],
            forms: $feed::FORMS,
            from_json: |text| <$derived>::from_json(text).unwrap().into(),
            through_serde: |text| serde_json::from_str::<$derived>(text).unwrap().into(),
        }
    };
}

fn compare<T: Debug + PartialEq>(suite: &mut Suite, name: &str, messages: impl Fn() -> Vec<String>, by: Readers<T>) {
    let groups = [format!("feed: {name}"), format!("through serde_json::from_str: {name}")];
    let Some(texts) = suite.wants_any(&groups).then(messages).filter(|texts| !texts.is_empty()) else { return };
    let expected: Vec<T> = texts.iter().map(|text| (by.as_usual)(text)).collect();
    let reading = |(name, read): (&str, Read<T>)| contender(name, &texts, &expected, move |text| read(text));
    let as_usual = ("serde_json, as usual", by.as_usual);
    if suite.group(&groups[0]) {
        let peers = [as_usual, ("serde_json, in one pass", by.in_one_pass[0]), ("sonic-rs", by.in_one_pass[1])];
        let ours = by.forms.into_iter().chain([("dov from_json", by.from_json)]);
        suite.compare_with_fastest(peers.map(reading), ours.map(reading));
    }
    if suite.group(&groups[1]) {
        suite.compare([as_usual, ("dov's derive", by.through_serde)].map(reading));
    }
}

fn recording(name: &str) -> Vec<String> {
    let Some(folder) = env::var_os("DOV_FEEDS") else { return Vec::new() };
    let path = Path::new(&folder).join(name).with_extension("jsonl");
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    text.lines().map(str::to_owned).collect()
}

pub fn run(suite: &mut Suite) {
    compare(suite, "anthropic", || recording("anthropic"), readers!(anthropic, derived::Anthropic));
    compare(suite, "openai", || recording("openai"), readers!(openai, derived::OpenAi));
    compare(suite, "binance", || recording("binance"), readers!(binance, derived::Binance));
    compare(suite, "kraken", || recording("kraken"), readers!(kraken, derived::Kraken));
    compare(suite, "an editor protocol", editor::messages, readers!(editor, editor::Request));
    compare(suite, "a chat bot", chat::messages, readers!(chat, chat::Update));
    compare(suite, "a firehose", firehose::messages, readers!(firehose, firehose::Activity));
    compare(suite, "an agent's log", agent::messages, readers!(agent, agent::Line));
}
