//! Splits pattern text into tokens. Strings and numbers may be spelled as in JSON or as in Rust.

use std::borrow::Cow;

use dov_base::{Allowance, read_escape};

use super::entry::{OpenBrackets, wrapped_end};
use super::{MAX_TEXT_LEN, Token};

/// The memory that is charged for each token, for its part of the pattern and of the terms. Each byte of the token's
/// text is also charged `BYTES_FOR_A_BYTE`.
const BYTES_FOR_A_TOKEN: usize = 112;
const BYTES_FOR_A_BYTE: usize = 6;

/// The charge for each byte of a text whose tokens are all one byte long. No text is charged more.
pub(super) const MOST_BYTES_FOR_A_BYTE: usize = BYTES_FOR_A_TOKEN + BYTES_FOR_A_BYTE;

/// The tokens of `text`, and the byte offset of each.
pub fn lex(text: &str) -> (Vec<Token<'_>>, Vec<usize>) {
    let (tokens, offsets, _) = lex_as_far_as(text, Reach::Whole, &Allowance::unlimited());
    (tokens, offsets)
}

/// How much of a text a pattern takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Whole,
    /// The first entry of a file, as `PatternParser::parse_entry` describes it.
    Entry,
}

/// Like [`lex`], and also gives the part of `text` that the pattern takes. It charges `allowance`, and if that runs
/// out, the tokens end with an invalid one.
pub fn lex_as_far_as<'t>(text: &'t str, reach: Reach, allowance: &Allowance) -> (Vec<Token<'t>>, Vec<usize>, &'t str) {
    let end = if reach == Reach::Entry { wrapped_end(text, 0) } else { None };
    let mut lexer = Lexer { text: &text[..end.unwrap_or(text.len())], at: 0 };
    lexer.eat("\u{feff}");
    let mut tokens = Vec::with_capacity(32);
    let mut offsets = Vec::with_capacity(32);
    let mut brackets = OpenBrackets::default();
    loop {
        lexer.skip_blanks();
        let start = lexer.at;
        let Some(first) = lexer.rest().chars().next() else {
            if start < text.len()
                && start <= MAX_TEXT_LEN
                && brackets.need_more(&tokens)
                && let Some(end) = wrapped_end(text, start + 1)
            {
                lexer.text = &text[..end];
                continue;
            }
            return (tokens, offsets, lexer.text);
        };
        if first == '#' && reach == Reach::Entry {
            lexer.take_while(|character| character != '\n');
            continue;
        }
        let (offset, token) = match lexer.token(first) {
            Ok(token) => {
                let paid = allowance.spend(BYTES_FOR_A_TOKEN + BYTES_FOR_A_BYTE * (lexer.at - start));
                (start, paid.map_or_else(Token::Invalid, |()| token))
            }
            Err((offset, message)) => (offset, Token::Invalid(message)),
        };
        let is_invalid = matches!(token, Token::Invalid(_));
        tokens.push(token);
        offsets.push(offset);
        if is_invalid || (reach == Reach::Entry && lexer.at > MAX_TEXT_LEN) {
            return (tokens, offsets, lexer.text);
        }
    }
}

/// On failure, the offset at fault and the message.
type LexResult<T> = Result<T, (usize, String)>;

struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !wanted(character)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    #[inline(always)]
    fn skip_blanks(&mut self) {
        // Most tokens follow one space, or none.
        self.at += usize::from(self.text.as_bytes().get(self.at) == Some(&b' '));
        if self.text.as_bytes().get(self.at).is_some_and(|next| !next.is_ascii_graphic() || *next == b'/') {
            self.skip_space_and_comments();
        }
    }

    fn skip_space_and_comments(&mut self) {
        self.take_while(char::is_whitespace);
        while self.eat("//") {
            self.take_while(|character| character != '\n' && character != '\r');
            self.take_while(char::is_whitespace);
        }
    }

    fn token(&mut self, first: char) -> LexResult<Token<'a>> {
        let start = self.at;
        Ok(match first {
            '"' => Token::String(self.string()?),
            'r' if self.rest()[1..].trim_start_matches('#').starts_with('"') => {
                Token::String(self.raw_string()?.into())
            }
            '-' | '0'..='9' => Token::number(&self.digits_of_number().map_err(|message| (start, message))?),
            '.' if self.eat("..=") => Token::DotsEquals,
            '.' if self.eat("..") => Token::Dots,
            '\'' => Token::single_quoted(self.rest()[1..].split(['\'', '\n']).next().unwrap_or_default()),
            '“' | '”' | '‘' | '’' => Token::Invalid(format!("`{first}` is a typographic quote: write `\"`")),
            _ if first == '_' || first.is_alphabetic() => Token::Name(self.take_while(is_in_name).into()),
            _ => {
                self.at += first.len_utf8();
                Token::Mark(first)
            }
        })
    }

    fn digits_of_number(&mut self) -> Result<String, String> {
        let sign = if self.eat("-") { "-" } else { "" };
        self.skip_blanks();
        let start = self.at;
        let malformed = || "this is not a number: write it as in `3`, `-2.5` or `1e9`".to_owned();
        if let Some((_, radix)) = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(mark, _)| self.eat(mark)) {
            let digits = self.take_while(is_in_name).replace('_', "");
            let magnitude = u128::from_str_radix(&digits, radix).map_err(|_| malformed())?;
            return Ok(format!("{sign}{magnitude}"));
        }
        let mut is_well_formed = self.digits();
        if !self.rest().starts_with("..") && self.eat(".") {
            is_well_formed &= self.digits();
        }
        if self.eat("e") || self.eat("E") {
            let _ = self.eat("+") || self.eat("-");
            is_well_formed &= self.digits();
        }
        if !is_well_formed || self.rest().starts_with(is_in_name) {
            return Err(malformed());
        }
        Ok(format!("{sign}{}", self.text[start..self.at].replace('_', "")))
    }

    fn digits(&mut self) -> bool {
        self.take_while(|character| character.is_ascii_digit() || character == '_')
            .starts_with(|first: char| first != '_')
    }

    fn raw_string(&mut self) -> LexResult<&'a str> {
        let start = self.at;
        self.eat("r");
        let closer = format!("\"{}", self.take_while(|character| character == '#'));
        self.eat("\"");
        let (content, _) = self.rest().split_once(&closer).ok_or_else(|| unclosed(start, &closer))?;
        self.at += content.len() + closer.len();
        Ok(content)
    }

    fn until_quote_or_backslash(&mut self) -> &'a str {
        let rest = self.rest();
        let len = rest.bytes().position(|byte| byte == b'"' || byte == b'\\').unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    fn string(&mut self) -> LexResult<Cow<'a, str>> {
        let start = self.at;
        self.eat("\"");
        let mut content = Cow::Borrowed(self.until_quote_or_backslash());
        while !self.eat("\"") {
            let backslash = self.at;
            if !self.eat("\\") {
                return Err(unclosed(start, "\""));
            }
            if self.rest().starts_with(['\n', '\r']) {
                self.take_while(|character| character.is_ascii_whitespace());
            } else {
                let advice =
                    r"this is not an escape: write `\\` for a backslash, or `\u{e9}` for a character by its number";
                content.to_mut().push(self.escape().ok_or_else(|| (backslash, advice.to_owned()))?);
            }
            content.to_mut().push_str(self.until_quote_or_backslash());
        }
        Ok(content)
    }

    fn escape(&mut self) -> Option<char> {
        if self.eat("u{") {
            let code = u32::from_str_radix(self.take_while(|character| character.is_ascii_hexdigit()), 16).ok()?;
            return char::from_u32(code).filter(|_| self.eat("}"));
        }
        if self.eat("x") {
            let digits = self.rest().get(..2).filter(|digits| !digits.starts_with('+'))?;
            self.at += 2;
            return u8::from_str_radix(digits, 16).ok().filter(u8::is_ascii).map(char::from);
        }
        if let Some((_, meaning)) = [("0", '\0'), ("'", '\'')].into_iter().find(|(mark, _)| self.eat(mark)) {
            return Some(meaning);
        }
        let (character, len) = read_escape(&self.text.as_bytes()[self.at - 1..])?;
        self.at += len - 1;
        Some(character)
    }
}

pub(crate) fn is_in_name(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

fn unclosed(start: usize, closer: &str) -> (usize, String) {
    (start, format!("this string is never closed: add `{closer}`"))
}
