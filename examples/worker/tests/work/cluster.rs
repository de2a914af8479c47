//! A real NATS server on loopback, and workers as processes.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use async_nats::jetstream::consumer::pull::{self, Ordered, OrderedConfig};
use async_nats::jetstream::{self, Context, stream};
use futures_util::StreamExt;
use tempfile::TempDir;
use tokio::sync::mpsc;

/// This only ends a test that would otherwise hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub async fn patiently<T>(what: &str, future: impl Future<Output = T>) -> T {
    tokio::time::timeout(PATIENCE, future).await.unwrap_or_else(|_| panic!("gave up waiting for {what}"))
}

/// It is killed when it is dropped.
pub struct Process {
    child: Child,
    log: mpsc::UnboundedReceiver<String>,
}

impl Process {
    fn start(command: &mut Command) -> std::io::Result<Self> {
        let mut child = command.stderr(Stdio::piped()).spawn()?;
        let lines = BufReader::new(child.stderr.take().unwrap()).lines();
        let (sender, log) = mpsc::unbounded_channel();
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Ok(Self { child, log })
    }

    /// Waits for a line of the log that holds `text`, and gives the rest of that line.
    pub async fn wait_for(&mut self, text: &str) -> String {
        loop {
            let line = patiently(text, self.log.recv()).await.unwrap_or_else(|| panic!("it ended before {text:?}"));
            println!("{}: {line}", self.child.id());
            if let Some((_, rest)) = line.split_once(text) {
                return rest.to_owned();
            }
        }
    }

    pub fn signal(&self, name: &str) {
        let command = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }

    pub async fn wait_for_rules(&mut self, revision: u64) {
        self.wait_for(&format!("revision {revision} are in force")).await;
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

pub struct Cluster {
    pub context: Context,
    address: String,
    pub server: Process,
    _storage: TempDir,
}

impl Cluster {
    pub async fn start() -> Self {
        let storage = TempDir::new().unwrap();
        let arguments = ["--jetstream", "--addr", "127.0.0.1", "--port", "-1", "--store_dir"];
        // Debian puts it in a folder that is not on every user's path.
        let mut server = ["nats-server", "/usr/sbin/nats-server"]
            .into_iter()
            .find_map(|program| Process::start(Command::new(program).args(arguments).arg(storage.path())).ok())
            .expect("this test needs the program nats-server: `apt-get install nats-server`");
        let address = server.wait_for("Listening for client connections on ").await;
        server.wait_for("Server is ready").await;
        let mut context = jetstream::new(async_nats::connect(&address).await.unwrap());
        context.set_timeout(PATIENCE);
        Self { context, address, server, _storage: storage }
    }

    pub async fn start_worker(&self) -> Process {
        let mut worker = Process::start(Command::new(env!("CARGO_BIN_EXE_dov-worker")).arg(&self.address)).unwrap();
        worker.wait_for("waiting for rules").await;
        worker
    }

    /// Creates the stream of results before any worker does, with the limits of `config`.
    pub async fn create_results(&self, subjects: &[&str], config: stream::Config) {
        let subjects = subjects.iter().copied().map(str::to_owned).collect();
        self.context.create_stream(stream::Config { name: "RESULTS".to_owned(), subjects, ..config }).await.unwrap();
    }

    /// Creates the consumer before any worker does, so that a test need not wait for five deliveries.
    pub async fn give_up_after(&self, max_deliver: i64) {
        let (name, subjects) = ("EVENTS".to_owned(), vec!["events.>".to_owned()]);
        let events = self.context.create_stream(stream::Config { name, subjects, ..Default::default() }).await.unwrap();
        let (durable_name, ack_wait) = (Some("workers".to_owned()), Duration::from_secs(5));
        events
            .create_consumer(pull::Config { durable_name, ack_wait, max_deliver, ..Default::default() })
            .await
            .unwrap();
    }

    /// Sends an event with a header that async-nats cannot write. It returns when the server has stored the event.
    pub fn send_with_raw_header(&self, header: &[u8], body: &str) {
        let head = [b"NATS/1.0\r\n", header, b"\r\n\r\n"].concat();
        let start = "CONNECT {\"verbose\":false,\"headers\":true}\r\nSUB reply 1\r\nHPUB events.test reply";
        let start = format!("{start} {} {}\r\n", head.len(), head.len() + body.len());
        let mut socket = TcpStream::connect(&self.address).unwrap();
        socket.write_all(&[start.as_bytes(), &head, body.as_bytes(), b"\r\n"].concat()).unwrap();
        assert!(BufReader::new(socket).lines().any(|line| line.unwrap().contains(r#""seq":"#)));
    }

    /// Gives the revision.
    pub async fn put_rules(&self, text: &str) -> u64 {
        self.context.get_key_value("rules").await.unwrap().put("table", text.to_owned().into()).await.unwrap()
    }

    /// Returns when the server has stored all of `events`.
    pub async fn send(&self, events: impl IntoIterator<Item = String>) {
        let events: Vec<String> = events.into_iter().collect();
        for chunk in events.chunks(500) {
            let mut receipts = Vec::new();
            for event in chunk {
                receipts.push(self.context.publish("events.test", event.clone().into()).await.unwrap());
            }
            for receipt in receipts {
                receipt.await.unwrap();
            }
        }
    }

    /// All that the workers have published, and will publish.
    pub async fn results(&self) -> Results {
        let stream = self.context.get_stream("RESULTS").await.unwrap();
        Results(stream.create_consumer(OrderedConfig::default()).await.unwrap().messages().await.unwrap())
    }

    /// Stops the only worker at a moment when it has events that it has not acknowledged. Between two batches it has none.
    pub async fn stop_with_events_in_hand(&self, worker: &Process) {
        let events = self.context.get_stream("EVENTS").await.unwrap();
        patiently("a worker with events in hand", async {
            loop {
                worker.signal("STOP");
                // Its last acknowledgements may still be on their way.
                tokio::time::sleep(Duration::from_millis(300)).await;
                if events.consumer_info("workers").await.unwrap().num_ack_pending > 0 {
                    return;
                }
                worker.signal("CONT");
            }
        })
        .await;
    }

    /// Waits until every event and every notice is acknowledged, and gives the number of results.
    pub async fn wait_until_idle(&self) -> u64 {
        for name in ["EVENTS", "GIVEN_UP"] {
            let stream = self.context.get_stream(name).await.unwrap();
            patiently("every acknowledgement", async {
                loop {
                    let info = stream.consumer_info("workers").await.unwrap();
                    if info.num_pending == 0 && info.num_ack_pending == 0 {
                        return;
                    }
                    tokio::time::sleep(Duration::from_millis(100)).await;
                }
            })
            .await;
        }
        self.context.get_stream("RESULTS").await.unwrap().cached_info().state.messages
    }
}

pub struct Results(Ordered);

#[derive(Debug)]
pub struct Published {
    pub subject: String,
    pub body: String,
    pub headers: HashMap<String, String>,
}

impl Published {
    pub fn number(&self, header: &str) -> u64 {
        self.headers[header].parse().unwrap()
    }
}

impl Results {
    pub async fn next(&mut self) -> Published {
        let message = patiently("a result", self.0.next()).await.unwrap().unwrap();
        let headers = message.headers.as_ref().unwrap().iter();
        Published {
            subject: message.subject.to_string(),
            body: String::from_utf8(message.payload.to_vec()).unwrap(),
            headers: headers.map(|(name, values)| (name.to_string(), values[0].to_string())).collect(),
        }
    }
}
