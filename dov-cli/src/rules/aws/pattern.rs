//! Makes dov's patterns of a node, with each mistake at its place in the file.

use dov::{Pattern, PatternError, PatternParser};

use super::bounds::{Bound, any_value, bounded, has_unknown};
use super::entry::ADDED_KEYS;
use super::node::{Flaw, Kind, Member, Node, Shape};
use super::{json, yaml};
use crate::input::fault;
use crate::rules::mistake::offset_of;

/// The patterns for the three [`Bound`]s.
pub struct Patterns {
    pub sample: Pattern,
    pub most: Pattern,
    pub least: Option<Pattern>,
    /// Why AWS would refuse the spelling, which dov has accepted.
    pub misspelling: Option<Flaw>,
}

/// For a rule that tests keys which AWS adds to an entry.
#[derive(Clone, Debug)]
pub struct OnEntries {
    pub keys: Vec<&'static str>,
    /// What the rule matches apart from those keys.
    pub pattern: Pattern,
}

pub struct Compiler<'a> {
    pub file: &'a str,
    pub parser: &'a PatternParser,
}

impl Compiler<'_> {
    /// `node` is an object, or a string that holds one. The result is `None` if not even its keys are known.
    pub fn patterns(&self, node: &Node) -> Result<Option<Patterns>, Flaw> {
        let known = |pattern: Pattern, misspelling| Patterns {
            sample: pattern.clone(),
            most: pattern.clone(),
            least: Some(pattern),
            misspelling,
        };
        match &node.kind {
            Kind::Text(text) => {
                let in_file =
                    |offset: usize| offset_in_scalar(self.file, node.at, &text[..text.floor_char_boundary(offset)]);
                let refusal = |error: PatternError| Flaw::new(in_file(offset_of(text, &error)), error.message());
                let misspelling =
                    fault::validate(text.as_bytes()).err().map(|fault| Flaw::new(in_file(fault.offset), fault.message));
                Ok(Some(known(self.parser.eventbridge(text).map_err(refusal)?, misspelling)))
            }
            Kind::Unknown(unknown) => match json::parse(&unknown.shown)
                .ok()
                .filter(Node::is_map)
                .and_then(|tree| with_unknowns(&tree, node.at))
            {
                Some(tree) => self.patterns(&tree),
                None => Ok(None),
            },
            _ if !has_unknown(node) => Ok(Some(known(self.compile(node)?, None))),
            _ => {
                let [sample, most, least] = [Bound::Sample, Bound::Most, Bound::Least]
                    .map(|bound| bounded(node, bound).map(|node| self.compile(&node)).transpose());
                let (sample, most, least) = (sample?, most?, least?);
                Ok(sample.zip(most).map(|(sample, most)| Patterns { sample, most, least, misspelling: None }))
            }
        }
    }

    fn compile(&self, node: &Node) -> Result<Pattern, Flaw> {
        check_numbers(node)?;
        let (mut text, mut marks) = (String::new(), Vec::new());
        node.write(&mut text, &mut |offset, at| marks.push((offset, at)));
        self.parser.eventbridge(&text).map_err(|error| {
            let offset = offset_of(&text, &error);
            let at = marks.iter().rfind(|(start, _)| *start <= offset).map_or(node.at, |(_, at)| *at);
            Flaw::new(at, error.message())
        })
    }

    /// What `pattern` matches apart from the keys that AWS adds to an entry. Those that it tests are added to `keys`.
    pub fn without_added_keys(&self, pattern: &Pattern, keys: &mut Vec<&'static str>) -> Pattern {
        let printed = pattern.to_string();
        let written = printed.strip_prefix("eventbridge(").and_then(|rest| rest.strip_suffix(')')).unwrap_or_default();
        if !ADDED_KEYS.iter().any(|key| written.contains(&format!(r#""{key}""#))) {
            return pattern.clone();
        }
        let loosened = json::parse(written).and_then(|tree| self.compile(&loosened(&tree, keys)));
        loosened.unwrap_or_else(|_| {
            keys.extend(ADDED_KEYS);
            any_event()
        })
    }
}

pub fn any_event() -> Pattern {
    Pattern::any().build().expect("this pattern has no mistake")
}

fn check_numbers(node: &Node) -> Result<(), Flaw> {
    if let Kind::Number(digits) = &node.kind {
        yaml::check_number(digits, node.at)?;
    }
    node.children().try_for_each(check_numbers)
}

fn loosened(object: &Node, keys: &mut Vec<&'static str>) -> Node {
    let loosen = |member: &Member| {
        let value = match (ADDED_KEYS.iter().find(|key| ***key == *member.key), member.value.as_list()) {
            (Some(key), _) => {
                keys.push(key);
                any_value(object.at)
            }
            (None, Some(branches)) if *member.key == *"$or" => {
                Node::list(object.at, branches.iter().map(|branch| loosened(branch, keys)))
            }
            (None, _) => member.value.clone(),
        };
        Member { value, ..member.clone() }
    };
    Node { at: object.at, kind: Kind::Map(object.all_members().iter().map(loosen).collect()) }
}

/// The pattern in a string that has unknown parts. It is `None` if such a part stands in a key.
fn with_unknowns(node: &Node, at: usize) -> Option<Node> {
    let member = |member: &Member| {
        (!member.key.contains("${")).then_some(Member {
            key: member.key.clone(),
            key_at: at,
            value: with_unknowns(&member.value, at)?,
        })
    };
    let kind = match &node.kind {
        // The value may have quotes in it and so make several strings. Then the text around it bounds none of them.
        Kind::Text(text) if text.contains("${") => return Some(Node::unknown(at, "${..}".to_owned(), Shape::Text)),
        Kind::List(items) => Kind::List(items.iter().map(|item| with_unknowns(item, at)).collect::<Option<_>>()?),
        Kind::Map(members) => Kind::Map(members.iter().map(member).collect::<Option<_>>()?),
        other => other.clone(),
    };
    Some(Node { at, kind })
}

/// The offset in `file` of the character after `before`, which is the start of the content of the scalar at `at`.
///
/// YAML removes indentation and folds lines, so it counts only line ends and the characters that are not white space.
fn offset_in_scalar(file: &str, at: usize, before: &str) -> usize {
    let mut scalar = &file[at..];
    // A tag, an anchor and the header of a block come before the content.
    while scalar.starts_with(['!', '&', '|', '>']) {
        scalar = scalar.trim_start_matches(|character: char| !character.is_whitespace()).trim_start();
    }
    let at = file.len() - scalar.len();
    let mut lines_left = before.matches('\n').count();
    let mut characters_left =
        before.rsplit('\n').next().unwrap_or_default().chars().filter(|character| !character.is_whitespace()).count();
    let quote = file[at..].chars().next().filter(|first| matches!(first, '"' | '\''));
    let mut offset = at + usize::from(quote.is_some());
    while let Some(first) = file[offset..].chars().next() {
        let (character, len) = match (quote, &file.as_bytes()[offset..]) {
            (Some('"'), [b'\\', b'u', b'd' | b'D', b'c'..=b'f' | b'C'..=b'F', ..]) => (' ', r"\udc00".len()),
            (Some('"'), [b'\\', b'u', ..]) => ('u', r"\u0000".len()),
            (Some('"'), [b'\\', b'n', ..]) => ('\n', 2),
            (Some('"'), [b'\\', b'r' | b't' | b' ' | b'\n', ..]) => (' ', 2),
            (Some('"'), [b'\\', ..]) | (Some('\''), [b'\'', b'\'', ..]) => (first, 2),
            _ => (first, first.len_utf8()),
        };
        match (lines_left, characters_left) {
            (0, _) if character.is_whitespace() => {}
            (0, 0) => break,
            (0, _) => characters_left -= 1,
            _ => lines_left -= usize::from(character == '\n'),
        }
        offset = file.ceil_char_boundary(offset + len);
    }
    offset
}
