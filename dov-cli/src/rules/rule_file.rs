//! dov's own file of rules. A rule is a name, a tab or spaces, and a pattern. `let name = pattern` defines a name.

use std::collections::HashSet;

use dov::{PatternError, PatternParser};

use super::mistake::{FileText, offset_of};
use super::table::{MOST_MISTAKES, Rule, Rules};
use crate::input::spans;

/// It goes on after a mistake, so that the mistakes are reported together.
pub fn read(file: &FileText, parser: &PatternParser) -> Rules {
    let mut reader = Reader {
        file,
        text: file.as_str(),
        parser: parser.clone(),
        rules: Rules::default(),
        broken_names: HashSet::new(),
        failure_count: 0,
    };
    let mut start = 0;
    while start < reader.text.len() && reader.failure_count < MOST_MISTAKES {
        let line = reader.line_at(start);
        start = 1 + if is_skipped(line) { start + line.len() } else { reader.read_entry(start) };
    }
    reader.rules
}

struct Reader<'t> {
    file: &'t FileText,
    text: &'t str,
    parser: PatternParser,
    rules: Rules,
    /// The names whose definitions have a mistake. A use of such a name is not reported as a second mistake.
    broken_names: HashSet<&'t str>,
    /// How many entries have failed, with a mistake of their own or without one.
    failure_count: usize,
}

impl<'t> Reader<'t> {
    /// The text from `start` to the end of its line.
    fn line_at(&self, start: usize) -> &'t str {
        self.text[start..].split('\n').next().unwrap_or_default()
    }

    /// Reads the rule or the definition whose line begins at `start`, and gives the end of its last line.
    fn read_entry(&mut self, start: usize) -> usize {
        let (text, line) = (self.text, self.line_at(start));
        let rule = name_and_pattern(line);
        // A name may have spaces before a tab, so `let a =<tab>1` is a rule.
        let is_rule = || {
            rule.as_ref()
                .is_some_and(|(name, offset)| name.contains('=') && self.parser.parse(&line[*offset..]).is_ok())
        };
        let failure = if let Some((name, offset)) = definition_in(line).filter(|_| !is_rule()) {
            match self.parser.define_entry(&text[start + offset..]) {
                Ok(rest) => return text.len() - rest.len(),
                Err(error) => {
                    let failure = self.note_error(start + offset, &error);
                    self.broken_names.insert(name);
                    failure
                }
            }
        } else if let Some((name, offset)) = rule.filter(|_| !is_wrapped(line)) {
            match self.parser.parse_entry(&text[start + offset..]) {
                Ok((pattern, rest)) => {
                    self.rules.rules.push(Rule::new(name, pattern, self.file.spot(start + offset)));
                    return text.len() - rest.len();
                }
                Err(error) => self.note_error(start + offset, &error),
            }
        } else if is_wrapped(line) {
            self.note(
                start,
                "no rule stands before this line; for a rule with this name, put the name in double quotes",
            )
        } else {
            self.note(start, "a rule is a name, a tab or spaces, and a pattern")
        };
        self.failure_count += 1;
        self.end_of_broken(failure, indentation(line))
    }

    /// Reports an `error` in the text that begins at `start`, and gives its offset.
    fn note_error(&mut self, start: usize, error: &PatternError) -> usize {
        let offset = start + offset_of(&self.text[start..], error);
        let rest = self.line_at(offset);
        if error.line() > 1
            && error.column() == 1
            && rest.starts_with(char::is_alphabetic)
            && name_and_pattern(rest).is_some()
        {
            let skipped = self.text[..offset].rsplit('\n').take_while(|line| is_skipped(line));
            let end = offset - skipped.map(|line| line.len() + 1).sum::<usize>();
            return self.note(
                end,
                "the next rule starts before this one is complete: close its brackets, or remove its last `&` or `|`",
            );
        }
        let is_use_of_broken =
            rest.split_once('!').is_some_and(|(name, _)| self.broken_names.contains(name.trim_end()));
        if is_use_of_broken { offset } else { self.note(offset, error.message()) }
    }

    fn note(&mut self, offset: usize, message: &str) -> usize {
        self.rules.mistakes.push(self.file.mistake(offset, message));
        offset
    }

    /// The end of an entry that fails at `offset`. Its brackets cannot be trusted, so it takes each line that does not
    /// look like a new entry.
    fn end_of_broken(&self, offset: usize, own_indentation: usize) -> usize {
        let is_part = |line: &&str| {
            is_skipped(line)
                || indentation(line) > own_indentation
                || line.trim_start().starts_with(['"', '&', '|', '{', '}', '[', ']', '(', ')'])
                || line.trim_end().ends_with([',', ']', '}', ')']) && name_and_pattern(line).is_none()
        };
        let later_lines = self.text[offset..].split('\n').skip(1).take_while(is_part);
        offset + self.line_at(offset).len() + later_lines.map(|line| line.len() + 1).sum::<usize>()
    }
}

/// Whether `text` is empty or a comment.
fn is_skipped(text: &str) -> bool {
    let text = text.trim_start();
    text.is_empty() || text.starts_with('#') || text.starts_with("//")
}

fn is_wrapped(line: &str) -> bool {
    matches!(line.split_whitespace().next(), Some("&" | "|"))
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The name of the rule on `line`, and the offset of its pattern.
fn name_and_pattern(line: &str) -> Option<(String, usize)> {
    let content = line.trim_start();
    let (name, pattern) = if content.starts_with('"') {
        let quoted = spans::next(content.as_bytes(), 0)?;
        let pattern = content[quoted.end..].strip_prefix(char::is_whitespace).filter(|pattern| !is_skipped(pattern))?;
        (spans::string(content.as_bytes(), quoted)?, pattern)
    } else {
        let is_rule = |(name, pattern): &(&str, &str)| !name.contains(['{', '[', '(', '"']) && !is_skipped(pattern);
        // Before a tab, a name may have spaces.
        let by_tab = content.split_once('\t').filter(is_rule);
        let (name, pattern) = by_tab.or_else(|| content.split_once(char::is_whitespace).filter(is_rule))?;
        (name.trim_end().to_owned(), pattern)
    };
    Some((name, line.len() - pattern.trim_start().len()))
}

/// The name that `line` defines, and the offset of that name.
fn definition_in(line: &str) -> Option<(&str, usize)> {
    let rest = line.trim_start().strip_prefix("let")?.strip_prefix(char::is_whitespace)?.trim_start();
    let (name, after) = rest.split_at(rest.find(|character: char| !character.is_alphanumeric() && character != '_')?);
    let after = after.trim_start();
    let after_parameters =
        after.strip_prefix('(').and_then(|list| list.split_once(')')).map_or(after, |(_, after)| after);
    (!name.is_empty() && after_parameters.trim_start().starts_with('=')).then_some((name, line.len() - rest.len()))
}
