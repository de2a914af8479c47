//! Constructors, for patterns made from data.

use std::ops::{BitAnd, BitOr, Bound, Not, RangeBounds};
use std::sync::Arc;

use dov_base::{MAX_DEPTH, Range, Reading, TextTest, too_deep};
use dov_json::{json_form, number_of};
use dov_pattern::{
    Array, Field, Form, MAX_TEXT_LEN, Node, Object, Rest, Role, Tightness, TypeName, check_for_loading, wildcards,
};
use serde_core::Serialize;
use serde_json::Value;

use super::{Pattern, PatternError, literal, too_long};
use crate::matching::rust_guard;

/// A pattern under construction. It never reads a string that you give it as pattern syntax.
///
/// Start from a constructor of [`Pattern`], or from a `Pattern` itself for the parts that are fixed.
/// Join parts with `|`, `&` and `!`. [`build`](Self::build) checks the whole, as parsing does.
///
/// ```
/// use dov::{Pattern, json};
///
/// let tenant = r#"a" | _"#;
/// let pattern = Pattern::object()
///     .key("tenant", Pattern::value(tenant))
///     .key("total", Pattern::range(100..).capture("total"))
///     .optional_key("note", Pattern::parse("str | null")?)
///     .build()?;
/// assert!(pattern.matches(&json!({"tenant": tenant, "total": 120})));
/// assert!(!pattern.matches(&json!({"tenant": "b", "total": 120})));
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a builder does nothing until `build` is called"]
pub struct PatternBuilder(Result<BuiltNode, String>);

#[derive(Clone, Debug)]
struct BuiltNode {
    node: Node,
    /// How deep the parser nests to read the node's text.
    depth: usize,
}

/// The constructors. Each gives a [`PatternBuilder`].
impl Pattern {
    /// `_`: any value.
    pub fn any() -> PatternBuilder {
        leaf(Form::Any)
    }

    /// `absent`: a missing key.
    pub fn absent() -> PatternBuilder {
        leaf(Form::Absent)
    }

    /// Only this value. Any objects in it are matched as `exact`. NaN and the infinities are mistakes.
    // `Into<Value>` keeps out a `Pattern`, which would be compared with its text.
    pub fn value(value: impl Into<Value> + Serialize) -> PatternBuilder {
        PatternBuilder::new(json_form(&value).and_then(|value| literal(&value, 0)))
    }

    /// A number in the range, or a string if its bounds are strings.
    pub fn range<N: Serialize>(range: impl RangeBounds<N>) -> PatternBuilder {
        let as_json = |bound: &N| json_form(bound).unwrap_or_default();
        range_between(range.start_bound().map(as_json), range.end_bound().map(as_json))
    }

    /// `prefix(..)`: a string that starts with `prefix`.
    pub fn prefix(prefix: &str) -> PatternBuilder {
        text_test("prefix", prefix)
    }

    /// `suffix(..)`: a string that ends with `suffix`.
    pub fn suffix(suffix: &str) -> PatternBuilder {
        text_test("suffix", suffix)
    }

    /// `substring(..)`: a string that contains `substring`.
    pub fn substring(substring: &str) -> PatternBuilder {
        text_test("substring", substring)
    }

    /// `glob(..)`: a string that matches `glob`, where `*` is any run of characters and `?` is one character.
    pub fn glob(glob: &str) -> PatternBuilder {
        text_test("glob", glob)
    }

    /// `ignore_case(..)`: this string in any case. For other tests, call [`PatternBuilder::ignoring_case`].
    pub fn ignore_case(text: &str) -> PatternBuilder {
        text_test("ignore_case", text)
    }

    /// `cidr(..)`: a string that is an IP address in this network.
    pub fn cidr(network: &str) -> PatternBuilder {
        text_test("cidr", network)
    }

    /// `regex(..)`: a string in which this expression finds a match. Needs the feature `regex`.
    #[cfg(feature = "regex")]
    pub fn regex(regex: &str) -> PatternBuilder {
        text_test("regex", regex)
    }

    /// `any_a` to `any_z`: any value, but the same value wherever the same letter is used.
    pub fn wildcard(letter: char) -> PatternBuilder {
        let known = wildcards::Letter::named(&format!("any_{letter}")).map(|letter| Form::Wildcard(letter).into());
        PatternBuilder::new(known.ok_or_else(|| format!("a wildcard is a letter from 'a' to 'z', not {letter:?}")))
    }

    /// A value for which `test` is true.
    pub fn guard(test: impl Fn(&Value) -> bool + Send + Sync + 'static) -> PatternBuilder {
        leaf(rust_guard("|value| ..", None, Box::new(move |view, context, _| test(view.value(context)))).form)
    }

    /// `{}`: any object. Name its keys with [`PatternBuilder::key`].
    pub fn object() -> PatternBuilder {
        leaf(Form::Object(Object::new(Box::default(), false)))
    }

    /// `exact({})`: an object with no keys but those named with [`PatternBuilder::key`].
    pub fn exact() -> PatternBuilder {
        leaf(Form::Object(Object::new(Box::default(), true)))
    }

    /// `[p, q]`: an array with exactly one element for each of `items`.
    pub fn array(items: impl IntoIterator<Item = impl Into<PatternBuilder>>) -> PatternBuilder {
        PatternBuilder::new(nodes(items).map(Node::tuple))
    }

    /// `[p, .., q]`: an array that starts with `head` and ends with `tail`. `name` captures what is between.
    pub fn array_with_rest(head: Vec<PatternBuilder>, name: Option<&str>, tail: Vec<PatternBuilder>) -> PatternBuilder {
        let form = name.map_or(Form::Any, |name| Form::Capture(name.into(), Box::new(Form::Any.into())));
        let rest = Some(Rest { after: head.len(), node: form.into() });
        PatternBuilder::new(
            nodes(head.into_iter().chain(tail))
                .map(|items| Form::Array(Box::new(Array { items: items.into(), rest })).into()),
        )
    }

    /// `all_same(p)`: an array whose every element matches.
    pub fn all_same(element: impl Into<PatternBuilder>) -> PatternBuilder {
        element.into().wrap(Form::AllSame)
    }

    /// `list[p]`: as [`all_same`](Self::all_same), but subject to [`Elements::First`](dov_base::Elements::First).
    pub fn list(element: impl Into<PatternBuilder>) -> PatternBuilder {
        element.into().wrap(Form::List)
    }

    /// `dict[k, p]`: an object whose every key and value match.
    pub fn dict(key: impl Into<PatternBuilder>, value: impl Into<PatternBuilder>) -> PatternBuilder {
        PatternBuilder::new(
            key.into().0.and_then(|key| Ok(Form::Dict(Box::new([key.node, value.into().0?.node])).into())),
        )
    }

    /// `contains(p)`: an array with an element that matches.
    pub fn contains(element: impl Into<PatternBuilder>) -> PatternBuilder {
        element.into().wrap(Form::Contains)
    }

    /// `anywhere(p)`: a value that matches, or that contains a matching value at any depth.
    pub fn anywhere(value: impl Into<PatternBuilder>) -> PatternBuilder {
        value.into().wrap(Form::Anywhere)
    }

    /// `json(p)`: a string that holds JSON which matches.
    pub fn json(content: impl Into<PatternBuilder>) -> PatternBuilder {
        content.into().wrap(|inner| Form::Read(Reading::Json, inner))
    }

    /// `base64(p)`: a string of base64 that holds text which matches.
    pub fn base64(text: impl Into<PatternBuilder>) -> PatternBuilder {
        text.into().wrap(|inner| Form::Read(Reading::Base64, inner))
    }

    /// `len(p)`: a string, array or object whose number of characters, elements or keys matches.
    pub fn len(number: impl Into<PatternBuilder>) -> PatternBuilder {
        number.into().wrap(|inner| Form::Read(Reading::Len, inner))
    }

    /// `p | q | ..`: what any of these matches.
    pub fn any_of(alternatives: impl IntoIterator<Item = impl Into<PatternBuilder>>) -> PatternBuilder {
        PatternBuilder::new(nodes(alternatives).and_then(|nodes| {
            if nodes.is_empty() {
                Err("`any_of` needs at least one pattern".to_owned())
            } else {
                Ok(Node::any_of(nodes))
            }
        }))
    }
}

impl PatternBuilder {
    fn new(node: Result<Node, String>) -> Self {
        Self::measured(node.map(|node| BuiltNode { depth: nesting(&node), node }))
    }

    /// Refuses a part that nests deeper than `MAX_DEPTH`, so that no pattern grows deep enough to overflow the stack.
    fn measured(part: Result<BuiltNode, String>) -> Self {
        Self(part.and_then(|part| if part.depth > MAX_DEPTH { Err(too_deep()) } else { Ok(part) }))
    }

    fn wrap(self, form: impl FnOnce(Box<Node>) -> Form) -> Self {
        Self::new(self.0.map(|part| form(Box::new(part.node)).into()))
    }

    /// `name @ p`: also captures the value.
    pub fn capture(self, name: &str) -> Self {
        self.wrap(|inner| Form::Capture(name.into(), inner))
    }

    /// `ignore_case(p)`: the same tests on a string, without regard to case.
    pub fn ignoring_case(self) -> Self {
        self.wrap(Form::ignoring_case)
    }

    /// `"key": p`: adds a key to an [`object`](Pattern::object).
    pub fn key(self, key: &str, value: impl Into<Self>) -> Self {
        self.field(key, false, value.into())
    }

    /// `"key"?: p`: adds a key that may be missing.
    pub fn optional_key(self, key: &str, value: impl Into<Self>) -> Self {
        self.field(key, true, value.into())
    }

    /// `"a"."b": p`: adds a path of keys to an [`object`](Pattern::object). If the pattern already has an object for a
    /// key of the path, the rest of the path is added to that object.
    pub fn path(self, keys: &[&str], value: impl Into<Self>) -> Self {
        let value = value.into();
        Self::measured(self.0.and_then(|mut part| {
            let (value, (last, above)) = (value.0?, keys.split_last().ok_or("a path needs at least one key")?);
            part.depth = part.depth.max(value.depth + keys.len());
            if part.depth > MAX_DEPTH {
                return Err(too_deep());
            }
            let mut node = &mut part.node;
            for key in above {
                let fields = fields_of(node, key)?;
                let index = fields.iter().position(|field| field.names().eq([*key])).unwrap_or_else(|| {
                    let empty = Form::Object(Object::new(Box::default(), false));
                    *fields = append(std::mem::take(fields), Field::new(key, false, empty.into()));
                    fields.len() - 1
                });
                node = &mut fields[index].node;
            }
            let fields = fields_of(node, last)?;
            *fields = append(std::mem::take(fields), Field::new(last, false, value.node));
            Ok(part)
        }))
    }

    fn field(self, key: &str, optional: bool, value: Self) -> Self {
        Self::measured(self.0.and_then(|mut part| {
            let value = value.0?;
            let fields = fields_of(&mut part.node, key)?;
            *fields = append(std::mem::take(fields), Field::new(key, optional, value.node));
            Ok(BuiltNode { depth: part.depth.max(value.depth + 1), ..part })
        }))
    }

    /// Adds to a chain of one operator, so that a long chain does not nest.
    fn join(self, other: Self, operator: Tightness) -> Self {
        Self::measured(self.0.and_then(|left| {
            let right = other.0?;
            let wrapped = |part: &BuiltNode| part.depth + usize::from(operator.must_wrap(&part.node));
            let left_depth = wrapped(&left);
            let right_depth = wrapped(&right);
            let (chain, depth) = match (left.node.form, operator) {
                (Form::Or(chain), Tightness::Or) | (Form::And(chain), Tightness::And) => (chain, left.depth),
                (form, _) => (Box::from([form.into()]), left_depth),
            };
            let form = if operator == Tightness::Or { Form::Or } else { Form::And };
            Ok(BuiltNode { node: form(append(chain, right.node)).into(), depth: depth.max(right_depth) })
        }))
    }

    /// Checks the pattern.
    ///
    /// # Errors
    ///
    /// The first mistake. It makes the same checks as [`Pattern::parse`].
    pub fn build(self) -> Result<Pattern, PatternError> {
        let root = self.0.map_err(PatternError::without_text)?.node;
        let mistake = if root.to_string().len() > MAX_TEXT_LEN {
            Some(too_long())
        } else {
            check_for_loading(&root).into_iter().next().map(|fault| fault.message)
        };
        mistake.map_or_else(|| Ok(super::checked(root)), |message| Err(PatternError::without_text(message)))
    }
}

impl From<Pattern> for PatternBuilder {
    fn from(pattern: Pattern) -> Self {
        Self::new(Ok(pattern.root().clone()))
    }
}

impl<P: Into<PatternBuilder>> BitOr<P> for PatternBuilder {
    type Output = Self;

    fn bitor(self, other: P) -> Self {
        self.join(other.into(), Tightness::Or)
    }
}

impl<P: Into<PatternBuilder>> BitAnd<P> for PatternBuilder {
    type Output = Self;

    fn bitand(self, other: P) -> Self {
        self.join(other.into(), Tightness::And)
    }
}

impl Not for PatternBuilder {
    type Output = Self;

    fn not(self) -> Self {
        self.wrap(Form::Not)
    }
}

fn leaf(form: Form) -> PatternBuilder {
    PatternBuilder::new(Ok(form.into()))
}

fn range_between(start: Bound<Value>, end: Bound<Value>) -> PatternBuilder {
    let (excludes_start, inclusive) = (matches!(start, Bound::Excluded(_)), matches!(end, Bound::Included(_)));
    let bounds = [start, end].map(|bound| match bound {
        Bound::Included(value) | Bound::Excluded(value) => Some(value),
        Bound::Unbounded => None,
    });
    let range = leaf(if bounds == [None, None] {
        Form::Type(TypeName::NUMBER)
    } else if bounds.iter().flatten().all(Value::is_number) {
        let [start, end] = bounds.each_ref().map(|bound| bound.as_ref()?.as_number().map(number_of));
        Form::Range(Box::new(Range { start, end, inclusive }))
    } else if bounds.iter().flatten().all(Value::is_string) {
        let [start, end] = bounds.each_ref().map(|bound| bound.as_ref()?.as_str());
        Form::Text(Arc::new(TextTest::range(start, end, inclusive)))
    } else {
        return PatternBuilder(Err("the bounds of a range must be finite numbers, or both be strings".to_owned()));
    });
    match bounds {
        [Some(start), _] if excludes_start => range & !Pattern::value(start),
        _ => range,
    }
}

fn text_test(name: &str, argument: &str) -> PatternBuilder {
    PatternBuilder::new(TextTest::new(name, argument).map(|test| Form::Text(Arc::new(test)).into()))
}

fn nodes(parts: impl IntoIterator<Item = impl Into<PatternBuilder>>) -> Result<Vec<Node>, String> {
    parts.into_iter().map(|part| Ok(part.into().0?.node)).collect()
}

/// The fields of `object`, to which `key` is about to be added.
fn fields_of<'n>(object: &'n mut Node, key: &str) -> Result<&'n mut Box<[Field]>, String> {
    let Form::Object(object) = &mut object.form else {
        return Err(format!(
            "the key {key:?} was added to a pattern that is no object: start from `Pattern::object()`"
        ));
    };
    Ok(&mut object.fields)
}

fn append<T>(items: Box<[T]>, item: T) -> Box<[T]> {
    let mut items = items.into_vec();
    items.reserve_exact(1);
    items.push(item);
    items.into()
}

/// How deep the parser nests to read the text of `node`.
fn nesting(node: &Node) -> usize {
    if let Form::Array(array) = &node.form {
        return 1 + array.items.iter().map(nesting).max().unwrap_or(0);
    }
    if let Form::EventBridge(pattern) = &node.form {
        return pattern.depth;
    }
    let (own, operator) = match node.role() {
        Role::Leaf | Role::Option => (0, None),
        Role::Choice => (0, Some(Tightness::Or)),
        Role::Group if matches!(node.form, Form::And(_)) => (0, Some(Tightness::And)),
        Role::Group | Role::Negation => (1, Some(Tightness::Unary)),
        Role::Parts | Role::Repetition | Role::Search => (1, None),
    };
    let inner = node
        .children()
        .map(|child| nesting(child) + usize::from(operator.is_some_and(|operator| operator.must_wrap(child))));
    own + inner.max().unwrap_or(0)
}
