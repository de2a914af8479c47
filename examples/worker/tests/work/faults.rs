//! A server that stalls or refuses, and events that can never be routed.

use std::collections::BTreeMap;
use std::time::Duration;

use async_nats::HeaderMap;
use async_nats::jetstream::stream::{Config, DiscardPolicy};
use futures_util::StreamExt;

use crate::cluster::{Cluster, Published, patiently};
use crate::{FIRST_RULES, ORDER, event, second_rules};

const RESULT_SUBJECTS: &[&str] = &["routed.>", "dead.>"];

/// The first result of each of `count` events, by the sequence number of the event.
async fn results_of(cluster: &Cluster, count: usize) -> BTreeMap<u64, Published> {
    let mut results = cluster.results().await;
    let mut first_results = BTreeMap::new();
    while first_results.len() < count {
        let result = results.next().await;
        first_results.entry(result.number("Dov-Sequence")).or_insert(result);
    }
    first_results
}

#[tokio::test]
async fn a_worker_still_follows_the_rules_after_the_server_has_stalled() {
    let cluster = Cluster::start().await;
    let mut worker = cluster.start_worker().await;
    worker.wait_for_rules(cluster.put_rules(FIRST_RULES).await).await;

    cluster.server.signal("STOP");
    worker.wait_for("missed idle heartbeat").await;
    cluster.server.signal("CONT");

    worker.wait_for_rules(cluster.put_rules(&second_rules()).await).await;
    cluster.send([event(7)]).await;
    assert_eq!(cluster.results().await.next().await.subject, "routed.refunds");
}

#[tokio::test]
async fn events_that_are_too_large_for_the_results_do_not_block_the_queue() {
    let cluster = Cluster::start().await;
    cluster.create_results(RESULT_SUBJECTS, Config { max_message_size: 600, ..Config::default() }).await;
    let mut worker = cluster.start_worker().await;
    cluster.put_rules(&FIRST_RULES.replace(r#""orders""#, &format!("'{}'", "q".repeat(100)))).await;
    // The server sends no more events while 1,000 are not acknowledged.
    let subject = format!("events.{}", "s".repeat(193));
    for _ in 0..1000 {
        let body = ORDER.to_owned() + &" ".repeat(600);
        cluster.context.publish(subject.clone(), body.into()).await.unwrap().await.unwrap();
    }
    cluster.send([ORDER.to_owned()]).await;

    let results = results_of(&cluster, 1001).await;
    assert!(results[&1001].subject.starts_with("routed.qq"), "{:?}", results[&1001]);
    for result in results.values().take(1000) {
        assert_eq!((result.subject.as_str(), result.headers["Dov-Body"].as_str()), ("dead.letters", "left out"));
        assert!(result.headers["Dov-Cause"].starts_with("too large to send to qq"), "{result:?}");
    }
    worker.wait_for("event 1000: its dead letter has no body").await;
}

#[tokio::test]
async fn an_event_whose_headers_leave_no_room_becomes_a_short_dead_letter() {
    let cluster = Cluster::start().await;
    let _worker = cluster.start_worker().await;
    cluster.put_rules(FIRST_RULES).await;
    let mut headers = HeaderMap::new();
    headers.insert("Trace", "7".repeat(65_500));
    cluster.context.publish_with_headers("events.shop", headers, ORDER.into()).await.unwrap().await.unwrap();

    let result = cluster.results().await.next().await;
    assert_eq!((result.subject.as_str(), result.headers["Dov-Body"].as_str()), ("dead.letters", "left out"));
    assert_eq!(cluster.wait_until_idle().await, 1);
}

#[tokio::test]
async fn an_event_that_fails_in_every_attempt_becomes_a_dead_letter() {
    let cluster = Cluster::start().await;
    // No stream takes `routed.orders`.
    cluster.create_results(&["dead.>"], Config::default()).await;
    let mut worker = cluster.start_worker().await;
    cluster.put_rules(FIRST_RULES).await;
    cluster.send([ORDER.to_owned()]).await;

    for delay in ["500ms", "1s", "2s", "4s", "8s"] {
        worker.wait_for(&format!("EVENTS 1: its handler failed, and it waits {delay}")).await;
    }
    worker.wait_for("event 1 is given up").await;
    let result = cluster.results().await.next().await;
    assert_eq!((result.subject.as_str(), result.body.as_str()), ("dead.letters", ORDER));
    assert_eq!(result.headers["Dov-Cause"], "failed 6 times: no stream found for given subject");
    assert_eq!(cluster.wait_until_idle().await, 1);
}

#[tokio::test]
async fn dead_letters_wait_while_the_results_are_full() {
    let cluster = Cluster::start().await;
    let config = Config { max_messages: 2, discard: DiscardPolicy::New, ..Config::default() };
    cluster.create_results(RESULT_SUBJECTS, config).await;
    for _ in 0..2 {
        cluster.context.publish("routed.old", "".into()).await.unwrap().await.unwrap();
    }
    cluster.give_up_after(2).await;
    let mut worker = cluster.start_worker().await;
    cluster.put_rules(FIRST_RULES).await;
    // As base64, the first one is larger than any message that a client may send.
    let large = ORDER.to_owned() + &" ".repeat(1_000_000);
    cluster.send([large.clone(), ORDER.to_owned()]).await;
    for _ in 0..2 {
        worker.wait_for("is given up: failed 3 times; the workers' logs say why").await;
    }

    cluster.context.get_stream("EVENTS").await.unwrap().delete_message(2).await.unwrap();
    worker.wait_for("event 2 is given up: it cannot be read from its stream").await;
    cluster.context.get_stream("RESULTS").await.unwrap().purge().await.unwrap();
    let results = results_of(&cluster, 2).await;
    assert!(results[&1].subject == "dead.letters" && results[&1].body == large);
    assert_eq!(results[&2].headers["Dov-Cause"], "it cannot be read from its stream: no message found");
}

#[tokio::test]
async fn an_event_with_a_bad_header_becomes_a_dead_letter_and_its_neighbours_are_routed() {
    let cluster = Cluster::start().await;
    cluster.give_up_after(2).await;
    let mut worker = cluster.start_worker().await;
    cluster.send([ORDER.to_owned()]).await;
    cluster.send_with_raw_header(b"Name: caf\xE9", ORDER);
    cluster.send_with_raw_header(b"a line with no colon", ORDER);
    cluster.send([ORDER.to_owned()]).await;
    cluster.put_rules(FIRST_RULES).await;

    worker.wait_for("the connection for events: disconnected").await;
    worker.wait_for("event 2 is given up: it cannot be read from its stream").await;
    let results = results_of(&cluster, 4).await;
    let subjects: Vec<&str> = results.values().map(|result| result.subject.as_str()).collect();
    assert_eq!(subjects, ["routed.orders", "dead.letters", "dead.letters", "routed.orders"]);
    assert!(results[&2].headers["Dov-Cause"].ends_with("invalid header"), "{results:?}");
    cluster.wait_until_idle().await;
}

#[tokio::test]
async fn a_worker_takes_no_event_that_it_cannot_start() {
    let cluster = Cluster::start().await;
    // This test stands in for the stream of `routed.orders`, so each handler runs until the test answers.
    cluster.create_results(&["dead.>"], Config::default()).await;
    let client = cluster.context.client();
    let mut routed = client.subscribe("routed.orders").await.unwrap();
    let _worker = cluster.start_worker().await;
    cluster.send(vec![ORDER.to_owned(); 200]).await;
    cluster.put_rules(FIRST_RULES).await;
    let events = cluster.context.get_stream("EVENTS").await.unwrap();

    for started in [64, 128, 192] {
        let running: Vec<async_nats::Message> = patiently("the handlers", routed.by_ref().take(64).collect()).await;
        // A worker that fetches ahead would do so in this time.
        tokio::time::sleep(Duration::from_millis(200)).await;
        assert_eq!(events.consumer_info("workers").await.unwrap().delivered.stream_sequence, started);
        for message in running {
            client.publish(message.reply.unwrap(), r#"{"stream": "RESULTS", "seq": 1}"#.into()).await.unwrap();
        }
    }
}
