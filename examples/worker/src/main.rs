//! A worker on NATS JetStream. Start any number of them, on any machines: `cargo run -- [URL]`.
//!
//! ```sh
//! nats-server --jetstream --addr 127.0.0.1 &
//! cargo run &
//! nats kv put rules table < rules.toml
//! nats publish events.shop '{"type": "order", "cents": 250}'
//! ```
//!
//! | Subject | What it carries |
//! |---|---|
//! | `events.>` | the events, which the workers share through one durable consumer |
//! | `routed.<queue>` | each event that a rule took |
//! | `dead.letters` | each other event, with the cause in the header `Dov-Cause` |
//!
//! A worker acknowledges an event only after its handler has finished. If the worker dies first, another one gets
//! the event. So an event may be handled twice, and the header `Dov-Sequence` tells the copies apart from new events.

mod delivery;
mod jobs;
mod rules;
mod setup;

use std::process::ExitCode;
use std::sync::Arc;

use async_nats::jetstream::consumer::PullConsumer;
use async_nats::{Error, jetstream};
use futures_util::StreamExt;
use tokio::sync::watch;

use self::delivery::Delivery;
use self::jobs::Failure;
use self::rules::{Rules, Updates};

/// How many events one worker handles at once.
const CONCURRENCY: usize = 64;

async fn handle(message: jetstream::Message, rules: Arc<Rules>) -> Result<(), Error> {
    let delivery = Delivery { message, rules_revision: rules.revision };
    match rules.jobs.dispatch_json(&delivery.message.payload, &delivery).await {
        Ok(Ok(())) => {}
        Ok(Err(Failure::Temporary(error))) => return Err(error),
        Ok(Err(Failure::Invalid(why))) => delivery.dead_letter(&format!("invalid: {why}")).await?,
        Err(error) => delivery.dead_letter(&format!("not JSON: {error}")).await?,
    }
    delivery.message.ack().await
}

async fn consume(consumer: &PullConsumer, rules: &watch::Receiver<Arc<Rules>>) -> Result<(), Error> {
    // A small batch leaves events for the other workers.
    let messages = consumer.stream().max_messages_per_batch(CONCURRENCY).messages().await?;
    let handle_one = async |message| {
        // An event keeps the rules that it started with, whatever is loaded meanwhile.
        let rules = Arc::clone(&rules.borrow());
        match message {
            Ok(message) => {
                if let Err(error) = handle(message, rules).await {
                    eprintln!("an event will be delivered again, because its handler failed: {error}");
                }
            }
            Err(error) => eprintln!("cannot receive events: {error}"),
        }
    };
    messages.for_each_concurrent(CONCURRENCY, handle_one).await;
    Err("the server has ended the consumer".into())
}

async fn work(url: &str) -> Result<(), Error> {
    // The URL may hold a password, so it is not printed.
    let client = async_nats::connect(url).await.map_err(|error| format!("cannot connect to NATS: {error}"))?;
    let context = jetstream::new(client);
    let cannot_set_up = |error: Error| format!("cannot set up JetStream (does the server have --jetstream?): {error}");
    let consumer = setup::consumer(&context).await.map_err(cannot_set_up)?;
    let bucket = setup::bucket(&context).await.map_err(cannot_set_up)?;

    let mut updates = Updates::of(&bucket).await?;
    eprintln!("waiting for rules");
    let (sender, receiver) = watch::channel(Arc::new(updates.next().await?));
    let follow_rules = async {
        loop {
            let revision = sender.borrow().revision;
            eprintln!("the rules of revision {revision} are in force");
            sender.send_replace(Arc::new(updates.next().await?));
        }
    };
    // A worker that can no longer follow the rules stops, so that it does not route by old ones.
    tokio::select! {
        outcome = follow_rules => outcome,
        outcome = consume(&consumer, &receiver) => outcome,
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    let url = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:4222".to_owned());
    match work(&url).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
