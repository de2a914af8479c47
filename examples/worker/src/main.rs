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
//!
//! If a handler fails, its event comes again after a delay that doubles each time. After six attempts, which take
//! about 16 s, the event becomes a dead letter. If that letter is too large to store, it gets the header
//! `Dov-Body: left out` in place of the body. While no letter can be stored, the workers log that and keep trying.

mod delivery;
mod given_up;
mod jobs;
mod queue;
mod rules;
mod setup;

use std::process::ExitCode;
use std::sync::Arc;

use async_nats::jetstream::{self, Context, Message};
use async_nats::{ConnectOptions, Error};
use tokio::sync::watch;

use self::delivery::{Delivery, Event};
use self::rules::{Rules, Updates};

async fn handle(message: Message, context: Context, rules: &Rules) -> Result<(), Error> {
    let info = message.info()?;
    let (sequence, attempt) = (info.stream_sequence, u64::try_from(info.delivered)?);
    let async_nats::Message { subject, headers, payload, .. } = message.message;
    let event = Event { sequence, subject: Some(subject), headers, body: payload };
    rules.route(&Delivery { context, event, attempt, rules_revision: rules.revision }).await
}

/// The client connects again by itself, and logs each change under `name`.
async fn connect(url: &str, name: &'static str) -> Result<Context, Error> {
    let options = ConnectOptions::new().event_callback(move |change| async move { eprintln!("{name}: {change}") });
    // The URL may hold a password, so it is not printed.
    Ok(jetstream::new(options.connect(url).await.map_err(|error| format!("cannot connect to NATS: {error}"))?))
}

async fn work(url: &str) -> Result<(), Error> {
    let context = connect(url, "the main connection").await?;
    // A bad header breaks the connection that receives it, so events get a connection of their own.
    let for_events = connect(url, "the connection for events").await?;
    let cannot_set_up = |error: Error| format!("cannot set up JetStream (does the server have --jetstream?): {error}");
    let notices = setup::notices(&context).await.map_err(cannot_set_up)?;
    let events = setup::events(&for_events).await.map_err(cannot_set_up)?;
    let bucket = setup::bucket(&context).await.map_err(cannot_set_up)?;
    let stored_events = context.get_stream_no_info(setup::EVENTS).await?;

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
    // An event keeps the rules that it started with, whatever is loaded meanwhile.
    let handle_event = |message| {
        let (context, rules) = (context.clone(), Arc::clone(&receiver.borrow()));
        async move { handle(message, context, &rules).await }
    };
    let handle_notice = |message| {
        let (context, stored_events, rules) = (context.clone(), stored_events.clone(), Arc::clone(&receiver.borrow()));
        async move { given_up::handle(message, context, stored_events, &rules).await }
    };
    let consume =
        async { tokio::join!(queue::consume(&events, handle_event), queue::consume(&notices, handle_notice)) };
    // A worker that can no longer follow the rules stops, so that it does not route by old ones.
    tokio::select! {
        outcome = follow_rules => outcome,
        _ = consume => Ok(()),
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
