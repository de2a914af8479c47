//! Reads YAML into nodes as CloudFormation and SAM do: with the scalars of YAML 1.1, and with `!Ref a` for `{"Ref": a}`.

use std::collections::{HashMap, HashSet};
use std::mem;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput, Tag};

use super::node::{Flaw, Kind, Member, Node};

const MAX_DEPTH: usize = 128;

/// How much all aliases together may add. A node counts as 8 bytes, and a scalar also counts its text.
const MOST_ALIASED_BYTES: usize = 16 << 20;

const NO_BREAK_SPACE: &str = "this is a no-break space, which YAML does not take as a space";

pub fn parse(text: &str) -> Result<Node, Flaw> {
    if let Some(fence) = text.trim_start().strip_prefix("```") {
        return Err(Flaw::new(text.len() - fence.len() - 3, "this is a Markdown fence, not YAML: remove it"));
    }
    let mut reader = Reader {
        text,
        events: Parser::new_from_str(text),
        counted: (0, 0),
        anchors: HashMap::new(),
        bytes: 0,
        aliased_bytes: 0,
        deepest: 0,
    };
    let mut root: Option<Node> = None;
    loop {
        match reader.next()? {
            (Event::StreamEnd, at) => return root.ok_or_else(|| Flaw::new(at, "this YAML is empty")),
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, at) => match reader.node(event, at, 0)? {
                Node { kind: Kind::Null, .. } => {}
                _ if root.is_some() => {
                    return Err(Flaw::new(at, "a second YAML document starts here: put each in a file of its own"));
                }
                node => root = Some(node),
            },
        }
    }
}

struct Anchored {
    node: Node,
    bytes: usize,
    height: usize,
}

struct Reader<'t> {
    text: &'t str,
    events: Parser<'t, StrInput<'t>>,
    /// A count of characters, and its offset. The parser counts characters.
    counted: (usize, usize),
    anchors: HashMap<usize, Anchored>,
    /// The size of all that has been read, with the aliases written out.
    bytes: usize,
    aliased_bytes: usize,
    /// The greatest depth inside the node that is being read.
    deepest: usize,
}

impl<'t> Reader<'t> {
    fn offset_of(&mut self, marker: Marker) -> usize {
        let (count, offset) = self.counted;
        let offset = match marker.index().checked_sub(count) {
            Some(more) => offset + self.text[offset..].chars().take(more).map(char::len_utf8).sum::<usize>(),
            None => {
                offset
                    - self.text[..offset].chars().rev().take(count - marker.index()).map(char::len_utf8).sum::<usize>()
            }
        };
        self.counted = (marker.index(), offset);
        offset
    }

    fn next(&mut self) -> Result<(Event<'t>, usize), Flaw> {
        match self.events.next_event() {
            Some(Ok((event, span))) => Ok((event, self.offset_of(span.start))),
            Some(Err(error)) => {
                let at = self.offset_of(*error.marker());
                Err(tab_near(self.text, at)
                    .or_else(|| no_break_space_near(self.text, at))
                    .unwrap_or_else(|| Flaw::new(at, format!("this is not valid YAML: {}", error.info()))))
            }
            None => Ok((Event::StreamEnd, self.text.len())),
        }
    }

    fn reach(&mut self, depth: usize, at: usize) -> Result<(), Flaw> {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_DEPTH {
            Err(Flaw::new(at, "this YAML is nested deeper than the limit of 128 levels"))
        } else {
            Ok(())
        }
    }

    /// Reads the node that starts with `event`.
    fn node(&mut self, event: Event<'t>, at: usize, depth: usize) -> Result<Node, Flaw> {
        let (bytes_before, deepest_before) = (self.bytes, mem::take(&mut self.deepest));
        self.reach(depth, at)?;
        self.bytes += 8;
        let (kind, anchor, tag) = match event {
            Event::Alias(anchor) => (self.alias(anchor, at, depth)?, 0, None),
            Event::Scalar(text, style, anchor, tag) => {
                self.bytes += text.len();
                let is_typed = match &tag {
                    Some(tag) => tag.is_yaml_core_schema() && tag.suffix != "str",
                    None => style == ScalarStyle::Plain,
                };
                (if is_typed { scalar(&text) } else { Kind::Text(text.into()) }, anchor, tag)
            }
            Event::SequenceStart(anchor, tag) => (self.list(depth)?, anchor, tag),
            Event::MappingStart(anchor, tag) => (self.map(depth)?, anchor, tag),
            _ => return Err(Flaw::new(at, "this is not valid YAML: a value is missing")),
        };
        let node = match tag.as_deref().and_then(function_of) {
            Some(function) => Node::pair(at, &function, Node { at, kind }),
            None => Node { at, kind },
        };
        if anchor > 0 {
            let anchored =
                Anchored { node: node.clone(), bytes: self.bytes - bytes_before, height: self.deepest - depth };
            self.anchors.insert(anchor, anchored);
        }
        self.deepest = self.deepest.max(deepest_before);
        Ok(node)
    }

    fn alias(&mut self, anchor: usize, at: usize, depth: usize) -> Result<Kind, Flaw> {
        let Anchored { node, bytes, height } = self
            .anchors
            .get(&anchor)
            .ok_or_else(|| Flaw::new(at, "this alias stands inside the value that it names"))?;
        let (kind, height) = (node.kind.clone(), *height);
        self.bytes += bytes;
        self.aliased_bytes += bytes;
        if self.aliased_bytes > MOST_ALIASED_BYTES {
            return Err(Flaw::new(at, "the aliases of this YAML stand for more than the limit of 16 MiB"));
        }
        self.reach(depth + height, at).map(|()| kind)
    }

    fn list(&mut self, depth: usize) -> Result<Kind, Flaw> {
        let mut items: Vec<Node> = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, _) => return Ok(Kind::List(items.into())),
                (event, at) => items.push(self.node(event, at, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Result<Kind, Flaw> {
        let (mut members, mut merged): (Vec<Member>, Vec<Node>) = (Vec::new(), Vec::new());
        loop {
            let (event, key_at) = self.next()?;
            let is_merge = matches!(&event, Event::Scalar(key, ScalarStyle::Plain, _, None) if key == "<<");
            let key = match event {
                Event::MappingEnd => break,
                // A key is text, whatever it looks like.
                Event::Scalar(key, _, anchor, tag) => {
                    self.node(Event::Scalar(key, ScalarStyle::DoubleQuoted, anchor, tag), key_at, depth + 1)?
                }
                _ => self.node(event, key_at, depth + 1)?,
            };
            let Kind::Text(key) = key.kind else { return Err(Flaw::new(key_at, "a key must be plain text")) };
            if key.starts_with('\u{a0}') {
                return Err(Flaw::new(key_at, NO_BREAK_SPACE));
            }
            let (event, at) = self.next()?;
            match self.node(event, at, depth + 1)? {
                value if is_merge => merged.extend_from_slice(value.as_list().unwrap_or(std::slice::from_ref(&value))),
                value => members.push(Member { key, key_at, value }),
            }
        }
        if let Some(other) = merged.iter().find(|node| !node.is_map()) {
            return Err(Flaw::new(other.at, "`<<` takes a map, or a list of maps"));
        }
        if !merged.is_empty() {
            let mut keys: HashSet<_> = members.iter().map(|member| member.key.clone()).collect();
            members.extend(
                merged.iter().flat_map(Node::members).filter(|member| keys.insert(member.key.clone())).cloned(),
            );
        }
        Ok(Kind::Map(members.into()))
    }
}

/// A tab in the indentation of the line at `at`, or of the next one. The parser often blames the value before it.
fn tab_near(text: &str, at: usize) -> Option<Flaw> {
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let mut lines = text[start..]
        .split_inclusive('\n')
        .scan(start, |next, line| Some((mem::replace(next, *next + line.len()), line)));
    let tab_in = |(start, line): (usize, &str)| Some(start + line[..line.len() - line.trim_start().len()].find('\t')?);
    let tab = lines.by_ref().filter(|(_, line)| !line.trim().is_empty()).take(2).find_map(tab_in)?;
    Some(Flaw::new(tab, "YAML does not take a tab as indentation: use spaces"))
}

/// A no-break space after a colon, in the line at `at` or in the one before it.
fn no_break_space_near(text: &str, at: usize) -> Option<Flaw> {
    let start = text[..at].rmatch_indices('\n').nth(1).map_or(0, |(end, _)| end + 1);
    let end = text[at..].find('\n').map_or(text.len(), |len| at + len);
    text[start..end].find(":\u{a0}").map(|colon| Flaw::new(start + colon + 1, NO_BREAK_SPACE))
}

/// The key that a short tag stands for.
fn function_of(tag: &Tag) -> Option<String> {
    match tag.suffix.as_str() {
        _ if tag.is_yaml_core_schema() => None,
        "" | "!" => None,
        name @ ("Ref" | "Condition") => Some(name.to_owned()),
        name => Some(format!("Fn::{name}")),
    }
}

fn scalar(text: &str) -> Kind {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Kind::Null,
        "true" | "True" | "TRUE" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" => Kind::Bool(true),
        "false" | "False" | "FALSE" | "no" | "No" | "NO" | "off" | "Off" | "OFF" => Kind::Bool(false),
        _ if may_be_number(text) => Kind::Number(text.into()),
        _ => Kind::Text(text.into()),
    }
}

/// Whether some reader of YAML takes `text` for a number.
fn may_be_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let digits = unsigned.replace('_', "");
    let has_radix = |(mark, radix): (&str, u32)| {
        digits.strip_prefix(mark).is_some_and(|rest| u128::from_str_radix(rest, radix).is_ok())
    };
    let is_base_60 = digits.split_once(':').is_some_and(|(first, rest)| {
        !first.starts_with('0')
            && first.parse::<u64>().is_ok()
            && rest.split(':').all(|part| part.len() <= 2 && part.parse::<u8>().is_ok_and(|part| part < 60))
    });
    unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && (digits.parse::<f64>().is_ok()
            || is_base_60
            || [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().any(has_radix))
}

/// Refuses a number that readers of YAML do not agree on, such as an account id that starts with a zero.
pub fn check_number(digits: &str, at: usize) -> Result<(), Flaw> {
    let is_json = serde_json::from_str::<serde::de::IgnoredAny>(digits).is_ok();
    let message = || {
        format!("YAML may read `{digits}` as another number: put it in quotes for a string, or write a decimal number")
    };
    if is_json { Ok(()) } else { Err(Flaw::new(at, message())) }
}
