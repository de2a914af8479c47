//! The checks in a list of an EventBridge pattern.

use std::ops::Bound;
use std::sync::Arc;

use dov_base::{Anchor, Network, Number, TextOperator, TextTest, in_words};

use super::json::{Json, JsonShape};
use super::{Check, Leaf};
use crate::form::{Fault, Place};
use crate::syntax::nearest;

pub const OPERATORS: [&str; 9] =
    ["anything-but", "cidr", "equals-ignore-case", "exactly", "exists", "numeric", "prefix", "suffix", "wildcard"];

/// Reads a list of checks. `written` is the JSON array, `items` are its elements, and `list` is its index among the
/// pattern's lists.
pub(super) fn leaf(written: &Json<'_>, items: &[Json<'_>], list: usize) -> Result<Leaf, Fault> {
    if items.is_empty() {
        return Err(
            written.fault(r#"this list is empty: give it a value, or write `[{"exists": false}]` for a missing key"#)
        );
    }
    let checks: Vec<Option<Check>> = items.iter().map(check).collect::<Result<_, _>>()?;
    Ok(Leaf {
        list,
        allows_missing: checks.iter().any(Option::is_none),
        checks: checks.into_iter().flatten().collect(),
    })
}

/// `None` stands for `{"exists": false}`.
pub(super) fn check(item: &Json<'_>) -> Result<Option<Check>, Fault> {
    let (name, operand) = match item.shape {
        JsonShape::Null => return Ok(Some(Check::Null)),
        JsonShape::Bool(value) => return Ok(Some(Check::Bool(value))),
        JsonShape::Number(number) => return Ok(Some(Check::Number(number))),
        JsonShape::String(text) => return Ok(Some(Check::String(text.into()))),
        JsonShape::Array(_) => {
            return Err(
                item.fault("a list cannot hold a list: remove these brackets; EventBridge looks through arrays")
            );
        }
        JsonShape::Object(_) => operator(item)?,
    };
    Ok(Some(match (name, &operand.shape) {
        ("exists", JsonShape::Bool(exists)) => return Ok(exists.then_some(Check::Exists)),
        ("exists", _) => return Err(operand.fault("`exists` takes `true` or `false`")),
        ("exactly", _) => Check::String(string(name, operand)?.into()),
        ("numeric", _) => numeric(operand)?,
        ("anything-but", _) => Check::AnythingBut(excluded(operand)?),
        ("prefix" | "suffix", JsonShape::Object(_)) => {
            let ("equals-ignore-case", text) = operator(operand)? else {
                return Err(operand.fault(format!(r#"`{name}` takes a string, or `{{"equals-ignore-case": ".."}}`"#)));
            };
            let anchor = if name == "prefix" { Anchor::Start } else { Anchor::End };
            let text = string("equals-ignore-case", text)?;
            text_check(TextOperator::either_case(anchor, text), text)
        }
        ("prefix" | "suffix" | "equals-ignore-case" | "wildcard", _) => text_test(name, operand)?,
        ("cidr", _) => {
            let network = Network::around_text(string(name, operand)?).map_err(|message| operand.fault(message))?;
            text_check(TextOperator::Cidr(network), &network.to_string())
        }
        // Point at the operator's name, which is the token after the `{`.
        _ => return Err(Fault::new(Place::of_token(item.place.first as usize + 1), unknown(name))),
    }))
}

/// The only key of an object, and its value.
fn operator<'j, 't>(object: &'j Json<'t>) -> Result<(&'t str, &'j Json<'t>), Fault> {
    match &object.shape {
        JsonShape::Object(members) if members.len() == 1 => Ok((members[0].0, &members[0].1)),
        _ => Err(object.fault(
            r#"an object in a list holds one operator: write `[{"prefix": "a"}, {"suffix": "b"}]` for a choice"#,
        )),
    }
}

fn unknown(name: &str) -> String {
    let remedy = match nearest(name, OPERATORS) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "to test a key of the objects in an array, remove the brackets around this object; the operators are {}",
            OPERATORS.map(|name| format!("`{name}`")).join(", ")
        ),
    };
    format!("`{}` is not an operator of EventBridge: {remedy}", name.escape_debug())
}

fn string<'t>(name: &str, operand: &Json<'t>) -> Result<&'t str, Fault> {
    if let JsonShape::String(text) = operand.shape {
        Ok(text)
    } else {
        Err(operand.fault(format!("`{name}` takes a string here")))
    }
}

fn text_check(operator: TextOperator, argument: &str) -> Check {
    Check::Text(Arc::new(TextTest { operator, argument: argument.into() }))
}

/// Reads `prefix`, `suffix`, `wildcard` or `equals-ignore-case`. These four tests can also stand in `anything-but`.
fn text_test(name: &str, operand: &Json<'_>) -> Result<Check, Fault> {
    let text = string(name, operand)?;
    Ok(match name {
        "prefix" => text_check(TextOperator::Prefix, text),
        "suffix" => text_check(TextOperator::Suffix, text),
        "wildcard" => text_check(TextOperator::Glob, &glob(text).map_err(|message| operand.fault(message))?),
        _ => text_check(TextOperator::either_case(Anchor::Whole, text), text),
    })
}

/// Converts an EventBridge `wildcard` to a glob. In a `wildcard`, `?` is an ordinary character, so it is escaped.
fn glob(wildcard: &str) -> Result<String, &'static str> {
    let mut glob = String::new();
    let mut characters = wildcard.chars().peekable();
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            ('*', Some('*')) => return Err("a wildcard cannot have `**`: one `*` matches any text"),
            ('\\', Some('*' | '\\')) => glob.extend([character].into_iter().chain(characters.next())),
            ('\\', _) => return Err("in a wildcard, a backslash must be followed by `*` or another backslash"),
            ('?', _) => glob.push_str(r"\?"),
            _ => glob.push(character),
        }
    }
    Ok(glob)
}

fn excluded(operand: &Json<'_>) -> Result<Vec<Check>, Fault> {
    const TESTS: [&str; 4] = ["prefix", "suffix", "equals-ignore-case", "wildcard"];
    if !matches!(operand.shape, JsonShape::Object(_)) {
        let values = one_or_more(operand)?;
        let literal = |value: &Json<'_>| match (&values[0].shape, &value.shape) {
            (JsonShape::String(_), JsonShape::String(text)) => Ok(Check::String((*text).into())),
            (JsonShape::Number(_), JsonShape::Number(number)) => Ok(Check::Number(*number)),
            _ => Err(value.fault("`anything-but` takes a string, a number, or a list of only strings or only numbers")),
        };
        return values.iter().map(literal).collect();
    }
    let (name, texts) = operator(operand)?;
    if !TESTS.contains(&name) {
        let tests = in_words(TESTS.map(|name| format!("`{name}`")));
        return Err(operand.fault(format!("the operators that `anything-but` takes are {tests}")));
    }
    let test = |text: &Json<'_>| match (name, string(name, text)?) {
        ("prefix" | "suffix", "") => Err(text.fault(format!("every string has the empty `{name}`: give it some text"))),
        _ => text_test(name, text),
    };
    one_or_more(texts)?.iter().map(test).collect()
}

fn one_or_more<'j, 't>(operand: &'j Json<'t>) -> Result<&'j [Json<'t>], Fault> {
    match operand.items() {
        Some([]) => Err(operand.fault(r#"this list is empty: give it a value, or write `{"exists": true}` for any"#)),
        items => Ok(items.unwrap_or(std::slice::from_ref(operand))),
    }
}

fn numeric(operand: &Json<'_>) -> Result<Check, Fault> {
    let remedy = r#"`numeric` takes one comparison, or a lower bound and then an upper one, as in `[">", 0, "<=", 5]`"#;
    let comparison = |sign: &Json<'_>, number: &Json<'_>| {
        let JsonShape::Number(number) = number.shape else {
            return Err(number.fault("`numeric` compares with a number, with no quotes"));
        };
        match sign.shape {
            JsonShape::String("=") => Ok((Bound::Included(number), Bound::Included(number))),
            JsonShape::String(">") => Ok((Bound::Excluded(number), Bound::Unbounded)),
            JsonShape::String(">=") => Ok((Bound::Included(number), Bound::Unbounded)),
            JsonShape::String("<") => Ok((Bound::Unbounded, Bound::Excluded(number))),
            JsonShape::String("<=") => Ok((Bound::Unbounded, Bound::Included(number))),
            _ => Err(sign.fault(r#"the comparisons of `numeric` are "=", "<", "<=", ">" and ">=""#)),
        }
    };
    let (lower, upper) = match operand.items() {
        Some([sign, number]) => return comparison(sign, number).map(|(lower, upper)| Check::Numeric(lower, upper)),
        Some([first_sign, first, second_sign, second]) => {
            match (comparison(first_sign, first)?, comparison(second_sign, second)?) {
                ((lower, Bound::Unbounded), (Bound::Unbounded, upper)) => (lower, upper),
                _ => return Err(operand.fault(remedy)),
            }
        }
        _ => return Err(operand.fault(remedy)),
    };
    let key = |bound: Bound<Number>| {
        if let Bound::Included(number) | Bound::Excluded(number) = bound { Some(number.key()) } else { None }
    };
    if key(lower) >= key(upper) {
        return Err(
            operand.fault(r#"the upper bound must be greater than the lower one; for one number, write `["=", 5]`"#)
        );
    }
    Ok(Check::Numeric(lower, upper))
}
