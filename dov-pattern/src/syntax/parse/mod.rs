//! The grammar.
//!
//! ```text
//! pattern = all ("|" all)*
//! all     = unary ("&" unary)*
//! unary   = "!" unary | NAME "@" unary | primary
//! primary = literal | range | NAME | NAME "(" pattern ")" | NAME "[" patterns "]" | NAME "!" "(" items ")"
//!         | "[" items "]" | "(" items ")" | "{" member,* "}"
//! member  = key ("." key)* ":" part | NAME "?"? | NAME "@" ".."
//! key     = STRING ("|" STRING)* "?"?
//! items   = (part | ".." | NAME "@" ".."),*
//! part    = pattern "?"?
//! ```
//!
//! After a mistake that leaves the structure clear, such as an unknown name, the parser notes the mistake and
//! continues. Any other mistake ends the parse.

mod objects;
mod ranges;
mod uses;

use std::sync::Arc;

use dov_base::{Allowance, MAX_DEPTH, Number, Reading, TextTest, too_deep};

use self::uses::Use;
use super::names::COMBINATORS;
use super::token::Numeral;
use super::{Definitions, Token, names};
use crate::eventbridge::read_eventbridge;
use crate::form::{Array, Fault, Form, MISPLACED_OPTION, Node, Object, Place, Rest, TypeName, wildcards};

/// Reads `tokens` as one pattern, without the checks of `check`.
///
/// A handler or a variant has `parameters`. A bare name among them, with or without their leading `_`, is a capture.
pub fn parse(tokens: &[Token<'_>], parameters: Option<&[String]>, names: &Definitions) -> Result<Node, Vec<Fault>> {
    let allowance = &Allowance::unlimited();
    let setting = Setting { parameters: parameters.unwrap_or_default(), ..Setting::new(names, allowance) };
    Parser { can_fill: parameters.is_some(), ..Parser::new(tokens, MAX_DEPTH, setting) }.whole()
}

/// Reads what a macro has printed. The types of a handler's parameters may have made it deeper than the limit.
pub fn parse_at_any_depth(tokens: &[Token<'_>]) -> Result<Node, Vec<Fault>> {
    parse_within(tokens, 0, usize::MAX, Setting::new(&Definitions::default(), &Allowance::unlimited()))
}

/// The context of a parse: the parameters in scope, the named patterns, and the memory allowance.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub(crate) parameters: &'a [String],
    pub(crate) names: &'a Definitions,
    pub(crate) allowance: &'a Allowance,
    pub(crate) is_definition: bool,
}

impl<'a> Setting<'a> {
    pub fn new(names: &'a Definitions, allowance: &'a Allowance) -> Self {
        Self { parameters: &[], names, allowance, is_definition: false }
    }
}

pub fn parse_within(
    tokens: &[Token<'_>],
    start: usize,
    levels_left: usize,
    setting: Setting<'_>,
) -> Result<Node, Vec<Fault>> {
    Parser { at: start, ..Parser::new(tokens, levels_left, setting) }.whole()
}

type Parsed<T> = Result<T, Fault>;

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    at: usize,
    levels_left: usize,
    setting: Setting<'a>,
    faults: Vec<Fault>,
    /// How much text the uses of names have added.
    expanded_len: usize,
    /// The use of a named pattern that is being expanded, if the tokens come from its definition.
    using: Option<Use>,
    /// Whether the pattern fills a handler or a variant, and so may have `must`.
    can_fill: bool,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token<'a>], levels_left: usize, setting: Setting<'a>) -> Self {
        Self { tokens, at: 0, levels_left, setting, faults: Vec::new(), expanded_len: 0, using: None, can_fill: false }
    }

    fn whole(mut self) -> Result<Node, Vec<Fault>> {
        let parsed = self.pattern().and_then(|node| match self.peek() {
            None => Ok(node),
            Some(_) => Err(self.expected("the end of the pattern")),
        });
        match parsed {
            Ok(node) if self.faults.is_empty() => return Ok(node),
            Ok(_) => {}
            Err(fault) => self.faults.push(fault),
        }
        Err(self.faults)
    }

    fn peek(&self) -> Option<&'a Token<'a>> {
        self.tokens.get(self.at)
    }

    fn is_at(&self, ahead: usize, mark: char) -> bool {
        matches!(self.tokens.get(self.at + ahead), Some(Token::Mark(found)) if *found == mark)
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.is_at(0, mark);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn here(&self) -> Place {
        Place::of_token(self.at)
    }

    /// From the token at `first` to the one just read.
    fn since(&self, first: usize) -> Place {
        let own = Place { first: first as u32, last: self.at.saturating_sub(1).max(first) as u32 };
        self.using.as_ref().map_or(own, |using| using.place)
    }

    fn expected(&self, wanted: &str) -> Fault {
        let found = match self.peek() {
            Some(Token::Invalid(message)) => return Fault::new(self.here(), message),
            Some(Token::Name(name)) if name == "or" || name == "and" => {
                let operator = if name == "or" { '|' } else { '&' };
                return Fault::new(self.here(), format!("`{name}` is not an operator: write `{operator}`"));
            }
            Some(Token::Name(name)) if name == "if" => {
                return Fault::new(self.here(), "an `if` goes after the whole pattern, and works only in a macro");
            }
            Some(Token::Mark('?')) if self.at + 1 == self.tokens.len() => {
                return Fault::new(self.here(), MISPLACED_OPTION);
            }
            Some(Token::Name(name)) if names::is_constant(name) => {
                format!("`{name}`: write its value, since only `eq(..)` and guards can read a constant")
            }
            Some(Token::Name(name)) => format!("`{name}`"),
            Some(Token::String(_)) => "a string".to_owned(),
            Some(Token::Number(_)) => "a number".to_owned(),
            Some(Token::Mark(mark)) => format!("`{}`", mark.escape_debug()),
            Some(Token::Dots) => "`..`".to_owned(),
            Some(Token::DotsEquals) => "`..=`".to_owned(),
            Some(Token::Embedded(_)) => "another pattern".to_owned(),
            None => "the end of the pattern".to_owned(),
        };
        Fault::new(self.here(), format!("expected {wanted}, found {found}"))
    }

    /// Notes a mistake in the tokens from `first` on, and gives a form to stand in for them.
    fn note(&mut self, first: usize, message: impl Into<String>) -> Form {
        self.faults.push(Fault::new(self.since(first), message));
        Form::Any
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.levels_left == 0 {
            return Err(Fault::new(self.since(self.at.saturating_sub(1)), too_deep()));
        }
        self.levels_left -= 1;
        let parsed = parse(self);
        self.levels_left += 1;
        parsed
    }

    /// Reads items that are separated by commas, up to and including `closer`.
    fn separated(&mut self, closer: char, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.nested(|parser| {
            while !parser.eat(closer) {
                item(parser)?;
                if !parser.eat(',') && !parser.is_at(0, closer) {
                    return Err(parser.expected(&format!("`,` or `{closer}`")));
                }
            }
            Ok(())
        })
    }

    fn pattern(&mut self) -> Parsed<Node> {
        self.joined('|', Node::any_of, |parser| parser.joined('&', Node::all_of, Self::unary))
    }

    /// The pattern of a key or an element. `check` refuses a `?` in any other list of items.
    fn part(&mut self) -> Parsed<Node> {
        let first = self.at;
        let node = self.pattern()?;
        if !self.eat('?') {
            return Ok(node);
        }
        if self.is_at(0, '|') || self.is_at(0, '&') {
            return Err(Fault::new(
                self.since(self.at - 1),
                "`?` covers the whole pattern before it: move it to the end",
            ));
        }
        Ok(Node { form: Form::Optional(Box::new(node)), place: self.since(first) })
    }

    fn joined(
        &mut self,
        operator: char,
        join: fn(Vec<Node>) -> Node,
        operand: fn(&mut Self) -> Parsed<Node>,
    ) -> Parsed<Node> {
        let first = operand(self)?;
        if !self.is_at(0, operator) {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.eat(operator) {
            if self.is_at(0, operator) {
                return Err(Fault::new(
                    self.here(),
                    format!("`{operator}{operator}` is not an operator: write one `{operator}`"),
                ));
            }
            operands.push(operand(self)?);
        }
        Ok(join(operands))
    }

    fn unary(&mut self) -> Parsed<Node> {
        let first = self.at;
        let Some(token) = self.peek() else { return Err(self.expected("a pattern")) };
        if *token == Token::Mark('$')
            && let Some(argument) = self.argument()
        {
            return argument;
        }
        self.at += 1;
        let form = match token {
            Token::Mark('!') => Form::Not(Box::new(self.nested(Self::unary)?)),
            Token::Mark('[') => Form::Array(Box::new(self.array(']')?)),
            Token::Mark('(') => self.parenthesized()?,
            Token::Mark('{') => Form::Object(self.object()?),
            Token::Name(name) if self.eat('@') => Form::Capture((**name).into(), Box::new(self.nested(Self::unary)?)),
            Token::Name(name) if self.is_use(name) => self.expand(name)?,
            Token::Name(name) => self.named(name)?,
            _ => self.leaf(token)?,
        };
        Ok(Node { form, place: self.since(first) })
    }

    /// Whether the name that was just read starts the use of a named pattern, as in `name!(..)`.
    fn is_use(&self, name: &str) -> bool {
        self.is_at(0, '!') && (self.is_at(1, '(') || self.setting.names.contains(name))
    }

    fn leaf(&mut self, token: &Token<'_>) -> Parsed<Form> {
        let first = self.at - 1;
        Ok(match token {
            Token::String(start) if matches!(self.peek(), Some(Token::Dots | Token::DotsEquals)) => {
                self.range_of_strings(Some(start))?
            }
            Token::String(text) => Form::String((**text).into()),
            Token::Embedded(node) => {
                let mut node = Node::clone(node);
                relocate(&mut node, self.since(first));
                node.form
            }
            Token::Number(number) if matches!(self.peek(), Some(Token::Dots | Token::DotsEquals)) => {
                let start = self.number(*number, first);
                self.range(first, Some(start))?
            }
            Token::Number(number) => Form::Number(self.number(*number, first)),
            Token::Dots | Token::DotsEquals => {
                self.at = first;
                self.range(first, None)?
            }
            Token::Invalid(message) if self.peek().is_some() => self.note(first, message),
            Token::Mark(sign @ ('<' | '>' | '=')) => return Err(self.comparison(first, *sign)),
            Token::Mark('|') => {
                return Err(Fault::new(
                    self.since(first),
                    "expected a pattern, found `|`; a closure guard works only in a macro",
                ));
            }
            _ => {
                self.at = first;
                return Err(self.expected("a pattern"));
            }
        })
    }

    /// The value of the number at the token `index`.
    fn number(&mut self, numeral: Numeral, index: usize) -> Number {
        if numeral.is_too_wide {
            let advice = "this integer is out of range: it must fit `u64` or `i64`; add `.0` for the nearest float";
            self.faults.push(Fault::new(Place::of_token(index), advice));
        }
        numeral.value
    }

    fn parenthesized(&mut self) -> Parsed<Form> {
        let array = self.array(')')?;
        let has_comma = self.tokens[self.at - 2] == Token::Mark(',');
        if has_comma || array.rest.is_some() || array.items.len() != 1 {
            return Ok(Form::Array(Box::new(array)));
        }
        Ok(Node::all_of(array.items.into_vec()).form)
    }

    fn array(&mut self, closer: char) -> Parsed<Array> {
        let mut items = Vec::new();
        let mut rest = None;
        self.separated(closer, |parser| {
            let first = parser.at;
            match parser.rest(closer) {
                Some(_) if rest.is_some() => {
                    drop(parser.note(first, "an array can have only one `..`: remove this one, or use `contains(p)`"))
                }
                Some(node) => rest = Some(Rest { after: items.len(), node }),
                None => items.push(parser.part()?),
            }
            Ok(())
        })?;
        Ok(Array { items: items.into(), rest })
    }

    /// Reads `..` or `name @ ..`, if that is the whole item.
    fn rest(&mut self, closer: char) -> Option<Node> {
        let first = self.at;
        let (form, len) = match &self.tokens[first..] {
            [Token::Dots, ..] => (Form::Any, 1),
            [Token::Name(name), Token::Mark('@'), Token::Dots, ..] => (self.bare(name), 3),
            _ => return None,
        };
        (self.is_at(len, ',') || self.is_at(len, closer)).then(|| {
            self.at += len;
            Node { form, place: self.since(first) }
        })
    }

    fn named(&mut self, name: &str) -> Parsed<Form> {
        let first = self.at - 1;
        match name {
            "list" | "dict" | "tuple" if self.eat('[') => self.generic(first, name),
            "eventbridge" if self.eat('(') => {
                let (pattern, end) = read_eventbridge(self.tokens, self.at, self.levels_left, self.setting.allowance)?;
                self.at = end;
                self.close_call()?;
                Ok(Form::EventBridge(Arc::new(pattern)))
            }
            "must" if self.eat('(') => self.combinator(first, name),
            "exact" if self.eat('(') => self.exact(),
            // `ignore_case("a")` with one string is read as a string test below, so it does not count as a level of
            // nesting.
            "ignore_case" if !self.is_at_one_string() && self.eat('(') => self.combinator(first, name),
            _ if COMBINATORS.contains(&name) && self.eat('(') => self.combinator(first, name),
            _ if TextTest::NAMES.contains(&name) && self.eat('(') => self.text_test(name),
            _ => self.word(first, name),
        }
    }

    /// Whether the current token, normally `(`, is followed by a string that is a whole argument, as in `("a")`.
    fn is_at_one_string(&self) -> bool {
        matches!(self.tokens.get(self.at + 1), Some(Token::String(_))) && (self.is_at(2, ')') || self.is_at(2, ','))
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.setting.parameters.iter().any(|parameter| parameter == name || parameter.strip_prefix('_') == Some(name))
    }

    /// The capture for a name that has no pattern after it. If it fills a parameter, it is no test.
    fn bare(&self, name: &str) -> Form {
        let any = Box::new(Node::from(Form::Any));
        Form::Capture(
            name.into(),
            if self.can_fill && self.is_parameter(name) { Box::new(Form::Must(any).into()) } else { any },
        )
    }

    fn word(&mut self, first: usize, name: &str) -> Parsed<Form> {
        let is_called = ['(', '[', '<'].into_iter().any(|opener| self.is_at(0, opener));
        let form = match name {
            _ if is_called => None,
            "_" => Some(Form::Any),
            "null" => Some(Form::Null),
            "true" | "false" => Some(Form::Bool(name == "true")),
            _ => wildcards::Letter::named(name)
                .map(Form::Wildcard)
                .or_else(|| self.is_parameter(name).then(|| self.bare(name)))
                .or_else(|| (name == "absent").then_some(Form::Absent))
                .or_else(|| TypeName::named(name).map(Form::Type)),
        };
        form.map_or_else(|| self.misused(first, name, is_called), Ok)
    }

    fn misused(&mut self, first: usize, name: &str, is_called: bool) -> Parsed<Form> {
        let place = self.since(first);
        let message = match name {
            "lambda" => {
                return Err(Fault::new(
                    place,
                    "`lambda` is Python: in a macro write a closure such as `|x: i64| x > 3`; in text, a range such as `4..`",
                ));
            }
            "is" | "eq" => {
                return Err(Fault::new(
                    place,
                    "`is::<T>` and `eq(expr)` are written just so, and work only in a macro",
                ));
            }
            _ if self.is_at(0, ':') && self.is_at(1, ':') => {
                let in_a_macro = "`eq(path)` for a constant and `is::<path>` for a type";
                format!("a path is not a pattern: write JSON, such as `null`; or in a macro, {in_a_macro}")
            }
            _ if self.setting.names.contains(name) => format!("`{name}` is a named pattern: write `{name}!(..)`"),
            "list" | "tuple" => format!("`{name}` takes square brackets: write `{name}[p]`"),
            "eventbridge" => {
                "`eventbridge` takes an event pattern in parentheses: write `eventbridge({..})`".to_owned()
            }
            "dict" => "`dict` takes square brackets: write `dict[k, p]`".to_owned(),
            _ if COMBINATORS.contains(&name) || name == "must" => {
                format!("`{name}` takes a pattern in parentheses: write `{name}(p)`")
            }
            _ if TextTest::NAMES.contains(&name) => {
                format!("`{name}` takes a string in parentheses: write `{name}(\"..\")`")
            }
            _ if TypeName::named(name).is_some() => {
                format!("`{name}` takes no arguments: write `{name} & p` to narrow it")
            }
            _ => names::unknown(name, is_called, self.setting),
        };
        if self.is_at(0, '<') || self.is_at(0, '.') || self.is_at(0, ':') {
            return Err(Fault::new(place, message));
        }
        let stand_in = self.note(first, message);
        if self.eat('(') {
            self.array(')')?;
        } else if self.eat('[') {
            self.array(']')?;
        }
        Ok(stand_in)
    }

    fn generic(&mut self, first: usize, name: &str) -> Parsed<Form> {
        let array = self.array(']')?;
        let count = array.rest.is_none().then_some(array.items.len());
        Ok(match (name, count) {
            ("tuple", _) => Form::Array(Box::new(array)),
            ("list", Some(1)) => Form::List(Box::new(Node::all_of(array.items.into_vec()))),
            ("list", _) => self.note(
                first,
                "`list[p]` takes one pattern: write `list[p | q]` for a choice, or `[p, q]` for fixed elements",
            ),
            _ => match array.items.try_into() {
                Ok(pair) if count.is_some() => Form::Dict(pair),
                _ => self.note(
                    first,
                    "`dict[k, p]` takes a pattern for the keys and one for the values, as in `dict[str, int]`",
                ),
            },
        })
    }

    fn combinator(&mut self, first: usize, name: &str) -> Parsed<Form> {
        let array = self.array(')')?;
        if array.rest.is_some() || array.items.len() != 1 {
            return Ok(self.note(first, format!("`{name}` takes one pattern: write `{name}(p)`")));
        }
        let inner = Box::new(Node::all_of(array.items.into_vec()));
        Ok(match name {
            "contains" => Form::Contains(inner),
            "anywhere" => Form::Anywhere(inner),
            "must" if self.can_fill => Form::Must(inner),
            "must" => self.note(
                first,
                "`must` works only in the pattern of a handler or of a derived type: write the test without it",
            ),
            "ignore_case" => Form::ignoring_case(inner),
            "json" => Form::Read(Reading::Json, inner),
            "base64" => Form::Read(Reading::Base64, inner),
            "len" => Form::Read(Reading::Len, inner),
            _ => Form::AllSame(inner),
        })
    }

    fn exact(&mut self) -> Parsed<Form> {
        if !self.eat('{') {
            return Err(self.expected(r#"an object, as in `exact({"k": p})`"#));
        }
        let object = self.object()?;
        self.close_call()?;
        if let Some(rest) = &object.rest {
            self.faults.push(Fault::new(rest.place, "`exact` leaves no other keys to capture: remove one of the two"));
        }
        Ok(Form::Object(Object { exact: true, ..object }))
    }

    fn text_test(&mut self, name: &str) -> Parsed<Form> {
        let Some(Token::String(argument)) = self.peek() else {
            return Err(self.expected(&format!("a string, as in `{name}(\"..\")`")));
        };
        self.at += 1;
        let form = match TextTest::within(name, argument, self.setting.allowance) {
            Ok(test) => Form::Text(Arc::new(test)),
            // Under a memory limit, stop at the first error. Otherwise the parser could compile many more regexes, only
            // to refuse them.
            Err(message) if self.setting.allowance.is_limited() => {
                return Err(Fault::new(self.since(self.at - 1), message));
            }
            Err(message) => self.note(self.at - 1, message),
        };
        self.close_call()?;
        Ok(form)
    }

    fn close_call(&mut self) -> Parsed<()> {
        self.eat(',');
        self.expect(')')
    }
}

/// Puts `node` and all inside it at `place`.
fn relocate(node: &mut Node, place: Place) {
    node.place = place;
    node.rest_mut().into_iter().for_each(|rest| relocate(rest, place));
    node.children_mut().for_each(|child| relocate(child, place));
}
