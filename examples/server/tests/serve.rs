//! Runs the server, and speaks HTTP to it.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, thread};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use tempfile::NamedTempFile;

struct Server {
    process: Child,
    log: Lines<BufReader<ChildStderr>>,
    deliveries: NamedTempFile,
    rules: NamedTempFile,
    url: String,
}

impl Server {
    fn start(rules_text: &str) -> Self {
        Self::start_with(rules_text, "127.0.0.1:0", None)
    }

    fn start_with(rules_text: &str, address: &str, secret: Option<&str>) -> Self {
        let deliveries = NamedTempFile::new().unwrap();
        let rules = NamedTempFile::new().unwrap();
        fs::write(&rules, rules_text).unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_dov-server"))
            .arg(rules.path())
            .arg(address)
            .env_remove("WEBHOOK_SECRET")
            .envs(secret.map(|secret| ("WEBHOOK_SECRET", secret)))
            .stdout(deliveries.reopen().unwrap())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(process.stderr.take().unwrap()).lines();
        let url = log.next().unwrap().unwrap().strip_prefix("listening on ").unwrap().to_owned();
        Self { process, log, deliveries, rules, url }
    }

    /// Gives what the server logs for the new file.
    fn save(&mut self, rules_text: &str) -> String {
        fs::write(&self.rules, rules_text).unwrap();
        self.log.next().unwrap().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn client() -> ureq::Agent {
    ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into()
}

fn post(client: &ureq::Agent, url: &str, kind: &str, body: &str) -> (u16, String) {
    let mut response = client.post(url).header("X-GitHub-Event", kind).send(body).unwrap();
    (response.status().as_u16(), response.body_mut().read_to_string().unwrap().trim_end().to_owned())
}

#[test]
fn answers_each_kind_of_request() {
    let server = Server::start(include_str!("../rules.toml"));
    let bug = r#"{"action": "opened", "issue": {"number": 7, "labels": [{"name": "bug"}]}}"#;
    for (kind, body, status, reply) in [
        ("ping", r#"{"zen": "Less."}"#, 200, "pong: Less."),
        ("ping", "{}", 400, "ping: at /1/zen, expected str, found nothing"),
        ("issues", bug, 202, "bugs 1: issue 7"),
        ("push", r#"{"ref": "refs/tags/v1"}"#, 202, "releases 1"),
        ("push", r#"{"ref": "refs/tags/v1", "deleted": false}"#, 202, "releases 2"),
        ("push", r#"{"ref": "refs/tags/v1", "deleted": true}"#, 200, "ignored: push"),
        ("push", bug, 200, "ignored: push"),
        ("push", r#"{"ref": "refs/tags/v1", }"#, 400, "the body is not JSON: line 1, column 25: trailing comma"),
    ] {
        assert_eq!(post(&client(), &server.url, kind, body), (status, reply.to_owned()));
    }
    assert_eq!(client().post(&server.url).send("{}").unwrap().status(), 400);
    let padded = |len: usize| " ".repeat(len - 2) + "{}";
    assert_eq!(post(&client(), &server.url, "push", &padded(25 << 20)).0, 200);
    assert_eq!(post(&client(), &server.url, "push", &padded((25 << 20) + 1)).0, 413);
}

/// Sends a push with these headers.
fn push(server: &Server, headers: &[(&str, &str)], body: &str) -> (u16, String) {
    let request = client().post(&server.url).header("X-GitHub-Event", "push");
    let mut response =
        headers.iter().fold(request, |request, (name, value)| request.header(*name, *value)).send(body).unwrap();
    (response.status().as_u16(), response.body_mut().read_to_string().unwrap().trim_end().to_owned())
}

const FORM: (&str, &str) = ("Content-Type", "application/x-www-form-urlencoded");
const TAG: &str = r#"{"ref": "refs/tags/v1"}"#;
const TAG_AS_FORM: &str = "payload=%7B%22ref%22%3A+%22refs%2Ftags%2Fv1%22%7D";

#[test]
fn takes_a_form_and_logs_the_rule_that_won() {
    let server = Server::start(include_str!("../rules.toml"));
    assert_eq!(push(&server, &[FORM, ("X-GitHub-Delivery", "d-1")], TAG_AS_FORM), (202, "releases 1".to_owned()));
    assert_eq!(push(&server, &[FORM], TAG), (202, "releases 2".to_owned()));
    assert_eq!(push(&server, &[FORM], "payload=%22%FF%22").0, 400);
    let log = fs::read_to_string(&server.deliveries).unwrap();
    let expected =
        format!(r#"delivery="d-1" kind="push" rule=releases ({}:6) status=202"#, server.rules.path().display());
    assert!(log.lines().next().unwrap().ends_with(&expected), "{log}");
}

#[test]
fn names_the_field_of_an_invalid_event() {
    let server = Server::start(include_str!("../rules.toml"));
    let bug = r#"{"action": "opened", "issue": {"number": "7", "labels": [{"name": "bug"}]}}"#;
    let cause = "bug_report: at /1/issue/number, expected u64, found a string";
    assert_eq!(post(&client(), &server.url, "issues", bug), (400, cause.to_owned()));
}

#[test]
fn with_a_secret_only_a_signed_delivery_is_dispatched() {
    // The secret and the first signature are the test values of GitHub's documentation.
    let secret = "It's a Secret to Everybody";
    let server = Server::start_with(include_str!("../rules.toml"), "127.0.0.1:0", Some(secret));
    let signed = |signature: &str, body: &str| push(&server, &[FORM, ("X-Hub-Signature-256", signature)], body);
    let known = "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";
    assert_eq!(
        signed(known, "Hello, World!"),
        (400, "the body is not JSON: line 1, column 1: expected value".to_owned())
    );

    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).unwrap().chain_update(TAG_AS_FORM);
    let right = format!("sha256={}", hex::encode(mac.finalize().into_bytes()));
    for wrong in [known, &right[..right.len() - 2], &right["sha256=".len()..], "sha256=", "sha256=zz"] {
        assert_eq!(signed(wrong, TAG_AS_FORM), (401, "the signature is wrong".to_owned()));
    }
    assert_eq!(push(&server, &[], TAG).0, 401);
    assert_eq!(signed(&right, TAG_AS_FORM), (202, "releases 1".to_owned()));
}

#[test]
fn warns_when_it_listens_beyond_loopback_without_a_secret() {
    for (address, secret, warns) in
        [("0.0.0.0:0", None, true), ("0.0.0.0:0", Some("s"), false), ("127.0.0.1:0", None, false)]
    {
        let mut server = Server::start_with(&rules_of(0), address, secret);
        let next_line = server.save(&rules_of(1));
        assert_eq!(next_line.ends_with("set WEBHOOK_SECRET"), warns, "{next_line}");
    }
}

fn rules_of(version: usize) -> String {
    ["even", "odd"]
        .map(|parity| {
            format!("[[rule]]\nqueue = '{parity}-{version}'\npattern = '(\"job\", {{\"parity\": \"{parity}\"}})'\n")
        })
        .concat()
}

/// Sends jobs until `is_done`, and gives the queue and the count of each reply.
fn send_jobs(url: &str, is_done: &AtomicBool) -> Vec<(String, u64)> {
    let client = client();
    let mut latest_version = 0;
    let parities = ["even", "odd"].into_iter().cycle().take_while(|_| !is_done.load(Ordering::Relaxed));
    let replies = parities.map(|parity| {
        let (status, reply) = post(&client, url, "job", &format!(r#"{{"parity": "{parity}"}}"#));
        let (queue, count) = reply.split_once(' ').unwrap();
        let version: usize = queue
            .strip_prefix(&format!("{parity}-"))
            .unwrap_or_else(|| panic!("{parity} got {reply}"))
            .parse()
            .unwrap();
        assert!(status == 202 && version >= latest_version, "{status} {reply} after version {latest_version}");
        latest_version = version;
        (queue.to_owned(), count.parse().unwrap())
    });
    replies.collect()
}

#[test]
fn reloads_lose_and_misroute_nothing() {
    let mut server = Server::start(&rules_of(0));
    let is_done = AtomicBool::new(false);
    let url = server.url.clone();
    let (logs, replies) = thread::scope(|scope| {
        let senders: Vec<_> = (0..4).map(|_| scope.spawn(|| send_jobs(&url, &is_done))).collect();
        let saves = (1..=5).flat_map(|version| [rules_of(version), rules_of(99).replace(r#""odd"}"#, "nul}")]);
        let logs: Vec<String> = saves.map(|text| server.save(&text)).collect();
        is_done.store(true, Ordering::Relaxed);
        (logs, senders.into_iter().flat_map(|sender| sender.join().unwrap()).collect::<Vec<_>>())
    });
    for pair in logs.chunks(2) {
        assert!(pair[0].starts_with("reloaded"), "{}", pair[0]);
        assert!(pair[1].contains(":6: ") && pair[1].ends_with("did you mean `null`?"), "{}", pair[1]);
    }
    let mut counts = BTreeMap::<String, Vec<u64>>::new();
    replies.into_iter().for_each(|(queue, count)| counts.entry(queue).or_default().push(count));
    assert!(counts.len() > 2 && !counts.contains_key("even-99"), "{:?}", counts.keys());
    for (queue, mut counts) in counts {
        counts.sort_unstable();
        assert!(counts.iter().copied().eq(1..=counts.len() as u64), "{queue} lost or repeated a job");
    }
}
