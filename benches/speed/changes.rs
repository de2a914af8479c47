//! Changing one rule of a large table while other threads look events up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, RwLock};
use std::thread;

use dov::{Pattern, Registry};
use dov_benches::{registry_of, tenants};

use crate::suite::{Suite, contender};

const READER_COUNT: usize = 8;

fn is_routed(rules: &Registry<usize>, event: &str) -> bool {
    rules.find_json(event).unwrap().is_some()
}

/// Adds a rule and removes it again, so that the table keeps its size.
fn change(rules: &mut Registry<usize>, pattern: &Pattern) -> bool {
    let id = rules.add(pattern.clone(), 0);
    rules.remove(id).is_some()
}

/// Runs `work` while other threads call `read` without a pause.
fn beside_readers(read: impl Fn() -> bool + Sync, work: impl FnOnce()) {
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        for _ in 0..READER_COUNT {
            scope.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    assert!(read());
                }
            });
        }
        work();
        is_done.store(true, Ordering::Relaxed);
    });
}

pub fn run(suite: &mut Suite) {
    for count in [2000, 200_000] {
        let groups = [
            format!("changes: a lookup among {count} rules"),
            format!("changes: one among {count} rules"),
            format!("changes: one among {count} rules, beside {READER_COUNT} busy readers"),
        ];
        if !suite.wants_any(&groups) {
            continue;
        }
        suite.group(&groups[0]);
        let rules = registry_of(&tenants::dov_patterns(suite.large(count)));
        let (swapped, locked) = (RwLock::new(Arc::new(rules.clone())), RwLock::new(rules));
        let read_swapped = |event: &String| {
            let rules = Arc::clone(&swapped.read().unwrap());
            is_routed(&rules, event)
        };
        let read_locked = |event: &String| is_routed(&locked.read().unwrap(), event);
        let events: Vec<String> = (0..100).map(tenants::event).collect();
        suite.compare([
            contender("a table that is swapped", &events, &[true; 100], read_swapped),
            contender("a table under an RwLock", &events, &[true; 100], read_locked),
        ]);

        let patterns = [Pattern::parse(r#"{"tenant": "new", "total": 100..}"#).unwrap()];
        let compare_changes = |suite: &mut Suite| {
            suite.compare([
                contender("clone and swap", &patterns, &[true], |pattern| {
                    let mut next = Registry::clone(&swapped.read().unwrap());
                    let is_changed = change(&mut next, pattern);
                    let old = std::mem::replace(&mut *swapped.write().unwrap(), Arc::new(next));
                    drop(old);
                    is_changed
                }),
                contender("add under an RwLock", &patterns, &[true], |pattern| {
                    change(&mut locked.write().unwrap(), pattern)
                }),
            ]);
        };
        suite.group(&groups[1]);
        compare_changes(suite);
        suite.group(&groups[2]);
        beside_readers(|| read_swapped(&events[7]) && read_locked(&events[7]), || compare_changes(suite));
    }
}
