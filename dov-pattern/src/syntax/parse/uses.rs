//! The uses of named patterns: `name!(a, b)`.

use dov_base::{Number, too_deep};

use super::{Parsed, Parser};
use crate::form::{Fault, Form, Node, Place};
use crate::syntax::lex::{MOST_BYTES_FOR_A_BYTE, Reach, lex_as_far_as};
use crate::syntax::{MAX_TEXT_LEN, Token, nearest, too_long_expanded};

/// What a parser knows while it reads the text of a definition.
pub(super) struct Use {
    /// The position of the use. Every node that comes from the definition gets this position.
    pub(super) place: Place,
    /// The arguments of the use, each after its nesting depth.
    arguments: Vec<(usize, Node)>,
}

impl Parser<'_> {
    /// Reads and expands a use of the pattern called `name`, starting at the `!`.
    #[inline(never)]
    pub(super) fn expand(&mut self, name: &str) -> Parsed<Form> {
        let first = self.at - 1;
        self.at += 1;
        if !self.eat('(') {
            return Err(self.expected(&format!("parentheses, as in `{name}!()`")));
        }
        let arguments = self.array(')')?;
        let Some(definition) = self.setting.names.get(name) else {
            let remedy = match nearest(name, self.setting.names.suggestions()) {
                Some(known) => format!("did you mean `{known}!`?"),
                None => "define it first, or write its pattern here".to_owned(),
            };
            return Ok(self.note(first, format!("no pattern is called `{name}`: {remedy}")));
        };
        let count = definition.parameters.len();
        if arguments.items.len() != count || arguments.rest.is_some() {
            let (noun, parameters) =
                (if count == 1 { "argument" } else { "arguments" }, definition.parameters.join(", "));
            return Ok(self.note(first, format!("`{name}` takes {count} {noun}: write `{name}!({parameters})`")));
        }
        let place = self.since(first);
        self.grow(definition.text.len(), place)?;
        let (tokens, ..) = lex_as_far_as(&definition.text, Reach::Whole, self.setting.allowance);
        if self.setting.allowance.is_spent() {
            return Err(Fault::new(place, self.setting.allowance.refusal()));
        }
        let mut use_counts = vec![0_usize; count];
        for index in tokens.windows(2).filter_map(hole).filter(|index| *index < count) {
            use_counts[index] += 1;
        }
        for (argument, use_count) in arguments.items.iter().zip(use_counts).filter(|(_, use_count)| *use_count > 1) {
            let copied_len = argument.to_string().len().saturating_mul(use_count - 1);
            self.grow(copied_len, place)?;
            let paid = self.setting.allowance.spend(copied_len * MOST_BYTES_FOR_A_BYTE);
            paid.map_err(|message| Fault::new(place, message))?;
        }
        let arguments = arguments.items.into_iter().map(|argument| (nesting(&argument), argument)).collect();
        let mut inner =
            Parser { using: Some(Use { place, arguments }), ..Parser::new(&tokens, self.levels_left, self.setting) };
        let parsed = inner.nested(Parser::pattern);
        match (parsed, inner.faults.pop()) {
            (Ok(node), None) => Ok(node.form),
            (Err(fault), _) | (_, Some(fault)) => Err(Fault { place, ..fault }),
        }
    }

    /// If the parser is at a parameter such as `$0`, reads it and returns its argument.
    #[inline(never)]
    pub(super) fn argument(&mut self) -> Option<Parsed<Node>> {
        let (depth, argument) = self.using.as_ref()?.arguments.get(hole(self.tokens.get(self.at..self.at + 2)?)?)?;
        let argument =
            if *depth <= self.levels_left { Ok(argument.clone()) } else { Err(Fault::new(self.here(), too_deep())) };
        self.at += 2;
        Some(argument)
    }

    fn grow(&mut self, len: usize, place: Place) -> Parsed<()> {
        self.expanded_len = self.expanded_len.saturating_add(len);
        if self.expanded_len > MAX_TEXT_LEN { Err(Fault::new(place, too_long_expanded())) } else { Ok(()) }
    }
}

fn hole(pair: &[Token<'_>]) -> Option<usize> {
    let [Token::Mark('$'), Token::Number(index)] = pair else { return None };
    if let Number::Unsigned(index) = index.value { index.try_into().ok() } else { None }
}

/// How many levels of nesting `node` takes as an argument, including the parentheses that it may need when it is
/// printed.
fn nesting(node: &Node) -> usize {
    let is_joined = |node: &Node| matches!(node.form, Form::Or(_) | Form::And(_));
    let has_brackets = !node.role().stays_in_place();
    let inner = |child: &Node| {
        let needs_no_parentheses = has_brackets || matches!((&node.form, &child.form), (Form::Or(_), Form::And(_)));
        nesting(child) - usize::from(is_joined(child) && needs_no_parentheses)
    };
    node.children()
        .map(inner)
        .max()
        .map_or(usize::from(matches!(node.form, Form::Array(_) | Form::Object(_))), |depth| depth + 1)
}
