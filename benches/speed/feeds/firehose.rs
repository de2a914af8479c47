//! The firehose of a social network, in the shape of Bluesky's Jetstream. Three nested tags choose a message.

use fastrand::Rng;
use serde::Deserialize;

use super::one_pass::{ByKind, Parser, Skip};

#[derive(Debug, PartialEq, dov::FromJson)]
pub enum Activity {
    #[dov(pattern = {did, "kind": "commit", "commit": {"operation": "create", "collection": "app.bsky.feed.post",
        "record": {text, "reply"?: {"parent": {"uri": parent}}}}})]
    Post { did: String, text: String, parent: Option<String> },
    #[dov(pattern = {did, "kind": "commit", "commit": {"operation": "create", "collection": "app.bsky.feed.like",
        "record": {"subject": {uri}}}})]
    Like { did: String, uri: String },
    #[dov(pattern = {did, "kind": "commit", "commit": {"operation": "create", "collection": "app.bsky.graph.follow",
        "record": {subject}}})]
    Follow { did: String, subject: String },
    #[dov(pattern = {"kind": "commit", "commit": {"operation": "delete", rkey}})]
    Delete(String),
    #[dov(pattern = {"kind": "identity", "identity": {handle}})]
    Handle(String),
    #[dov(pattern = _)]
    Other,
}

forms! { Activity:
    [{"did": did @ str, "kind": "commit", "commit": {"operation": "create", "collection": "app.bsky.feed.post",
        "record": {"text": text @ str, "reply"?: {"parent": {"uri": parent @ str}}}}}]
    post(did: &str, text: &str, parent: Option<&str>)
        => Activity::Post { did: did.to_owned(), text: text.to_owned(), parent: parent.map(str::to_owned) },
    [{"did": did @ str, "kind": "commit", "commit": {"operation": "create", "collection": "app.bsky.feed.like",
        "record": {"subject": {"uri": uri @ str}}}}]
    like(did: &str, uri: &str) => Activity::Like { did: did.to_owned(), uri: uri.to_owned() },
    [{"did": did @ str, "kind": "commit", "commit": {"operation": "create", "collection": "app.bsky.graph.follow",
        "record": {"subject": subject @ str}}}]
    follow(did: &str, subject: &str) => Activity::Follow { did: did.to_owned(), subject: subject.to_owned() },
    [{"kind": "commit", "commit": {"operation": "delete", "rkey": rkey @ str}}]
    delete(rkey: &str) => Activity::Delete(rkey.to_owned()),
    [{"kind": "identity", "identity": {"handle": handle @ str}}]
    handle(handle: &str) => Activity::Handle(handle.to_owned()),
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Event {
    Commit {
        did: String,
        commit: Commit,
    },
    Identity {
        identity: Identity,
    },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
#[serde(tag = "operation", rename_all = "lowercase")]
enum Commit {
    Create {
        record: Record,
    },
    Delete {
        rkey: String,
    },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
#[serde(tag = "$type")]
enum Record {
    #[serde(rename = "app.bsky.feed.post")]
    Post { text: String, reply: Option<Reply> },
    #[serde(rename = "app.bsky.feed.like")]
    Like { subject: Link },
    #[serde(rename = "app.bsky.graph.follow")]
    Follow { subject: String },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
struct Reply {
    parent: Link,
}

#[derive(Deserialize)]
struct Link {
    uri: String,
}

#[derive(Deserialize)]
struct Identity {
    handle: String,
}

pub fn as_usual(text: &str) -> Activity {
    match serde_json::from_str(text).unwrap() {
        Event::Commit { did, commit: Commit::Create { record } } => match record {
            Record::Post { text, reply } => Activity::Post { did, text, parent: reply.map(|reply| reply.parent.uri) },
            Record::Like { subject } => Activity::Like { did, uri: subject.uri },
            Record::Follow { subject } => Activity::Follow { did, subject },
            Record::Other => Activity::Other,
        },
        Event::Commit { commit: Commit::Delete { rkey }, .. } => Activity::Delete(rkey),
        Event::Identity { identity } => Activity::Handle(identity.handle),
        _ => Activity::Other,
    }
}

#[derive(Deserialize)]
struct Flat<'a> {
    did: &'a str,
    kind: &'a str,
    #[serde(borrow)]
    commit: Option<FlatCommit<'a>>,
    identity: Option<Identity>,
}

#[derive(Deserialize)]
struct FlatCommit<'a> {
    operation: &'a str,
    collection: &'a str,
    rkey: &'a str,
    #[serde(default)]
    record: FlatRecord,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct FlatRecord {
    text: String,
    reply: Option<Reply>,
    subject: ByKind<String, Skip, Link>,
}

pub fn in_one_pass<P: Parser>(text: &str) -> Activity {
    let Flat { did, kind, commit, identity } = P::parse(text);
    match (kind, commit, identity) {
        ("commit", Some(FlatCommit { operation: "create", collection, record, .. }), _) => {
            match (collection, record.subject) {
                ("app.bsky.feed.post", _) => Activity::Post {
                    did: did.to_owned(),
                    text: record.text,
                    parent: record.reply.map(|reply| reply.parent.uri),
                },
                ("app.bsky.feed.like", ByKind::Object(Link { uri })) => Activity::Like { did: did.to_owned(), uri },
                ("app.bsky.graph.follow", ByKind::String(subject)) => Activity::Follow { did: did.to_owned(), subject },
                _ => Activity::Other,
            }
        }
        ("commit", Some(FlatCommit { operation: "delete", rkey, .. }), _) => Activity::Delete(rkey.to_owned()),
        ("identity", _, Some(identity)) => Activity::Handle(identity.handle),
        _ => Activity::Other,
    }
}

pub fn messages() -> Vec<String> {
    const WORDS: [&str; 12] =
        ["the", "morning", "is", "que", "não", "coffee", "今日は", "really", "🎉", r"\n", r#"\"so\""#, "and"];
    let rng = &mut Rng::with_seed(0);
    let code = |rng: &mut Rng, len: usize| -> String { (0..len).map(|_| rng.digit(32)).collect() };
    let link = |rng: &mut Rng| {
        let [cid, did, rkey] = [52, 24, 13].map(|len| code(rng, len));
        format!(r#"{{"cid":"bafyrei{cid}","uri":"at://did:plc:{did}/app.bsky.feed.post/{rkey}"}}"#)
    };
    let message = |index: u64| {
        let [did, rev, rkey, cid] = [24, 13, 13, 52].map(|len| code(rng, len));
        let time = format!("2026-01-01T10:{}:{}.{}Z", rng.u8(10..60), rng.u8(10..60), rng.u16(100..1000));
        let commit = |operation: &str, collection: &str, rest: &str| {
            let head = format!(r#""rev":"{rev}","operation":"{operation}","collection":"app.bsky.{collection}""#);
            format!(r#""kind":"commit","commit":{{{head},"rkey":"{rkey}"{rest}}}"#)
        };
        let create = |collection: &str, fields: String| {
            let record = format!(r#"{{"$type":"app.bsky.{collection}","createdAt":"{time}",{fields}}}"#);
            commit("create", collection, &format!(r#","record":{record},"cid":"bafyrei{cid}""#))
        };
        let body = match rng.u8(..40) {
            0..20 => create("feed.like", format!(r#""subject":{}"#, link(rng))),
            20..24 => create("feed.repost", format!(r#""subject":{}"#, link(rng))),
            24..29 => create("graph.follow", format!(r#""subject":"did:plc:{}""#, code(rng, 24))),
            29..36 => {
                let words: Vec<&str> = (0..rng.usize(2..40)).map(|_| WORDS[rng.usize(..WORDS.len())]).collect();
                let reply = rng.bool().then(|| format!(r#""reply":{{"parent":{},"root":{}}},"#, link(rng), link(rng)));
                create(
                    "feed.post",
                    format!(r#""langs":["en"],{}"text":"{}""#, reply.unwrap_or_default(), words.join(" ")),
                )
            }
            36..39 => commit("delete", "graph.follow", ""),
            _ => format!(
                r#""kind":"identity","identity":{{"did":"did:plc:{did}","handle":"{rkey}.example.com","seq":{index},"time":"{time}"}}"#
            ),
        };
        format!(r#"{{"did":"did:plc:{did}","time_us":{},{body}}}"#, 1_767_261_600_000_000 + 977 * index)
    };
    (0..2000).map(message).collect()
}
