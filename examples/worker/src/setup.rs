//! The streams, the consumers and the bucket. The first worker creates them, and the others find them.
//!
//! They keep every event and result, on one server. To set limits or replicas, create them yourself before
//! any worker starts.

use std::time::Duration;

use async_nats::Error;
use async_nats::jetstream::consumer::{AckPolicy, PullConsumer, pull};
use async_nats::jetstream::{Context, kv, stream};

pub const EVENTS: &str = "EVENTS";
const CONSUMER: &str = "workers";
const BUCKET: &str = "rules";

/// After this time without an acknowledgement, an event is delivered again. It must exceed the slowest handler's.
const ACK_WAIT: Duration = Duration::from_secs(5);

/// How often the server delivers an event before it gives the event up.
const MAX_DELIVERIES: i64 = 5;

/// The most revisions of a key that NATS can keep.
const HISTORY: i64 = 64;

/// The consumer of the events.
pub async fn events(context: &Context) -> Result<PullConsumer, Error> {
    context.get_or_create_stream(stream_of("RESULTS", &["routed.>", "dead.>"])).await?;
    let stream = context.get_or_create_stream(stream_of(EVENTS, &["events.>"])).await?;
    let config = pull::Config { max_deliver: MAX_DELIVERIES, ..consumer_config() };
    let consumer: PullConsumer = stream.get_or_create_consumer(CONSUMER, config).await?;
    if consumer.cached_info().config.max_deliver < 1 {
        eprintln!(
            "warning: the consumer {CONSUMER} has no max_deliver, so an event that always fails is never given up"
        );
    }
    Ok(consumer)
}

/// The consumer of the notices that the server publishes when it gives an event up.
pub async fn notices(context: &Context) -> Result<PullConsumer, Error> {
    let subject = format!("$JS.EVENT.ADVISORY.CONSUMER.MAX_DELIVERIES.{EVENTS}.{CONSUMER}");
    let config = stream::Config { retention: stream::RetentionPolicy::WorkQueue, ..stream_of("GIVEN_UP", &[&subject]) };
    Ok(context.get_or_create_stream(config).await?.get_or_create_consumer(CONSUMER, consumer_config()).await?)
}

fn consumer_config() -> pull::Config {
    pull::Config {
        durable_name: Some(CONSUMER.to_owned()),
        ack_policy: AckPolicy::Explicit,
        ack_wait: ACK_WAIT,
        ..pull::Config::default()
    }
}

pub async fn bucket(context: &Context) -> Result<kv::Store, Error> {
    // A bucket is a stream of this shape. `create_key_value` would make it, but cannot read the replies of NATS 2.9.
    let config = stream::Config {
        max_messages_per_subject: HISTORY,
        discard: stream::DiscardPolicy::New,
        allow_direct: true,
        allow_rollup: true,
        deny_delete: true,
        ..stream_of(&format!("KV_{BUCKET}"), &[&format!("$KV.{BUCKET}.>")])
    };
    context.get_or_create_stream(config).await?;
    Ok(context.get_key_value(BUCKET).await?)
}

fn stream_of(name: &str, subjects: &[&str]) -> stream::Config {
    let subjects = subjects.iter().copied().map(str::to_owned).collect();
    stream::Config { name: name.to_owned(), subjects, ..stream::Config::default() }
}
