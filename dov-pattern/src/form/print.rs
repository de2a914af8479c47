//! Writes a pattern as text that parses back to it.

use std::fmt::{self, Display, Formatter};

use dov_base::Quoted;

use super::{Array, Form, Node, Object, Role};

/// How tightly an operator holds its operands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Tightness {
    Or,
    And,
    Unary,
}

impl Tightness {
    /// Whether `operand` needs parentheses under such an operator.
    pub fn must_wrap(self, operand: &Node) -> bool {
        operand.role() == Role::Choice || (matches!(operand.form, Form::And(_)) && self >= Self::And)
    }

    fn write(self, operand: &Node, f: &mut Formatter<'_>) -> fmt::Result {
        if self.must_wrap(operand) { write!(f, "({operand})") } else { operand.fmt(f) }
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Any => f.write_str("_"),
            Form::Absent => f.write_str("absent"),
            Form::Null => f.write_str("null"),
            Form::Bool(value) => value.fmt(f),
            Form::Number(number) => number.fmt(f),
            Form::String(text) => Quoted(text).fmt(f),
            Form::Type(name) => f.write_str(name.name()),
            Form::Range(range) => range.fmt(f),
            Form::Text(test) => test.fmt(f),
            Form::IgnoreCase(inner) => write!(f, "ignore_case({inner})"),
            Form::Array(array) => write_array(array, f),
            Form::Object(object) => write_object(object, f),
            Form::AllSame(inner) => write!(f, "all_same({inner})"),
            Form::List(inner) => write!(f, "list[{inner}]"),
            Form::Dict(pair) => write!(f, "dict[{}, {}]", pair[0], pair[1]),
            Form::Contains(inner) => write!(f, "contains({inner})"),
            Form::Anywhere(inner) => write!(f, "anywhere({inner})"),
            Form::Must(inner) => write!(f, "must({inner})"),
            Form::Read(reading, inner) => write!(f, "{}({inner})", reading.name()),
            Form::Optional(inner) => write!(f, "{inner}?"),
            Form::Not(inner) => f.write_str("!").and_then(|()| Tightness::Unary.write(inner, f)),
            Form::Capture(name, inner) => write!(f, "{name} @ ").and_then(|()| Tightness::Unary.write(inner, f)),
            Form::Or(nodes) => separate(&**nodes, " | ", f, |node, f| Tightness::Or.write(node, f)),
            Form::And(nodes) => separate(&**nodes, " & ", f, |node, f| Tightness::And.write(node, f)),
            Form::Wildcard(letter) => letter.fmt(f),
            Form::EventBridge(pattern) => write!(f, "eventbridge({})", pattern.text),
            Form::Guard(guard) => f.write_str(&guard.label),
        }
    }
}

fn separate<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    f: &mut Formatter<'_>,
    write: impl Fn(T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        f.write_str(if index == 0 { "" } else { separator })?;
        write(item, f)?;
    }
    Ok(())
}

fn write_array(array: &Array, f: &mut Formatter<'_>) -> fmt::Result {
    let (head, tail) = array.items.split_at(array.ends().0);
    let rest = array.rest.iter().map(|rest| (&rest.node, true));
    let parts = head.iter().map(|item| (item, false)).chain(rest).chain(tail.iter().map(|item| (item, false)));
    f.write_str("[")?;
    separate(parts, ", ", f, |(node, is_rest), f| {
        if !is_rest {
            return node.fmt(f);
        }
        if let Form::Capture(name, _) = &node.form { write!(f, "{name} @ ..") } else { f.write_str("..") }
    })?;
    f.write_str("]")
}

fn write_object(object: &Object, f: &mut Formatter<'_>) -> fmt::Result {
    f.write_str(if object.exact { "exact({" } else { "{" })?;
    separate(&*object.fields, ", ", f, |field, f| {
        separate(field.names(), " | ", f, |name, f| Quoted(name).fmt(f))?;
        write!(f, "{}: {}", if field.optional { "?" } else { "" }, field.node)
    })?;
    if let Some(Node { form: Form::Capture(name, _), .. }) = object.rest.as_deref() {
        write!(f, "{}{name} @ ..", if object.fields.is_empty() { "" } else { ", " })?;
    }
    f.write_str(if object.exact { "})" } else { "}" })
}
