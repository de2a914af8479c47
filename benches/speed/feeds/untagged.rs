//! Three feeds as serde's `untagged` enums, which is how serde chooses by more than one tag. Kraken is left out,
//! because its serde version in `markets` is already untagged.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::markets::{Market, Num};
use super::models::Llm;

/// Declares types that each deserialize from exactly one string.
macro_rules! tags {
    ($($name:ident $text:literal)*) => {$(
        #[derive(Deserialize)]
        enum $name {
            #[serde(rename = $text)]
            Only,
        }
    )*};
}

tags! {
    MessageStart "message_start" BlockStart "content_block_start" BlockDelta "content_block_delta"
    MessageDelta "message_delta" ToolUse "tool_use" DepthUpdate "depthUpdate" AggTrade "aggTrade"
}

#[derive(Deserialize)]
struct Failure {
    message: String,
}

#[derive(Deserialize)]
struct Message {
    id: String,
    usage: Usage,
}

#[derive(Deserialize)]
struct Usage {
    input_tokens: u32,
}

#[derive(Deserialize)]
struct Block {
    #[serde(rename = "type")]
    _type: ToolUse,
    name: String,
}

#[derive(Deserialize)]
struct Delta {
    text: Option<String>,
    partial_json: Option<String>,
    stop_reason: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
#[expect(dead_code, reason = "the tags only choose")]
enum Anthropic {
    Start { r#type: MessageStart, message: Message },
    Tool { r#type: BlockStart, index: u32, content_block: Block },
    Change { r#type: BlockDelta, index: u32, delta: Delta },
    Stop { r#type: MessageDelta, delta: Delta },
    Error { error: Failure },
    Other(IgnoredAny),
}

pub fn anthropic(text: &str) -> Llm {
    match serde_json::from_str(text).unwrap() {
        Anthropic::Start { message, .. } => Llm::Start { id: message.id, input: message.usage.input_tokens },
        Anthropic::Tool { index, content_block, .. } => Llm::Tool { index, name: content_block.name },
        Anthropic::Change { index, delta: Delta { text: Some(text), .. }, .. } => Llm::Text { index, text },
        Anthropic::Change { index, delta: Delta { partial_json: Some(json), .. }, .. } => Llm::Args { index, json },
        Anthropic::Stop { delta, .. } => Llm::Stop { reason: delta.stop_reason },
        Anthropic::Error { error } => Llm::Error(error.message),
        _ => Llm::Other,
    }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum OpenAi {
    Error { error: Failure },
    Chunk { choices: Vec<super::models::openai::Choice> },
    Other(IgnoredAny),
}

pub fn openai(text: &str) -> Llm {
    match serde_json::from_str(text).unwrap() {
        OpenAi::Error { error } => Llm::Error(error.message),
        OpenAi::Chunk { choices } => super::models::openai::first_of(choices),
        OpenAi::Other(_) => Llm::Other,
    }
}

#[derive(Deserialize)]
struct Frame {
    data: Binance,
}

#[derive(Deserialize)]
#[serde(untagged)]
#[expect(dead_code, reason = "the tags only choose")]
enum Binance {
    Book { e: DepthUpdate, s: String, a: Vec<(Num, Num)>, b: Vec<(Num, Num)> },
    Trade { e: AggTrade, s: String, p: Num, q: Num },
    Quote { s: String, a: Num, b: Num },
    Other(IgnoredAny),
}

pub fn binance(text: &str) -> Market {
    match serde_json::from_str::<Frame>(text).unwrap().data {
        Binance::Book { s, a, b, .. } => Market::Book { pair: s, asks: a, bids: b },
        Binance::Trade { s, p, q, .. } => Market::Trades { pair: s, trades: vec![(p, q)] },
        Binance::Quote { s, a, b } => Market::Quote { pair: s, bid: b, ask: a },
        Binance::Other(_) => Market::Other,
    }
}
