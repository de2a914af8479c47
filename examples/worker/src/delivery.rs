//! One event in a worker's hands, and the two places where it can go.

use std::error::Error as _;

use async_nats::jetstream::context::{PublishError, PublishErrorKind};
use async_nats::jetstream::{self, Context, ErrorCode};
use async_nats::{Error, HeaderMap, Subject};
use bytes::Bytes;

const DEAD_LETTERS: &str = "dead.letters";

/// A cause can quote an error of the server, which may be of any length.
const MAX_CAUSE_LEN: usize = 1000;

/// The most bytes of a header in a short dead letter. The whole letter then fits in 600 bytes.
const MAX_SHORT_HEADER_LEN: usize = 200;

pub struct Event {
    pub sequence: u64,
    /// `None` if the event cannot be read.
    pub subject: Option<Subject>,
    pub headers: Option<HeaderMap>,
    pub body: Bytes,
}

pub struct Delivery {
    pub context: Context,
    pub event: Event,
    pub attempt: u64,
    pub rules_revision: u64,
}

impl Delivery {
    /// Sends the event to `routed.<queue>`, and waits until the server has stored it.
    pub async fn forward(&self, queue: &str) -> Result<(), Error> {
        match self.publish_whole(format!("routed.{queue}"), self.headers(usize::MAX)).await {
            // Trying again would never help.
            Err(error) if is_too_large(&error) => {
                self.dead_letter(&format!("too large to send to {queue}: {error}")).await
            }
            outcome => Ok(outcome?),
        }
    }

    /// Sends the event to the dead letters, and waits until the server has stored it.
    pub async fn dead_letter(&self, cause: &str) -> Result<(), Error> {
        let mut headers = self.headers(usize::MAX);
        headers.insert("Dov-Cause", one_line(cause, MAX_CAUSE_LEN));
        match self.publish_whole(DEAD_LETTERS.to_owned(), headers).await {
            // The server has refused the letter. A timeout or a missing stream has another kind.
            Err(error) if matches!(error.kind(), PublishErrorKind::MaxPayloadExceeded | PublishErrorKind::Other) => {
                self.short_dead_letter(cause).await?;
                eprintln!("event {}: its dead letter has no body, because: {error}", self.event.sequence);
                Ok(())
            }
            outcome => Ok(outcome?),
        }
    }

    /// Leaves out the body and the headers of the event. They are still in its stream, at `Dov-Sequence`.
    pub async fn short_dead_letter(&self, cause: &str) -> Result<(), Error> {
        let mut headers = self.headers(MAX_SHORT_HEADER_LEN);
        headers.insert("Dov-Cause", one_line(cause, MAX_SHORT_HEADER_LEN));
        headers.insert("Dov-Body", "left out");
        self.context.publish_with_headers(DEAD_LETTERS, headers, Bytes::new()).await?.await?;
        Ok(())
    }

    /// The headers that say where the event came from, and how it was routed.
    fn headers(&self, max_subject_len: usize) -> HeaderMap {
        let mut headers = HeaderMap::new();
        if let Some(subject) = self.event.subject.as_ref().filter(|subject| subject.len() <= max_subject_len) {
            headers.insert("Dov-Subject", subject.as_str());
        }
        headers.insert("Dov-Sequence", self.event.sequence.to_string());
        headers.insert("Dov-Attempt", self.attempt.to_string());
        headers.insert("Dov-Rules", self.rules_revision.to_string());
        headers
    }

    /// Publishes the event's body and its own headers, beside `headers`.
    async fn publish_whole(&self, subject: String, mut headers: HeaderMap) -> Result<(), PublishError> {
        for (name, values) in self.event.headers.iter().flat_map(HeaderMap::iter) {
            // `Nats-` headers were orders to the first stream, and `Dov-` headers are from an earlier pass.
            if !["Nats-", "Dov-"].iter().any(|prefix| name.to_string().starts_with(prefix)) {
                values.iter().for_each(|value| headers.append(name.clone(), value.clone()));
            }
        }
        self.context.publish_with_headers(subject, headers, self.event.body.clone()).await?.await?;
        Ok(())
    }
}

/// The server limits the size of a message, and so may a stream. A stream also limits the headers to 64 KiB.
fn is_too_large(error: &PublishError) -> bool {
    let code = error.source().and_then(|source| source.downcast_ref()).map(jetstream::Error::error_code);
    error.kind() == PublishErrorKind::MaxPayloadExceeded
        || matches!(code, Some(ErrorCode::STREAM_MESSAGE_EXCEEDS_MAXIMUM | ErrorCode::STREAM_HEADER_EXCEEDS_MAXIMUM))
}

/// `text` as the value of a header, in at most `max_len` bytes.
fn one_line(text: &str, max_len: usize) -> String {
    text[..text.floor_char_boundary(max_len)].replace(char::is_control, " ")
}
