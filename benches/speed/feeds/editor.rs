//! JSON-RPC from an editor to a language server: a tag, and parameters that are nested several levels deep.

use fastrand::Rng;
use serde::Deserialize;

use super::one_pass::Parser;

#[derive(Debug, PartialEq, dov::FromJson)]
pub enum Request {
    #[dov(pattern = {"method": "textDocument/hover", id, "params": {"textDocument": {uri}, "position": at}})]
    Hover { id: u64, uri: String, at: Position },
    #[dov(pattern = {"method": "textDocument/completion", id, "params": {"textDocument": {uri}, "position": at}})]
    Complete { id: u64, uri: String, at: Position },
    #[dov(pattern = {"method": "textDocument/didChange", "params": {"textDocument": {uri, version}, "contentChanges": edits}})]
    Change { uri: String, version: u32, edits: Vec<Edit> },
    #[dov(pattern = {"method": "$/cancelRequest", "params": {id}})]
    Cancel(u64),
    #[dov(pattern = _)]
    Other,
}

#[derive(Debug, PartialEq, Deserialize)]
pub struct Position {
    line: u32,
    character: u32,
}

#[derive(Debug, PartialEq, Deserialize)]
pub struct Range {
    start: Position,
    end: Position,
}

#[derive(Debug, PartialEq, Deserialize)]
pub struct Edit {
    range: Range,
    text: String,
}

forms! { Request:
    [{"method": "textDocument/hover", "id": id @ u64,
        "params": {"textDocument": {"uri": uri @ str}, "position": at @ is::<Position>}}]
    hover(id: u64, uri: &str, at: Position) => Request::Hover { id, uri: uri.to_owned(), at },
    [{"method": "textDocument/completion", "id": id @ u64,
        "params": {"textDocument": {"uri": uri @ str}, "position": at @ is::<Position>}}]
    complete(id: u64, uri: &str, at: Position) => Request::Complete { id, uri: uri.to_owned(), at },
    [{"method": "textDocument/didChange",
        "params": {"textDocument": {"uri": uri @ str, "version": version @ u32}, "contentChanges": edits @ is::<Vec<Edit>>}}]
    change(uri: &str, version: u32, edits: Vec<Edit>) => Request::Change { uri: uri.to_owned(), version, edits },
    [{"method": "$/cancelRequest", "params": {"id": id @ u64}}]
    cancel(id: u64) => Request::Cancel(id),
}

/// The parameters are read in a second pass, once the method is known.
#[derive(Deserialize)]
struct Envelope<'a> {
    id: Option<u64>,
    method: &'a str,
    #[serde(borrow)]
    params: &'a serde_json::value::RawValue,
}

#[derive(Deserialize)]
struct Document {
    uri: String,
    #[serde(default)]
    version: u32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    text_document: Document,
    position: Position,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Changes {
    text_document: Document,
    content_changes: Vec<Edit>,
}

#[derive(Deserialize)]
struct Cancellation {
    id: u64,
}

pub fn as_usual(text: &str) -> Request {
    let Envelope { id, method, params } = serde_json::from_str(text).unwrap();
    let place = || serde_json::from_str::<Place>(params.get()).unwrap();
    match (method, id) {
        ("textDocument/hover", Some(id)) => {
            let Place { text_document, position } = place();
            Request::Hover { id, uri: text_document.uri, at: position }
        }
        ("textDocument/completion", Some(id)) => {
            let Place { text_document, position } = place();
            Request::Complete { id, uri: text_document.uri, at: position }
        }
        ("textDocument/didChange", _) => {
            let Changes { text_document: Document { uri, version }, content_changes } =
                serde_json::from_str(params.get()).unwrap();
            Request::Change { uri, version, edits: content_changes }
        }
        ("$/cancelRequest", _) => Request::Cancel(serde_json::from_str::<Cancellation>(params.get()).unwrap().id),
        _ => Request::Other,
    }
}

#[derive(Deserialize)]
struct Flat<'a> {
    id: Option<u64>,
    method: &'a str,
    params: Parameters,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    id: Option<u64>,
    text_document: Option<Document>,
    position: Option<Position>,
    #[serde(default)]
    content_changes: Vec<Edit>,
}

pub fn in_one_pass<P: Parser>(text: &str) -> Request {
    let Flat { id, method, params } = P::parse(text);
    match (method, id.or(params.id), params.text_document, params.position) {
        ("textDocument/hover", Some(id), Some(Document { uri, .. }), Some(at)) => Request::Hover { id, uri, at },
        ("textDocument/completion", Some(id), Some(Document { uri, .. }), Some(at)) => {
            Request::Complete { id, uri, at }
        }
        ("textDocument/didChange", _, Some(Document { uri, version }), _) => {
            Request::Change { uri, version, edits: params.content_changes }
        }
        ("$/cancelRequest", Some(id), ..) => Request::Cancel(id),
        _ => Request::Other,
    }
}

pub fn messages() -> Vec<String> {
    let rng = &mut Rng::with_seed(0);
    let message = |id: u32| {
        let file = ["main", "lib", "parser/lexer", "network/connection_pool"][rng.usize(..4)];
        let uri = format!(r#""uri":"file:///home/dev/shop/src/{file}.rs""#);
        let position = format!(r#"{{"line":{},"character":{}}}"#, rng.u16(..900), rng.u8(..100));
        let place = format!(r#""textDocument":{{{uri}}},"position":{position}"#);
        let body = match rng.u8(..10) {
            0 | 1 => format!(r#""id":{id},"method":"textDocument/hover","params":{{{place}}}"#),
            2 | 3 => format!(
                r#""id":{id},"method":"textDocument/completion","params":{{{place},"context":{{"triggerKind":1}}}}"#
            ),
            4..8 => {
                let typed = ["e", "", r"\n    ", "self.", r#"\"\""#][rng.usize(..5)];
                let range = format!(r#"{{"start":{position},"end":{position}}}"#);
                let edits = format!(r#"[{{"range":{range},"rangeLength":0,"text":"{typed}"}}]"#);
                let params = format!(r#"{{"textDocument":{{{uri},"version":{id}}},"contentChanges":{edits}}}"#);
                format!(r#""method":"textDocument/didChange","params":{params}"#)
            }
            8 => format!(r#""method":"$/cancelRequest","params":{{"id":{id}}}"#),
            _ => format!(r#""id":{id},"method":"textDocument/foldingRange","params":{{"textDocument":{{{uri}}}}}"#),
        };
        format!(r#"{{"jsonrpc":"2.0",{body}}}"#)
    };
    (1..=2000).map(message).collect()
}
