//! A file of rules. A rule is a name, a tab or spaces, and a pattern. `let name = pattern` defines a name.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use dov::{Pattern, PatternError, PatternParser, Registry, RuleOptions};

use super::encoding::Encoding;
use super::wrapping::Unfinished;

#[derive(Debug)]
pub struct RuleFile {
    pub path: String,
    pub rules: Vec<NamedRule>,
    pub mistakes: Vec<Mistake>,
}

#[derive(Debug)]
pub struct NamedRule {
    pub name: String,
    pub pattern: Pattern,
    /// Where the pattern starts.
    pub spot: Spot,
}

/// A character of a file, with the text of its line.
#[derive(Clone, Debug)]
pub struct Spot {
    pub line: u64,
    /// In characters, from 1.
    pub column: usize,
    pub text: Arc<str>,
    /// The same place in bytes of `text`. A line may be a whole file, so counting its characters again would be slow.
    pub offset: usize,
}

impl Spot {
    pub fn new(line: u64, column: usize, text: Arc<str>) -> Self {
        let offset = text.char_indices().nth(column.saturating_sub(1)).map_or(text.len(), |(offset, _)| offset);
        Self { line, column, text, offset }
    }
}

#[derive(Debug)]
pub struct Mistake {
    pub place: Place,
    pub message: String,
}

/// How exactly the place of a mistake is known.
#[derive(Debug)]
pub enum Place {
    File,
    Line(u64),
    Spot(Spot),
}

impl Mistake {
    /// 0 if it is about the whole file.
    pub fn line(&self) -> u64 {
        match &self.place {
            Place::File => 0,
            Place::Line(line) => *line,
            Place::Spot(spot) => spot.line,
        }
    }

    /// Such as `rules.txt:3:14: message`.
    pub fn headline(&self, path: &str) -> String {
        let message = &self.message;
        match &self.place {
            Place::File => format!("{path}: {message}"),
            Place::Line(line) => format!("{path}:{line}: {message}"),
            Place::Spot(Spot { line, column, .. }) => format!("{path}:{line}:{column}: {message}"),
        }
    }
}

impl RuleFile {
    pub fn empty(path: &str) -> Self {
        Self { path: path.to_owned(), rules: Vec::new(), mistakes: Vec::new() }
    }

    /// Reads every line, so that all mistakes are reported together. The lines of `text` end in LF.
    pub fn parse(path: &str, text: &[u8], encoding: Encoding, parser: &PatternParser) -> Self {
        let mut file = Self::empty(path);
        let mut lines: Vec<&str> = Vec::new();
        for (number, line) in (1..).zip(text.split(|byte| *byte == b'\n')) {
            let line = str::from_utf8(line).unwrap_or_else(|_| {
                let name = if encoding == Encoding::Utf8 { "UTF-8" } else { "valid UTF-16" };
                file.mistakes.push(Mistake { place: Place::Line(number), message: format!("this line is not {name}") });
                ""
            });
            lines.push(if line.trim_ascii().is_empty() || line.trim_start().starts_with('#') { "" } else { line });
        }
        let mut reader =
            Reader { lines: &lines, file, parser: parser.clone(), skipped: 0..0, broken_names: HashSet::new() };
        let mut next = 0;
        while next < lines.len() {
            next = if lines[next].is_empty() { next + 1 } else { reader.read_entry(next) };
        }
        let mut file = reader.file;
        if file.rules.is_empty() && file.mistakes.is_empty() {
            file.mistakes.push(Mistake { place: Place::File, message: "there are no rules in it".to_owned() });
        }
        file.mistakes.sort_by_key(Mistake::line);
        file
    }

    /// The item of each rule is its index in `rules`.
    pub fn registry(&self) -> Registry<usize> {
        let mut registry = Registry::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let line = u32::try_from(rule.spot.line).unwrap_or(u32::MAX);
            let options = RuleOptions::new().name(rule.name.clone()).place(self.path.clone(), line);
            registry.add_with(rule.pattern.clone(), index, options);
        }
        registry
    }
}

struct Reader<'t> {
    /// The lines of the file. Each comment line has been replaced by an empty line.
    lines: &'t [&'t str],
    file: RuleFile,
    parser: PatternParser,
    /// The latest run of lines that an entry may skip. Each `//` line in it is an entry too, and reuses the run.
    skipped: Range<usize>,
    /// The names whose definitions have a mistake. A use of such a name is not reported as a second mistake.
    broken_names: HashSet<&'t str>,
}

impl<'t> Reader<'t> {
    /// Reads the rule or the definition that starts on the line with index `first`, and gives the index after it.
    fn read_entry(&mut self, first: usize) -> usize {
        let line = self.lines[first];
        // A name may have spaces before a tab, so `let a =<tab>1` is a rule.
        let definition = definition_in(line).filter(|_| !self.is_rule(line));
        let Some((name, start)) = definition.or_else(|| name_and_pattern(line)) else {
            self.note(first, 1, "a rule is a name, a tab or spaces, and a pattern");
            return first + 1;
        };
        let columns_before = line[..start].chars().count();
        // After a bracket that is never closed, every later line seems to belong to the entry. So a long entry is read
        // in parts that double, and the time is linear even if every line has that mistake.
        let (mut end, mut is_whole) = self.end_of(first, &line[start..], first + 8);
        let error = loop {
            let text = [&[&line[start..]], &self.lines[first + 1..end]].concat().join("\n");
            let read = if definition.is_some() {
                self.define(text.trim_end())
            } else {
                self.add(name, text.trim_end(), first, columns_before)
            };
            let Err(error) = read else { return end };
            // If a bracket was never closed, the entry has swallowed the next rule. Then try again without that rule,
            // so that the error points into this entry.
            let at = first + error.line().saturating_sub(1);
            let is_in_next_rule = at > first
                && error.column() <= 1
                && name_and_pattern(self.lines[at]).is_some_and(|(next, _)| next.starts_with(char::is_alphabetic));
            (end, is_whole) = match (is_in_next_rule, is_whole) {
                (true, _) => (at, true),
                (false, false) => self.end_of(first, &line[start..], end + (end - first)),
                (false, true) => break error,
            };
        };
        let is_caused_by_another =
            error.message().strip_prefix("no pattern is called `").and_then(|rest| rest.split('`').next());
        if !is_caused_by_another.is_some_and(|used| self.broken_names.contains(used)) {
            let column = error.column() + if error.line() > 1 { 0 } else { columns_before };
            let advice = if name.starts_with("//") { "; a comment line starts with `#`" } else { "" };
            self.note(first + error.line().saturating_sub(1), column, &format!("{}{advice}", error.message()));
        }
        self.broken_names.extend(definition.map(|(name, _)| name));
        end
    }

    /// The index after the last line of an entry, and `true`. If the entry is still unfinished at `limit`, it gives the
    /// index that it has reached, and `false`. `text` is the first line, without the name of a rule.
    fn end_of(&mut self, first: usize, text: &str, limit: usize) -> (usize, bool) {
        let mut unfinished = Unfinished::default();
        unfinished.read(text);
        let mut end = first + 1;
        while end < limit || !unfinished.needs_more() {
            let next = self.after_skipped(end);
            let Some(line) = self.lines.get(next) else { return (end, true) };
            let is_wrapped = line.starts_with(char::is_whitespace) && line.trim_start().starts_with(['&', '|']);
            if !is_wrapped && !unfinished.needs_more() {
                return (end, true);
            }
            unfinished.read(line);
            end = next + 1;
        }
        (end, false)
    }

    /// The index of the first line from `start` on that is not empty and not a comment.
    fn after_skipped(&mut self, start: usize) -> usize {
        // A `//` line is a rule too, if the rest of it is a pattern.
        let is_skipped = |line: &&&str| line.is_empty() || (line.trim_start().starts_with("//") && !self.is_rule(line));
        if !self.skipped.contains(&start) {
            self.skipped = start..start + self.lines[start..].iter().take_while(is_skipped).count();
        }
        self.skipped.end
    }

    fn is_rule(&self, line: &str) -> bool {
        name_and_pattern(line).is_some_and(|(_, start)| self.parser.parse(&line[start..]).is_ok())
    }

    fn add(&mut self, name: &str, text: &str, index: usize, columns_before: usize) -> Result<(), PatternError> {
        let pattern = self.parser.parse(text)?;
        self.file.rules.push(NamedRule { name: name.to_owned(), pattern, spot: self.spot(index, columns_before + 1) });
        Ok(())
    }

    fn define(&mut self, text: &str) -> Result<(), PatternError> {
        self.parser = self.parser.clone().define(text)?;
        Ok(())
    }

    fn spot(&self, index: usize, column: usize) -> Spot {
        Spot::new(index as u64 + 1, column, self.lines[index].into())
    }

    fn note(&mut self, index: usize, column: usize, message: &str) {
        self.file.mistakes.push(Mistake { place: Place::Spot(self.spot(index, column)), message: message.to_owned() });
    }
}

/// The name of the rule on `line`, and the offset of its pattern.
fn name_and_pattern(line: &str) -> Option<(&str, usize)> {
    let is_name = |(name, _): &(&str, &str)| !name.contains(['{', '[', '(', '"']);
    // Before a tab, a name may have spaces.
    let (name, pattern) = line
        .trim()
        .split_once('\t')
        .filter(is_name)
        .or_else(|| line.trim().split_once(char::is_whitespace).filter(is_name))?;
    Some((name.trim_end(), line.trim_end().len() - pattern.trim_start().len()))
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
