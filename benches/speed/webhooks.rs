//! The rules of routes.txt, on webhook bodies.

use dov::__private::{Backend, Scanned, Wanted};
use dov_benches::generated::{Methods, Router, RunAll, WithRule, by_hand, by_json_match, by_match, chain_of_ifs};
use dov_benches::{corpus, quamina_of, quamina_winner, registry_of, routes};
use serde::de::IgnoredAny;

use crate::suite::{Suite, contender, parsed};

pub fn run(suite: &mut Suite) {
    let texts = corpus::events();
    let routes = routes::all();
    let router = Router::new();
    let values = parsed(&texts);
    let winners: Vec<Option<usize>> = values.iter().map(chain_of_ifs).collect();
    let registry = registry_of(&routes.iter().map(|route| route.pattern.to_owned()).collect::<Vec<_>>());
    if suite.group("webhooks from bytes") {
        let quamina = quamina_of(&routes.iter().map(corpus::quamina_pattern).collect::<Vec<_>>());
        suite.compare([
            contender("quamina", &texts, &winners, |text| quamina_winner(&quamina, text)),
            contender("serde_json, then by hand", &texts, &winners, |text| {
                by_hand(&serde_json::from_slice(text.as_bytes()).unwrap())
            }),
            contender("dov dispatcher", &texts, &winners, |text| router.dispatch_json(text).unwrap()),
            contender("dov methods", &texts, &winners, |text| Methods::dispatch_json(text).unwrap()),
            contender("dov json match", &texts, &winners, |text| by_json_match(text)),
            contender("dov dispatcher, with_rule", &texts, &winners, |text| {
                WithRule::global().dispatch_json(text).unwrap().0
            }),
            contender("dov dispatcher, run = all", &texts, &winners, |text| {
                *RunAll::global().dispatch_json(text).unwrap().first()?.as_ref().unwrap()
            }),
            contender("dov registry", &texts, &winners, |text| {
                registry.find_json(text).unwrap().map(|found| *found.item())
            }),
        ]);
    }
    if suite.group("webhooks, validating only") {
        let valid = vec![true; texts.len()];
        let wanted = &Wanted::default();
        let sonic =
            contender("sonic-rs", &texts, &valid, |text| sonic_rs::from_slice::<IgnoredAny>(text.as_bytes()).is_ok());
        let on = |backend| {
            contender(&format!("dov, {backend:?}"), &texts, &valid, move |text| {
                Scanned::with_backend(text.as_bytes(), wanted, backend).is_ok()
            })
        };
        suite.compare([sonic].into_iter().chain(Backend::available().map(on)));
    }
    if suite.group("webhooks, parsed") {
        suite.compare([
            contender("by hand: match on action, then ifs", &values, &winners, by_hand),
            contender("a chain of ifs", &values, &winners, chain_of_ifs),
            contender("dov match", &values, &winners, by_match),
            contender("dov methods", &values, &winners, Methods::dispatch),
            contender("dov dispatcher", &values, &winners, |value| router.dispatch(value).unwrap()),
            contender("dov registry", &values, &winners, |value| registry.find(value).map(|found| *found.item())),
        ]);
    }
}
