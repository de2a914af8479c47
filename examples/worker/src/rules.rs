//! The rules of the key-value bucket. They are one TOML text under one key, so they change all at once.

use std::sync::Arc;
use std::time::Duration;

use async_nats::Error;
use async_nats::jetstream::kv::{Entry, Operation, Store, Watch, WatcherErrorKind};
use dov::Pattern;
use futures_util::StreamExt;
use serde::Deserialize;

use crate::delivery::Delivery;
use crate::jobs::{Failure, Jobs};

const KEY: &str = "table";

pub struct Rules {
    jobs: Jobs,
    pub revision: u64,
}

impl Rules {
    /// Sends the event to its queue, or to the dead letters. After an error, it must be tried again.
    pub async fn route(&self, delivery: &Delivery) -> Result<(), Error> {
        match self.jobs.dispatch_json(&delivery.event.body, delivery).await {
            Ok(Ok(())) => Ok(()),
            Ok(Err(Failure::Temporary(error))) => Err(error),
            Ok(Err(Failure::Invalid(why))) => delivery.dead_letter(&format!("invalid: {why}")).await,
            Err(error) => delivery.dead_letter(&format!("not JSON: {error}")).await,
        }
    }
}

/// `rule` is required, so that an empty text is broken, not a table of no rules.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    rule: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    queue: Queue,
    pattern: Pattern,
}

/// A name that can be a part of a subject.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Queue(Arc<str>);

impl TryFrom<String> for Queue {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
        if (1..=100).contains(&name.len()) && name.bytes().all(is_allowed) {
            Ok(Self(name.into()))
        } else {
            Err("the name of a queue has 1 to 100 letters, digits, `-` or `_`")
        }
    }
}

pub struct Updates(Watch);

impl Updates {
    /// Starts at the oldest revision. If the newest is broken, a new worker then has the same rules as the others.
    pub async fn of(bucket: &Store) -> Result<Self, Error> {
        Ok(Self(bucket.watch_from_revision(KEY, 1).await?))
    }

    /// Waits for a revision without a mistake. Of several that are already there, it gives the newest.
    pub async fn next(&mut self) -> Result<Rules, Error> {
        let mut newest: Option<Rules> = None;
        while let Some(entry) = self.0.next().await {
            let entry = match entry {
                // An example is a missed heartbeat. async-nats then makes a new watch, from the next revision on.
                Err(error) if error.kind() == WatcherErrorKind::Consumer => {
                    eprintln!("the watch on the rules starts again: {error}");
                    tokio::time::sleep(Duration::from_secs(1)).await;
                    continue;
                }
                entry => entry?,
            };
            match load(&entry) {
                Ok(jobs) => newest = Some(Rules { jobs, revision: entry.revision }),
                Err(cause) => eprintln!("the rules of revision {} are refused: {cause}", entry.revision),
            }
            if let Some(rules) = newest.take_if(|_| entry.delta == 0) {
                return Ok(rules);
            }
        }
        Err("the server has ended the watch on the rules".into())
    }
}

fn load(entry: &Entry) -> Result<Jobs, String> {
    if entry.operation != Operation::Put {
        return Err("the key was deleted; to have no rules, put `rule = []`".to_owned());
    }
    let at = |offset: usize, cause: &str| {
        let line = entry.value.iter().take(offset).filter(|byte| **byte == b'\n').count() + 1;
        format!("line {line}: {cause}")
    };
    let text = str::from_utf8(&entry.value).map_err(|error| at(error.valid_up_to(), "this text is not UTF-8"))?;
    let table: Table =
        toml::from_str(text).map_err(|error| at(error.span().map_or(0, |span| span.start), error.message()))?;
    let mut jobs = Jobs::new();
    for Rule { queue, pattern } in table.rule {
        jobs.add_async(pattern, move |_, delivery, _| {
            let queue = Arc::clone(&queue.0);
            Box::pin(async move { Ok(delivery.forward(&queue).await?) })
        });
    }
    Ok(jobs)
}
