//! Runs workers against a real server.

mod cluster;
mod faults;

use std::collections::BTreeSet;

use async_nats::HeaderMap;

use self::cluster::{Cluster, Process, Published};

const FIRST_RULES: &str = include_str!("../../rules.toml");
const ORDER: &str = r#"{"type": "order", "cents": 250}"#;

/// The event with this sequence number in the stream.
fn event(sequence: u64) -> String {
    let fields = match sequence % 8 {
        0 => r#""type": "order", "cents": 250"#,
        1 => r#""type": "order", "cents": 7000"#,
        2 => r#""type": "order", "cents": 20000"#,
        3 => r#""type": "paid", "data": {"lines": [{"cents": 0}, {"cents": 5}]}"#,
        4 => r#""type": "paid", "data": {"lines": [{"cents": 0}]}"#,
        5 => r#""type": "paid", "data": {"lines": [{"cents": 1}, {"cents": "5"}]}"#,
        6 => r#""type": "order", "cents": 250,"#,
        _ => r#""type": "refund""#,
    };
    format!(r#"{{"id": {sequence}, {fields}}}"#)
}

/// These lower the limit of a large order, and give refunds a queue.
fn second_rules() -> String {
    FIRST_RULES.replace("10000..", "5000..") + "[[rule]]\nqueue = 'refunds'\npattern = '{\"type\": \"refund\"}'\n"
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Table {
    First,
    Second,
}

fn assert_well_routed(result: &Published, table: Table) {
    let sequence = result.number("Dov-Sequence");
    let (subject, cause) = match (sequence % 8, table) {
        (0, _) | (1, Table::First) => ("routed.orders", ""),
        (1 | 2, _) => ("routed.large-orders", ""),
        (3, _) => ("routed.payments", ""),
        (4, _) => ("routed.receipts", ""),
        (5, _) => ("dead.letters", "invalid: pay: at /data"),
        (6, _) => ("dead.letters", "not JSON: line 1, column "),
        (_, Table::First) => ("dead.letters", "no rule matches"),
        (_, Table::Second) => ("routed.refunds", ""),
    };
    assert_eq!((result.subject.as_str(), &result.body), (subject, &event(sequence)), "{result:?}");
    assert!(result.headers.get("Dov-Cause").map_or("", String::as_str).starts_with(cause), "{result:?}");
}

#[tokio::test]
async fn no_event_is_lost_or_misrouted_when_a_worker_dies_and_the_rules_change() {
    let cluster = Cluster::start().await;
    let mut victim = cluster.start_worker().await;
    // With events waiting, each worker is busy from the moment that it has rules.
    cluster.send((1..=12_000).map(event)).await;
    let mut results = cluster.results().await;
    let first = cluster.put_rules(FIRST_RULES).await;
    victim.wait_for_rules(first).await;
    cluster.stop_with_events_in_hand(&victim).await;
    let mut workers: [Process; 2] = [cluster.start_worker().await, cluster.start_worker().await];
    for worker in &mut workers {
        worker.wait_for_rules(first).await;
    }
    let mut published: Vec<Published> = Vec::new();
    while published.len() < 2_000 {
        published.push(results.next().await);
    }

    drop(victim);
    let second = cluster.put_rules(&second_rules()).await;
    // Its first rule is good, and would send orders elsewhere if a part of a broken table were used.
    let broken = FIRST_RULES.replace("large-orders", "wrong").replace(r#""order"}"#, "nul}");
    let third = cluster.put_rules(&broken).await;
    for worker in &mut workers {
        let cause = worker.wait_for(&format!("revision {third} are refused: ")).await;
        assert!(cause.starts_with("line 10: ") && cause.ends_with("did you mean `null`?"), "{cause}");
    }
    cluster.send((12_001..=20_000).map(event)).await;

    let total = cluster.wait_until_idle().await;
    while (published.len() as u64) < total {
        published.push(results.next().await);
    }
    for result in &published {
        let table = if result.number("Dov-Rules") == first { Table::First } else { Table::Second };
        assert!([first, second].contains(&result.number("Dov-Rules")), "{result:?}");
        assert!(table == Table::Second || result.number("Dov-Sequence") <= 12_000, "by old rules: {result:?}");
        assert_well_routed(result, table);
    }
    let sequences: BTreeSet<u64> = published.iter().map(|result| result.number("Dov-Sequence")).collect();
    let lost: Vec<u64> = (1..=20_000).filter(|sequence| !sequences.contains(sequence)).collect();
    assert!(lost.is_empty(), "lost: {lost:?}");
    assert!(published.iter().any(|result| result.number("Dov-Attempt") > 1), "the worker died with no event in hand");
}

#[tokio::test]
async fn an_event_whose_handler_fails_is_delivered_again() {
    let cluster = Cluster::start().await;
    let mut worker = cluster.start_worker().await;
    cluster.put_rules(FIRST_RULES).await;
    let config = cluster.context.get_stream("RESULTS").await.unwrap().cached_info().config.clone();
    cluster.context.delete_stream("RESULTS").await.unwrap();
    cluster.send([ORDER.to_owned()]).await;
    worker.wait_for("its handler failed").await;

    cluster.context.create_stream(config).await.unwrap();
    let result = cluster.results().await.next().await;
    assert!(result.subject == "routed.orders" && result.number("Dov-Attempt") > 1, "{result:?}");
}

#[tokio::test]
async fn a_new_worker_takes_the_newest_rules_that_are_not_broken() {
    let cluster = Cluster::start().await;
    drop(cluster.start_worker().await);
    cluster.put_rules(FIRST_RULES).await;
    let good = cluster.put_rules(&second_rules()).await;
    cluster.put_rules(&FIRST_RULES.replace("large-orders", "large orders")).await;
    cluster.put_rules("").await;
    cluster.context.get_key_value("rules").await.unwrap().delete("table").await.unwrap();
    cluster.send([event(1)]).await;

    let mut worker = cluster.start_worker().await;
    for cause in ["line 5: the name of a queue", "line 1: missing field `rule`", "the key was deleted"] {
        worker.wait_for(cause).await;
    }
    let result = cluster.results().await.next().await;
    assert_eq!(result.number("Dov-Rules"), good);
    assert_well_routed(&result, Table::Second);
}

#[tokio::test]
async fn headers_are_kept_and_the_largest_event_does_not_come_back_for_ever() {
    let cluster = Cluster::start().await;
    let _worker = cluster.start_worker().await;
    cluster.put_rules(FIRST_RULES).await;
    let mut results = cluster.results().await;

    let mut headers = HeaderMap::new();
    headers.insert("Trace", "7");
    headers.insert("Nats-Expected-Stream", "EVENTS");
    cluster.context.publish_with_headers("events.shop", headers, ORDER.into()).await.unwrap().await.unwrap();
    let result = results.next().await;
    assert_eq!((result.number("Trace"), result.headers["Dov-Subject"].as_str()), (7, "events.shop"));

    cluster.send([" ".repeat((1 << 20) - ORDER.len()) + ORDER]).await;
    let result = results.next().await;
    assert_eq!((result.subject.as_str(), result.headers["Dov-Body"].as_str()), ("dead.letters", "left out"));
    assert!(result.headers["Dov-Cause"].starts_with("too large to send to orders"), "{result:?}");
    assert_eq!(cluster.wait_until_idle().await, 2);
}
