//! Updates for a chat bot. They have no tag, so they are told apart by which keys are present. Most of each update is
//! not read.

use fastrand::Rng;
use serde::Deserialize;

use super::one_pass::{Parser, SerdeJson};

#[derive(Debug, PartialEq, dov::FromJson)]
pub enum Update {
    #[dov(pattern = {"message": {"chat": {"id": chat}, "text": line @ prefix("/")}})]
    Command { chat: i64, line: String },
    #[dov(pattern = {"message": {"chat": {"id": chat}, "from": {"id": user}, "text": text @ str}})]
    Text { chat: i64, user: u64, text: String },
    #[dov(pattern = {"message": {"chat": {"id": chat}, "photo": [.., {"file_id": file @ str}]}})]
    Photo { chat: i64, file: String },
    #[dov(pattern = {"callback_query": {"from": {"id": user}, "data": data @ str}})]
    Button { user: u64, data: String },
    #[dov(pattern = _)]
    Other,
}

forms! { Update:
    [{"message": {"chat": {"id": chat @ i64}, "text": line @ prefix("/")}}]
    command(chat: i64, line: &str) => Update::Command { chat, line: line.to_owned() },
    [{"message": {"chat": {"id": chat @ i64}, "from": {"id": user @ u64}, "text": text @ str}}]
    text(chat: i64, user: u64, text: &str) => Update::Text { chat, user, text: text.to_owned() },
    [{"message": {"chat": {"id": chat @ i64}, "photo": [.., {"file_id": file @ str}]}}]
    photo(chat: i64, file: &str) => Update::Photo { chat, file: file.to_owned() },
    [{"callback_query": {"from": {"id": user @ u64}, "data": data @ str}}]
    button(user: u64, data: &str) => Update::Button { user, data: data.to_owned() },
}

#[derive(Deserialize)]
struct Envelope<'a> {
    #[serde(borrow)]
    message: Option<Message<'a>>,
    callback_query: Option<Query>,
}

#[derive(Deserialize)]
struct Message<'a> {
    chat: Chat,
    from: User,
    text: Option<String>,
    #[serde(default, borrow)]
    photo: Vec<Size<'a>>,
}

#[derive(Deserialize)]
struct Chat {
    id: i64,
}

#[derive(Deserialize)]
struct User {
    id: u64,
}

#[derive(Deserialize)]
struct Size<'a> {
    file_id: &'a str,
}

#[derive(Deserialize)]
struct Query {
    from: User,
    data: String,
}

/// The feed has no tag, so the usual reader is a struct too.
pub fn as_usual(text: &str) -> Update {
    in_one_pass::<SerdeJson>(text)
}

pub fn in_one_pass<P: Parser>(text: &str) -> Update {
    match P::parse(text) {
        Envelope { message: Some(Message { chat: Chat { id: chat }, from, text, photo }), .. } => {
            match (text, photo.last()) {
                (Some(line), _) if line.starts_with('/') => Update::Command { chat, line },
                (Some(text), _) => Update::Text { chat, user: from.id, text },
                (_, Some(largest)) => Update::Photo { chat, file: largest.file_id.to_owned() },
                _ => Update::Other,
            }
        }
        Envelope { callback_query: Some(Query { from, data }), .. } => Update::Button { user: from.id, data },
        _ => Update::Other,
    }
}

pub fn messages() -> Vec<String> {
    const NAMES: [&str; 4] = ["Ada", "Grace", "Zoë", "Мария"];
    const LINES: [&str; 6] =
        ["ok", "when does it open?", "спасибо 👍", r"one\ntwo", "where is my order? It was due on Monday", "no"];
    let rng = &mut Rng::with_seed(0);
    let message = |id: u32| {
        let user = rng.u32(10_000_000..);
        let name = NAMES[rng.usize(..NAMES.len())];
        let from = format!(r#""from":{{"id":{user},"is_bot":false,"first_name":"{name}","language_code":"en"}}"#);
        let chat = match rng.bool() {
            true => format!(r#"{{"id":{user},"first_name":"{name}","type":"private"}}"#),
            false => format!(r#"{{"id":-100{},"title":"Shop helpers","type":"supergroup"}}"#, rng.u32(..)),
        };
        let head = format!(r#""message_id":{id},{from},"chat":{chat},"date":{}"#, 1_760_000_000 + id);
        let body = match rng.u8(..10) {
            0 | 1 => format!(r#""message":{{{head},"text":"/start","entities":[{{"offset":0,"length":6}}]}}"#),
            2..7 => format!(r#""message":{{{head},"text":"{}"}}"#, LINES[rng.usize(..LINES.len())]),
            7 => {
                let sizes = [90, 320, 800].map(|side| {
                    let file: String = (0..40).map(|_| rng.alphanumeric()).collect();
                    format!(r#"{{"file_id":"{file}","width":{side},"height":{side}}}"#)
                });
                format!(r#""message":{{{head},"photo":[{}]}}"#, sizes.join(","))
            }
            8 => format!(r#""callback_query":{{"id":"{}",{from},"data":"page:{}"}}"#, rng.u64(..), rng.u8(..9)),
            _ => format!(r#""edited_message":{{{head},"text":"sorry"}}"#),
        };
        format!(r#"{{"update_id":{},{body}}}"#, 500_000_000 + id)
    };
    (1..=2000).map(message).collect()
}
