//! Takes messages from a consumer, and acknowledges each one or asks for it again.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use async_nats::Error;
use async_nats::jetstream::consumer::PullConsumer;
use async_nats::jetstream::{AckKind, Message};
use futures_util::StreamExt;
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

/// How many messages of one consumer a worker handles at once.
const CONCURRENCY: usize = 64;

/// How long the server may hold a request for messages.
const REQUEST_WAIT: Duration = Duration::from_secs(1);

/// The delay after the first failure. It doubles with each attempt.
const FIRST_DELAY: Duration = Duration::from_millis(500);
const LONGEST_DELAY: Duration = Duration::from_secs(60);

/// Runs `handle` on each message, in a task of its own. It never returns: it logs each failure, and goes on.
pub async fn consume<Handling>(consumer: &PullConsumer, handle: impl Fn(Message) -> Handling)
where
    Handling: Future<Output = Result<(), Error>> + Send + 'static,
{
    let slots = Arc::new(Semaphore::new(CONCURRENCY));
    loop {
        if let Err(error) = take_batch(consumer, &slots, &handle).await {
            eprintln!("cannot receive from {}: {error}", consumer.cached_info().stream_name);
            sleep(REQUEST_WAIT).await;
        }
    }
}

/// The server starts the timer of a message when it sends it. So this asks only for messages that can start at once.
async fn take_batch<Handling>(
    consumer: &PullConsumer,
    slots: &Arc<Semaphore>,
    handle: impl Fn(Message) -> Handling,
) -> Result<(), Error>
where
    Handling: Future<Output = Result<(), Error>> + Send + 'static,
{
    // Only this function takes slots, so a slot that is free here stays free.
    drop(slots.acquire().await?);
    let request = consumer.batch().max_messages(slots.available_permits()).expires(REQUEST_WAIT);
    let mut batch = pin!(request.messages().await?);
    while let Some(message) = timeout(2 * REQUEST_WAIT, batch.next()).await.map_err(|_| "the server does not answer")? {
        let message = message?;
        let slot = Arc::clone(slots).acquire_owned().await?;
        let handling = handle(message.clone());
        // If the handler panics, only this task ends. The server then sends the message again.
        tokio::spawn(async move {
            if let Err(error) = settle(&message, handling.await).await {
                eprintln!("cannot acknowledge a message, so it will come again: {error}");
            }
            drop(slot);
        });
    }
    Ok(())
}

async fn settle(message: &Message, outcome: Result<(), Error>) -> Result<(), Error> {
    let Err(error) = outcome else { return message.ack().await };
    let info = message.info()?;
    let delay = delay_after(info.delivered);
    eprintln!("{} {}: its handler failed, and it waits {delay:?}: {error}", info.stream, info.stream_sequence);
    message.ack_with(AckKind::Nak(Some(delay))).await
}

fn delay_after(attempt: i64) -> Duration {
    let doublings = u32::try_from(attempt - 1).unwrap_or(u32::MAX);
    FIRST_DELAY.saturating_mul(2_u32.saturating_pow(doublings)).min(LONGEST_DELAY)
}

#[test]
fn the_delay_doubles_up_to_a_minute() {
    let delays = [1, 2, 5, 8, i64::MAX].map(|attempt| delay_after(attempt).as_millis());
    assert_eq!(delays, [500, 1000, 8000, 60_000, 60_000]);
}
