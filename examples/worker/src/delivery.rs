//! One event in a worker's hands, and the two places where it can go.

use async_nats::jetstream::Message;
use async_nats::jetstream::context::{PublishError, PublishErrorKind};
use async_nats::{Error, HeaderMap};

const DEAD_LETTERS: &str = "dead.letters";

/// A cause can quote a key of the event, which may be of any length.
const MAX_CAUSE_LEN: usize = 1000;

pub struct Delivery {
    pub message: Message,
    pub rules_revision: u64,
}

impl Delivery {
    /// Sends the event to `routed.<queue>`, and waits until the server has stored it.
    pub async fn forward(&self, queue: &str) -> Result<(), Error> {
        match self.publish_whole(format!("routed.{queue}"), self.headers()?).await {
            Err(error) if error.kind() == PublishErrorKind::MaxPayloadExceeded => {
                self.dead_letter(&format!("too large to send to {queue}: {error}")).await
            }
            outcome => Ok(outcome?),
        }
    }

    /// Sends the event to the dead letters, and waits until the server has stored it.
    pub async fn dead_letter(&self, cause: &str) -> Result<(), Error> {
        // A header is one line.
        let cause: String = cause.replace(char::is_control, " ").chars().take(MAX_CAUSE_LEN).collect();
        let mut headers = self.headers()?;
        headers.insert("Dov-Cause", cause);
        match self.publish_whole(DEAD_LETTERS.to_owned(), headers.clone()).await {
            // Trying again would never help. The event is still in its stream, at `Dov-Sequence`.
            Err(error) if error.kind() == PublishErrorKind::MaxPayloadExceeded => {
                headers.insert("Dov-Body", "left out");
                self.message.context.publish_with_headers(DEAD_LETTERS, headers, "".into()).await?.await?;
                Ok(())
            }
            outcome => Ok(outcome?),
        }
    }

    /// The headers that say where the event came from, and how it was routed.
    fn headers(&self) -> Result<HeaderMap, Error> {
        let info = self.message.info()?;
        let mut headers = HeaderMap::new();
        headers.insert("Dov-Subject", self.message.subject.as_str());
        headers.insert("Dov-Sequence", info.stream_sequence.to_string());
        headers.insert("Dov-Attempt", info.delivered.to_string());
        headers.insert("Dov-Rules", self.rules_revision.to_string());
        Ok(headers)
    }

    /// Publishes the event's body and its own headers, beside `headers`.
    async fn publish_whole(&self, subject: String, mut headers: HeaderMap) -> Result<(), PublishError> {
        for (name, values) in self.message.headers.iter().flat_map(HeaderMap::iter) {
            // `Nats-` headers were orders to the first stream, and `Dov-` headers are from an earlier pass.
            if !["Nats-", "Dov-"].iter().any(|prefix| name.to_string().starts_with(prefix)) {
                values.iter().for_each(|value| headers.append(name.clone(), value.clone()));
            }
        }
        self.message.context.publish_with_headers(subject, headers, self.message.payload.clone()).await?.await?;
        Ok(())
    }
}
