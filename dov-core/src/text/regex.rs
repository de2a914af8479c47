//! Regular expressions, which need the feature `regex`.

#[cfg(feature = "regex")]
use regex_syntax::hir::literal::Extractor;
#[cfg(feature = "regex")]
use regex_syntax::hir::{Hir, HirKind, Look};

use super::Required;
#[cfg(feature = "regex")]
use super::straight::Straight;

/// A compiled regular expression.
#[cfg(feature = "regex")]
#[derive(Clone, Debug)]
pub struct Regex {
    compiled: Box<regex::Regex>,
    straight: Option<Straight>,
}

#[cfg(feature = "regex")]
impl Regex {
    pub(super) fn new(source: &str) -> Result<Self, String> {
        let compiled = regex::Regex::new(source).map(Box::new).map_err(|error| {
            // The last line is the cause; those above it redraw the source.
            let report = error.to_string();
            let cause = report.lines().last().unwrap_or_default();
            format!("this regex is not valid: {}", cause.trim_start_matches("error: "))
        })?;
        Ok(Self { compiled, straight: regex_syntax::parse(source).ok().and_then(|root| Straight::of(&root)) })
    }

    pub(super) fn is_match(&self, text: &str) -> bool {
        match &self.straight {
            Some(straight) if text.is_ascii() => straight.is_match(text.as_bytes()),
            _ => self.compiled.is_match(text),
        }
    }

    pub(super) fn required(&self) -> Required {
        let Ok(root) = regex_syntax::parse(self.compiled.as_str()) else { return Required::default() };
        let mut runs = Runs { texts: vec![String::new()], is_at_start: false, is_at_end: false, groups: Vec::new() };
        runs.read(&root);
        let mut required = Required::from_runs(runs.texts, runs.is_at_start, runs.is_at_end);
        let choices = runs.groups.into_iter().chain([&root]).filter_map(possible_starts);
        let choice = choices.max_by_key(|starts| starts.iter().map(String::len).min());
        required.one_of = choice.filter(|starts| starts.len() > 1).unwrap_or_default();
        required
    }
}

/// The literal text that every match has, in order, with a new run after each part that is not literal.
#[cfg(feature = "regex")]
struct Runs<'a> {
    texts: Vec<String>,
    is_at_start: bool,
    is_at_end: bool,
    /// The alternations that every match passes.
    groups: Vec<&'a Hir>,
}

#[cfg(feature = "regex")]
impl<'a> Runs<'a> {
    fn read(&mut self, part: &'a Hir) {
        match part.kind() {
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.read(part)),
            HirKind::Capture(group) => self.read(&group.sub),
            HirKind::Look(Look::Start) => self.is_at_start |= self.texts == [""],
            HirKind::Look(Look::End) => self.is_at_end = true,
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => match (self.texts.last_mut(), str::from_utf8(&literal.0)) {
                (Some(run), Ok(text)) if !self.is_at_end => run.push_str(text),
                _ => self.interrupt(),
            },
            HirKind::Repetition(repeated) if repeated.min > 0 => {
                self.interrupt();
                self.read(&repeated.sub);
                self.interrupt();
            }
            HirKind::Alternation(_) => {
                self.groups.push(part);
                self.interrupt();
            }
            HirKind::Class(_) | HirKind::Repetition(_) => self.interrupt(),
        }
    }

    fn interrupt(&mut self) {
        self.texts.push(String::new());
        self.is_at_end = false;
    }
}

/// A few texts, one of which starts every match of `part`.
#[cfg(feature = "regex")]
fn possible_starts(part: &Hir) -> Option<Vec<String>> {
    const MOST: usize = 64;
    // Shorter ones are in most strings, and tell little.
    const SHORTEST: usize = 2;
    let starts = Extractor::new().limit_total(MOST).extract(part);
    // The extractor may cut a long literal inside a character.
    let whole_characters = |bytes: &[u8]| Some(bytes.utf8_chunks().next()?.valid().to_owned());
    let each = starts.literals()?.iter().map(|start| whole_characters(start.as_bytes()));
    each.map(|start| start.filter(|start| start.len() >= SHORTEST)).collect()
}

/// Without the `regex` feature there is none.
#[cfg(not(feature = "regex"))]
#[derive(Clone, Debug)]
pub enum Regex {}

#[cfg(not(feature = "regex"))]
impl Regex {
    pub(super) fn new(_source: &str) -> Result<Self, String> {
        Err(r#"`regex` needs dov's feature of that name: add `features = ["regex"]` in Cargo.toml"#.to_owned())
    }

    pub(super) fn is_match(&self, _text: &str) -> bool {
        match *self {}
    }

    pub(super) fn required(&self) -> Required {
        match *self {}
    }
}
