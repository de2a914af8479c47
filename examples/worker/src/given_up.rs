//! The events that the server has given up, because no worker acknowledged them in any attempt.
//!
//! The server publishes a notice for each such event. A stream keeps the notices, and the workers share them.
//!
//! A worker could not count the attempts itself, since some events never reach its code. If a header is not UTF-8,
//! async-nats drops the connection, together with the good events behind that one. So a worker reads each event of
//! a notice from the stream, and tries it once more.

use std::error::Error as _;

use async_nats::Error;
use async_nats::jetstream::context::RequestError;
use async_nats::jetstream::stream::Stream;
use async_nats::jetstream::{Context, Message};
use bytes::Bytes;
use dov::FromJson;

use crate::delivery::{Delivery, Event};
use crate::rules::Rules;

#[derive(FromJson)]
#[dov(pattern = {"stream_seq": sequence, "deliveries": attempts})]
struct Notice {
    sequence: u64,
    attempts: u64,
}

/// Routes the event of the notice in `message`, or else sends its dead letter.
pub async fn handle(message: Message, context: Context, events: Stream<()>, rules: &Rules) -> Result<(), Error> {
    let Notice { sequence, attempts } = Notice::from_json(&message.payload)?;
    let attempt = attempts + 1;
    let delivery_of = |event: Event| Delivery { context, event, attempt, rules_revision: rules.revision };
    // The server sends the event as base64 inside its reply, so no header can break the connection.
    let stored = match events.get_raw_message(sequence).await {
        Ok(stored) => stored,
        Err(error) if error.source().is_some_and(|source| source.is::<RequestError>()) => return Err(error.into()),
        Err(error) => {
            let cause = format!("it cannot be read from its stream: {error}");
            eprintln!("event {sequence} is given up: {cause}");
            let event = Event { sequence, subject: None, headers: None, body: Bytes::new() };
            return delivery_of(event).short_dead_letter(&cause).await;
        }
    };
    let (subject, headers) = (Some(stored.subject), Some(stored.headers));
    let delivery = delivery_of(Event { sequence, subject, headers, body: stored.payload });
    // The handler gets only one more attempt, because this event may be what stops the workers.
    let cause = if message.info()?.delivered == 1 {
        let Err(error) = rules.route(&delivery).await else { return Ok(()) };
        format!("failed {attempt} times: {error}")
    } else {
        format!("failed {attempt} times; the workers' logs say why")
    };
    eprintln!("event {sequence} is given up: {cause}");
    delivery.dead_letter(&cause).await
}
