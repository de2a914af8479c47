//! A value of a JSON or YAML file, with its place.

use std::collections::HashMap;
use std::rc::Rc;

use dov::Value;

/// A clone shares its parts, as a YAML alias does.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its offset in the file.
    pub at: usize,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Null,
    Bool(bool),
    /// As it was written.
    Number(Rc<str>),
    Text(Rc<str>),
    List(Rc<[Node]>),
    Map(Rc<[Member]>),
    /// The result of a function whose value is not known.
    Unknown(Rc<Unknown>),
}

#[derive(Clone, Debug)]
pub struct Member {
    pub key: Rc<str>,
    pub key_at: usize,
    pub value: Node,
}

#[derive(Debug)]
pub struct Unknown {
    /// Its text, with `${Name}` for each part that is not known.
    pub shown: String,
    pub shape: Shape,
}

/// What is known of the kind of an unknown value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    /// A scalar, or a list of them.
    Data,
    /// It may also be an operator of a pattern.
    Anything,
}

/// A mistake, at an offset in the file.
#[derive(Debug)]
pub struct Flaw {
    pub at: usize,
    pub message: String,
}

impl Flaw {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }
}

/// The known text before the first `${..}` of `shown`, and that after the last.
pub fn known_ends(shown: &str) -> (&str, &str) {
    (shown.split("${").next().unwrap_or_default(), shown.rsplit('}').next().unwrap_or_default())
}

impl Node {
    pub fn text(at: usize, text: &str) -> Self {
        Self { at, kind: Kind::Text(text.into()) }
    }

    pub fn unknown(at: usize, shown: String, shape: Shape) -> Self {
        Self { at, kind: Kind::Unknown(Rc::new(Unknown { shown, shape })) }
    }

    pub fn list(at: usize, items: impl IntoIterator<Item = Self>) -> Self {
        Self { at, kind: Kind::List(items.into_iter().collect()) }
    }

    /// A map with one key.
    pub fn pair(at: usize, key: &str, value: Self) -> Self {
        Self { at, kind: Kind::Map([Member { key: key.into(), key_at: at, value }].into()) }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Kind::Text(text) = &self.kind { Some(text) } else { None }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        if let Kind::List(items) = &self.kind { Some(items) } else { None }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.kind, Kind::Map(_))
    }

    /// All its members, also those whose key is repeated. There are none unless it is a map.
    pub fn all_members(&self) -> &[Member] {
        if let Kind::Map(members) = &self.kind { members } else { &[] }
    }

    /// The members that count: of a repeated key, only the last.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        let last: HashMap<&str, usize> = self.all_members().iter().map(|member| &*member.key).zip(0..).collect();
        self.all_members()
            .iter()
            .enumerate()
            .filter(move |(index, member)| last[&*member.key] == *index)
            .map(|(_, member)| member)
    }

    pub fn has(&self, key: &str) -> bool {
        self.all_members().iter().any(|member| *member.key == *key)
    }

    /// The value of `key`, unless that is `null`.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let member = self.all_members().iter().rfind(|member| *member.key == *key)?;
        Some(&member.value).filter(|value| !matches!(value.kind, Kind::Null))
    }

    pub fn text_of(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_text()
    }

    /// The name and the argument, if it is a call of a function of CloudFormation. An event may have a key called
    /// `Ref` too, but a pattern gives that a list, or the keys inside it.
    pub fn as_call(&self) -> Option<(&str, &Self)> {
        let [Member { key, value, .. }] = self.all_members() else { return None };
        let is_ref = || **key == *"Ref" && (value.as_text().is_some() || value.as_call().is_some());
        (key.starts_with("Fn::") || is_ref()).then_some((key, value))
    }

    /// The function that makes this map, or adds keys to it.
    pub fn function(&self) -> Option<&str> {
        let among_keys = || self.all_members().iter().map(|member| &*member.key).find(|key| key.starts_with("Fn::"));
        self.as_call().map(|(name, _)| name).or_else(among_keys)
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.as_list().unwrap_or_default().iter().chain(self.all_members().iter().map(|member| &member.value))
    }

    /// Whether `test` holds for this node or for one inside it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    /// Its JSON text, in which an unknown value is a string.
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        self.write(&mut text, &mut |_, _| {});
        text
    }

    /// Appends its JSON text. `mark` gets the offset in `text` and that in the file, for each key and each value.
    pub fn write(&self, text: &mut String, mark: &mut impl FnMut(usize, usize)) {
        let quoted = |content: &str| Value::from(content).to_string();
        mark(text.len(), self.at);
        match &self.kind {
            Kind::Null => *text += "null",
            Kind::Bool(value) => *text += &value.to_string(),
            Kind::Number(digits) => *text += digits,
            Kind::Text(content) => *text += &quoted(content),
            Kind::Unknown(unknown) => *text += &quoted(&unknown.shown),
            Kind::List(items) => {
                *text += "[";
                for (index, item) in items.iter().enumerate() {
                    *text += if index > 0 { "," } else { "" };
                    item.write(text, mark);
                }
                *text += "]";
            }
            Kind::Map(members) => {
                *text += "{";
                for (index, Member { key, key_at, value }) in members.iter().enumerate() {
                    *text += if index > 0 { "," } else { "" };
                    mark(text.len(), *key_at);
                    *text += &(quoted(key) + ":");
                    value.write(text, mark);
                }
                *text += "}";
            }
        }
    }
}
