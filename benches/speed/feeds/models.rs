//! The streams of two language models. One has a tag in each message, and the other has none.

use serde::Deserialize;

use super::one_pass::{First, Parser};

#[derive(Debug, PartialEq)]
pub enum Llm {
    Start { id: String, input: u32 },
    Tool { index: u32, name: String },
    Text { index: u32, text: String },
    Args { index: u32, json: String },
    Stop { reason: Option<String> },
    Error(String),
    Other,
}

#[derive(Deserialize)]
struct Failure {
    message: String,
}

pub mod anthropic {
    use super::{Deserialize, Failure, Llm, Parser};

    forms! { Llm:
        [{"type": "message_start", "message": {"id": id @ str, "usage": {"input_tokens": input @ u32}}}]
        start(id: &str, input: u32) => Llm::Start { id: id.to_owned(), input },
        [{"type": "content_block_start", "index": index @ u32, "content_block": {"type": "tool_use", "name": name @ str}}]
        tool(index: u32, name: &str) => Llm::Tool { index, name: name.to_owned() },
        [{"type": "content_block_delta", "index": index @ u32, "delta": {"type": "text_delta", "text": text @ str}}]
        text(index: u32, text: &str) => Llm::Text { index, text: text.to_owned() },
        [{"type": "content_block_delta", "index": index @ u32, "delta": {"type": "input_json_delta", "partial_json": json @ str}}]
        arguments(index: u32, json: &str) => Llm::Args { index, json: json.to_owned() },
        [{"type": "message_delta", "delta": {"stop_reason": reason @ str?}}]
        stop(reason: Option<&str>) => Llm::Stop { reason: reason.map(str::to_owned) },
        [{"type": "error", "error": {"message": message @ str}}]
        error(message: &str) => Llm::Error(message.to_owned()),
    }

    #[derive(Deserialize)]
    #[serde(tag = "type", rename_all = "snake_case")]
    enum Event {
        MessageStart {
            message: Message,
        },
        ContentBlockStart {
            index: u32,
            content_block: Block,
        },
        ContentBlockDelta {
            index: u32,
            delta: Change,
        },
        MessageDelta {
            delta: End,
        },
        Error {
            error: Failure,
        },
        #[serde(other)]
        Other,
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
    struct End {
        stop_reason: Option<String>,
    }

    #[derive(Deserialize)]
    #[serde(tag = "type", rename_all = "snake_case")]
    enum Block {
        ToolUse {
            name: String,
        },
        #[serde(other)]
        Other,
    }

    #[derive(Deserialize)]
    #[serde(tag = "type", rename_all = "snake_case")]
    enum Change {
        TextDelta {
            text: String,
        },
        InputJsonDelta {
            partial_json: String,
        },
        #[serde(other)]
        Other,
    }

    pub fn as_usual(text: &str) -> Llm {
        match serde_json::from_str(text).unwrap() {
            Event::MessageStart { message } => Llm::Start { id: message.id, input: message.usage.input_tokens },
            Event::ContentBlockStart { index, content_block: Block::ToolUse { name } } => Llm::Tool { index, name },
            Event::ContentBlockDelta { index, delta: Change::TextDelta { text } } => Llm::Text { index, text },
            Event::ContentBlockDelta { index, delta: Change::InputJsonDelta { partial_json } } => {
                Llm::Args { index, json: partial_json }
            }
            Event::MessageDelta { delta } => Llm::Stop { reason: delta.stop_reason },
            Event::Error { error } => Llm::Error(error.message),
            _ => Llm::Other,
        }
    }

    #[derive(Deserialize)]
    struct Flat<'a> {
        r#type: &'a str,
        #[serde(default)]
        index: u32,
        message: Option<Message>,
        #[serde(borrow, alias = "content_block")]
        delta: Option<Part<'a>>,
        error: Option<Failure>,
    }

    #[derive(Deserialize)]
    struct Part<'a> {
        #[serde(default)]
        r#type: &'a str,
        #[serde(alias = "partial_json", alias = "name", alias = "stop_reason")]
        text: Option<String>,
    }

    pub fn in_one_pass<P: Parser>(text: &str) -> Llm {
        let Flat { r#type, index, message, delta, error } = P::parse(text);
        match (r#type, delta.map_or(("", None), |part| (part.r#type, part.text)), message, error) {
            ("content_block_delta", ("text_delta", Some(text)), ..) => Llm::Text { index, text },
            ("content_block_delta", ("input_json_delta", Some(json)), ..) => Llm::Args { index, json },
            ("content_block_start", ("tool_use", Some(name)), ..) => Llm::Tool { index, name },
            ("message_delta", (_, reason), ..) => Llm::Stop { reason },
            ("message_start", _, Some(Message { id, usage }), _) => Llm::Start { id, input: usage.input_tokens },
            ("error", .., Some(error)) => Llm::Error(error.message),
            _ => Llm::Other,
        }
    }
}

pub mod openai {
    use super::{Deserialize, Failure, First, Llm, Parser};

    forms! { Llm:
        [{"error": {"message": message @ str}}]
        error(message: &str) => Llm::Error(message.to_owned()),
        [{"choices": [{"finish_reason": reason @ str}, ..]}]
        stop(reason: &str) => Llm::Stop { reason: Some(reason.to_owned()) },
        [{"choices": [{"delta": {"tool_calls": [{"index": index @ u32, "function": {"name": name @ str}}, ..]}}, ..]}]
        tool(index: u32, name: &str) => Llm::Tool { index, name: name.to_owned() },
        [{"choices": [{"delta": {"tool_calls": [{"index": index @ u32, "function": {"arguments": json @ str}}, ..]}}, ..]}]
        arguments(index: u32, json: &str) => Llm::Args { index, json: json.to_owned() },
        [{"choices": [{"index": index @ u32, "delta": {"content": text @ str}}, ..]}]
        text(index: u32, text: &str) => Llm::Text { index, text: text.to_owned() },
    }

    #[derive(Deserialize)]
    struct Chunk {
        error: Option<Failure>,
        #[serde(default)]
        choices: First<Choice>,
    }

    #[derive(Deserialize)]
    struct Choice {
        index: u32,
        finish_reason: Option<String>,
        delta: Change,
    }

    #[derive(Deserialize)]
    struct Change {
        content: Option<String>,
        #[serde(default)]
        tool_calls: First<Call>,
    }

    #[derive(Deserialize)]
    struct Call {
        index: u32,
        function: Function,
    }

    #[derive(Deserialize)]
    struct Function {
        name: Option<String>,
        arguments: Option<String>,
    }

    /// The feed has no tag, so the usual reader is a struct too.
    pub fn as_usual(text: &str) -> Llm {
        in_one_pass::<crate::feeds::SerdeJson>(text)
    }

    pub fn in_one_pass<P: Parser>(text: &str) -> Llm {
        let chunk: Chunk = P::parse(text);
        if let Some(error) = chunk.error {
            return Llm::Error(error.message);
        }
        let Some(choice) = chunk.choices.0 else { return Llm::Other };
        match (choice.finish_reason, choice.delta.tool_calls.0, choice.delta.content) {
            (reason @ Some(_), ..) => Llm::Stop { reason },
            (_, Some(Call { index, function: Function { name: Some(name), .. } }), _) => Llm::Tool { index, name },
            (_, Some(Call { index, function: Function { arguments: Some(json), .. } }), _) => Llm::Args { index, json },
            (_, _, Some(text)) => Llm::Text { index: choice.index, text },
            _ => Llm::Other,
        }
    }
}
