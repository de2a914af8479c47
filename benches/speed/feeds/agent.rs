//! The log of a coding agent. A line has a list of blocks, each with a tag of its own, and long strings with escapes.

use dov::{FromJson, Value, json};
use fastrand::Rng;
use serde::Deserialize;

use super::one_pass::{ByKind, Parser, Skip};

#[derive(Debug, PartialEq, FromJson)]
pub enum Line {
    #[dov(pattern = {"type": "assistant", "message": {"content": blocks, "usage": {"output_tokens": tokens}}})]
    Answer { blocks: Vec<Block>, tokens: u32 },
    #[dov(pattern = {"type": "user", "message": {"content": text @ str}})]
    Prompt(String),
    #[dov(pattern = {"type": "user", "message": {"content": blocks}})]
    Results(Vec<Block>),
    #[dov(pattern = _)]
    Other,
}

#[derive(Debug, PartialEq, FromJson)]
pub enum Block {
    #[dov(pattern = {"type": "text", text})]
    Text(String),
    #[dov(pattern = {"type": "tool_use", id, name})]
    Call { id: String, name: String },
    #[dov(pattern = {"type": "tool_result", "tool_use_id": id, is_error?})]
    Outcome { id: String, is_error: Option<bool> },
    #[dov(pattern = _)]
    Other,
}

forms! { Line:
    [{"type": "assistant", "message": {"content": blocks @ is::<Vec<Block>>, "usage": {"output_tokens": tokens @ u32}}}]
    answer(blocks: Vec<Block>, tokens: u32) => Line::Answer { blocks, tokens },
    [{"type": "user", "message": {"content": text @ str}}]
    prompt(text: &str) => Line::Prompt(text.to_owned()),
    [{"type": "user", "message": {"content": blocks @ is::<Vec<Block>>}}]
    results(blocks: Vec<Block>) => Line::Results(blocks),
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Entry {
    Assistant {
        message: Message<TaggedBlock>,
    },
    User {
        message: Message<TaggedBlock>,
    },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
struct Message<B> {
    content: ByKind<String, Vec<B>, Skip>,
    usage: Option<Usage>,
}

#[derive(Deserialize)]
struct Usage {
    output_tokens: u32,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum TaggedBlock {
    Text {
        text: String,
    },
    ToolUse {
        id: String,
        name: String,
    },
    ToolResult {
        tool_use_id: String,
        is_error: Option<bool>,
    },
    #[serde(other)]
    Other,
}

impl<B> Message<B> {
    fn into_line(self, is_answer: bool, block: impl Fn(B) -> Block) -> Line {
        match (self.content, self.usage.filter(|_| is_answer)) {
            (ByKind::Array(blocks), Some(usage)) => {
                Line::Answer { blocks: blocks.into_iter().map(block).collect(), tokens: usage.output_tokens }
            }
            (ByKind::Array(blocks), _) if !is_answer => Line::Results(blocks.into_iter().map(block).collect()),
            (ByKind::String(text), _) if !is_answer => Line::Prompt(text),
            _ => Line::Other,
        }
    }
}

pub fn as_usual(text: &str) -> Line {
    let block = |block| match block {
        TaggedBlock::Text { text } => Block::Text(text),
        TaggedBlock::ToolUse { id, name } => Block::Call { id, name },
        TaggedBlock::ToolResult { tool_use_id, is_error } => Block::Outcome { id: tool_use_id, is_error },
        TaggedBlock::Other => Block::Other,
    };
    match serde_json::from_str(text).unwrap() {
        Entry::Assistant { message } => message.into_line(true, block),
        Entry::User { message } => message.into_line(false, block),
        Entry::Other => Line::Other,
    }
}

#[derive(Deserialize)]
struct Flat<'a> {
    r#type: &'a str,
    #[serde(borrow)]
    message: Option<Message<FlatBlock<'a>>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct FlatBlock<'a> {
    r#type: &'a str,
    #[serde(alias = "name")]
    text: String,
    #[serde(alias = "tool_use_id")]
    id: String,
    is_error: Option<bool>,
}

pub fn in_one_pass<P: Parser>(text: &str) -> Line {
    let block = |FlatBlock { r#type, text, id, is_error }| match r#type {
        "text" => Block::Text(text),
        "tool_use" => Block::Call { id, name: text },
        "tool_result" => Block::Outcome { id, is_error },
        _ => Block::Other,
    };
    match P::parse(text) {
        Flat { r#type: role @ ("assistant" | "user"), message: Some(message) } => {
            message.into_line(role != "user", block)
        }
        _ => Line::Other,
    }
}

fn code(rng: &mut Rng, len: usize) -> String {
    (0..len).map(|_| rng.alphanumeric()).collect()
}

/// Up to `most_lines` lines of words.
fn lines(rng: &mut Rng, most_lines: usize) -> String {
    const WORDS: [&str; 12] =
        ["the", "test", "fails", "because", "let", "value", "=", "parse(input)?;", "of", "a", "file", "now"];
    let word = |rng: &mut Rng| match rng.u8(..100) {
        0..3 => "\"name\"",
        3 => "→",
        _ => WORDS[rng.usize(..WORDS.len())],
    };
    let line = |rng: &mut Rng| (0..rng.usize(2..16)).map(|_| word(rng)).collect::<Vec<_>>().join(" ");
    (0..rng.usize(1..=most_lines)).map(|_| line(rng)).collect::<Vec<_>>().join("\n")
}

fn block(rng: &mut Rng) -> Value {
    match rng.u8(..5) {
        0 => json!({"type": "thinking", "thinking": lines(rng, 8), "signature": code(rng, 300)}),
        1 | 2 => json!({"type": "text", "text": lines(rng, 5)}),
        _ => {
            json!({"type": "tool_use", "id": code(rng, 30), "name": "Edit", "input": {"path": "src/lib.rs", "new": lines(rng, 6)}})
        }
    }
}

pub fn messages() -> Vec<String> {
    let rng = &mut Rng::with_seed(0);
    let line = |_| {
        let (role, message) = match rng.u8(..20) {
            0 => return json!({"type": "summary", "summary": lines(rng, 1), "leaf": code(rng, 36)}).to_string(),
            1 | 2 => ("user", json!({"role": "user", "content": lines(rng, 3)})),
            3..10 => {
                let mut result =
                    json!({"type": "tool_result", "tool_use_id": code(rng, 30), "content": lines(rng, 60)});
                if rng.bool() {
                    result["is_error"] = rng.bool().into();
                }
                ("user", json!({"role": "user", "content": [result]}))
            }
            _ => {
                let blocks: Vec<Value> = (0..rng.usize(1..4)).map(|_| block(rng)).collect();
                let usage = json!({
                    "input_tokens": rng.u8(..), "cache_read_input_tokens": rng.u16(..), "output_tokens": rng.u16(..900),
                    "service_tier": "standard",
                });
                let id = code(rng, 28);
                (
                    "assistant",
                    json!({"id": id, "role": "assistant", "model": "large", "content": blocks, "stop_reason": null, "usage": usage}),
                )
            }
        };
        let [parent, own] = [36; 2].map(|len| code(rng, len));
        let head = format!(
            r#""parent":"{parent}","isSidechain":false,"cwd":"/home/dev/shop","version":"2.1.0","gitBranch":"main""#
        );
        format!(
            r#"{{{head},"type":"{role}","message":{message},"uuid":"{own}","timestamp":"2026-01-01T10:00:00.000Z"}}"#
        )
    };
    (0..1000).map(line).collect()
}
