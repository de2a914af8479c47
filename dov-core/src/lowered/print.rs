//! The lowered form as text, for pictures of the tree and for tests. Nothing reads it back.

use std::fmt::{self, Display, Formatter};

use super::{Extent, Finder, Op, Outline, Part, Presence, Sampling, Term, Test};
use crate::words::Quoted;

fn call(f: &mut Formatter<'_>, name: impl Display, arguments: impl IntoIterator<Item = impl Display>) -> fmt::Result {
    write!(f, "{name}(")?;
    for (index, argument) in arguments.into_iter().enumerate() {
        write!(f, "{}{argument}", if index == 0 { "" } else { ", " })?;
    }
    f.write_str(")")
}

fn sampled(name: &str, sampling: Sampling) -> String {
    format!("{name}{}", if sampling == Sampling::AsConfigured { "_sampled" } else { "" })
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.op {
            Op::Test(test) => test.fmt(f),
            Op::Parts(parts) => call(f, parts.outline, &parts.each),
            Op::Every(sampling, _) => call(f, sampled("every", *sampling), self.children()),
            Op::Entries(sampling, _) => call(f, sampled("entries", *sampling), self.children()),
            Op::Some(among, inner) => write!(f, "some({}: {inner})", among.step()),
            Op::And(_) => call(f, "and", self.children()),
            Op::Or(_) => call(f, "or", self.children()),
            Op::Not(_) => call(f, "not", self.children()),
            Op::Bind(binder) => match binder.extent {
                Extent::Whole => write!(f, "bind({}, {})", binder.name, binder.body),
                Extent::OtherKeys => write!(f, "bind({} = other keys, {})", binder.name, binder.body),
                Extent::Between { head, tail } => write!(f, "bind({} = {head}..-{tail}, {})", binder.name, binder.body),
            },
            Op::Same(letter) => write!(f, "same({letter})"),
            Op::Scope(scope) => {
                f.write_str("scope(")?;
                scope.finders.iter().try_for_each(|(letter, finder)| write!(f, "{letter} = {finder}; "))?;
                write!(f, "{})", scope.body)
            }
            Op::Guard(guard) => write!(f, "guard({})", guard.label),
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent => f.write_str("absent"),
            Self::Kinds(kinds) => kinds.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::String(text) => Quoted(text).fmt(f),
            Self::Range(range) => range.fmt(f),
            Self::Integer(name) => f.write_str(name.name()),
            Self::Text(test) => test.fmt(f),
            Self::Len { least, is_exact } => write!(f, "list of {least}{}", if *is_exact { "" } else { " or more" }),
            Self::OneOf(set) => {
                const MOST_SHOWN: usize = 8;
                let shown: Vec<String> = set.members().iter().take(MOST_SHOWN).map(Self::to_string).collect();
                match set.members().len() - shown.len() {
                    0 => write!(f, "({})", shown.join(" | ")),
                    hidden => write!(f, "({} | {hidden} more)", shown.join(" | ")),
                }
            }
        }
    }
}

impl Display for Outline {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Object => f.write_str("object"),
            Self::ExactObject => f.write_str("exact_object"),
            Self::Array { least, most: Some(most) } => write!(f, "array<{least}..={most}>"),
            Self::Array { least, most: None } => write!(f, "array<{least}..>"),
            Self::Readable(reading) => f.write_str(reading.name()),
        }
    }
}

impl Display for Part {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mark = match self.presence {
            Presence::Required => "",
            Presence::Optional => "?",
            Presence::Nullable => "??",
        };
        write!(f, "{}{mark}: {}", self.step, self.term)
    }
}

impl Display for Finder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Here => Ok(()),
            Self::Step(step, finder) => write!(f, "{step}{finder}"),
            Self::UnlessNull(finder) => write!(f, "??{finder}"),
            Self::Elements(_, finder) => write!(f, "/*{finder}"),
            Self::Entries(_, finders) => {
                let sides = ["key", "value"].into_iter().zip(&**finders);
                call(f, "/entry", sides.filter_map(|(side, finder)| Some(format!("{side}{}", finder.as_ref()?))))
            }
            Self::First(finders) => call(f, "first", finders),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::lowered::lower;
    use crate::syntax::{lex, parse};

    #[test]
    fn each_form_lowers_to_a_term_that_can_be_read() {
        for (pattern, term) in [
            (
                r#"{"from": any_a, "tags"?: list[t @ str], "to": !any_a}"#,
                "scope(any_a = /from; object(/from: same(any_a), /tags?: every(bind(t, str)), /to: not(same(any_a))))",
            ),
            (
                r#"{"a": [u8, any_a?]?}"#,
                "scope(any_a = /a??/1??; object(/a??: array<1..=2>(/0: u8, /1??: same(any_a))))",
            ),
            ("[u8, rest @ .., null]", "bind(rest = 1..-1, array<2..>(/0: u8, /-1: null))"),
            (r#"1 | 2 | "a" | 4 | true | 5"#, r#"or(("a" | 1 | 2 | 4), true, 5)"#),
            (
                "contains([any_b, any_b])",
                "some(/*: scope(any_b = first(/0, /1); array<2..=2>(/0: same(any_b), /1: same(any_b))))",
            ),
            (r#"dict[str, json(1..)] & exact({})"#, "and(entries_sampled(str, json((json): 1..)), exact_object())"),
        ] {
            assert_eq!(lower(&parse(&lex(pattern).0, None, &Default::default()).unwrap()).to_string(), term);
        }
    }
}
