//! The streams, the consumer and the bucket. The first worker creates them, and the others find them.
//!
//! They keep every message, on one server. To set limits or replicas, create them yourself before any worker starts.

use std::time::Duration;

use async_nats::Error;
use async_nats::jetstream::consumer::{AckPolicy, PullConsumer, pull};
use async_nats::jetstream::{Context, kv, stream};

const CONSUMER: &str = "workers";
const BUCKET: &str = "rules";

/// After this time without an acknowledgement, an event is delivered again. It must exceed the slowest handler's.
const ACK_WAIT: Duration = Duration::from_secs(5);

/// The most revisions of a key that NATS can keep.
const HISTORY: i64 = 64;

pub async fn consumer(context: &Context) -> Result<PullConsumer, Error> {
    context.get_or_create_stream(stream_of("RESULTS", &["routed.>", "dead.>"])).await?;
    let events = context.get_or_create_stream(stream_of("EVENTS", &["events.>"])).await?;
    let config = pull::Config {
        durable_name: Some(CONSUMER.to_owned()),
        ack_policy: AckPolicy::Explicit,
        ack_wait: ACK_WAIT,
        ..pull::Config::default()
    };
    Ok(events.get_or_create_consumer(CONSUMER, config).await?)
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
