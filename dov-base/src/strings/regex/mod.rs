//! Regular expressions. All equal regexes of a process share one compiled form.

mod alphabet;
mod literals;
mod sample;

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, Weak};

use regex_automata::meta;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use self::alphabet::Alphabet;
use super::{Piece, RequiredText};
use crate::support::{Allowance, HashMap};

/// The limit of the regex crate on a compiled program.
const MOST_PROGRAM_BYTES: usize = 10 << 20;

/// Under a tight memory limit, the lazy DFA's cache may use this many bytes plus half the size of the program.
const LEAST_CACHE_BYTES: usize = 4 << 10;

/// The memory that the engine uses for every regex, but does not report in `memory_usage`.
const UNCOUNTED_BYTES: usize = 6 << 10;

/// Checking a sample can cost its length times the program's size in bytes. This is the limit for that product.
const MOST_SAMPLE_COST: usize = 1 << 29;

#[derive(Clone, Debug)]
pub struct Regex(Arc<Compiled>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct RegexKey {
    source: Arc<str>,
    /// Whether it was compiled under a tight memory limit, and so has a small cache.
    is_tight: bool,
}

#[derive(Debug)]
struct Compiled {
    key: RegexKey,
    program: meta::Regex,
    alphabet: Option<Alphabet>,
    required: RequiredText,
}

fn compiled_regexes() -> MutexGuard<'static, HashMap<RegexKey, Weak<Compiled>>> {
    static ALL: LazyLock<Mutex<HashMap<RegexKey, Weak<Compiled>>>> = LazyLock::new(Mutex::default);
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Compiled {
    fn drop(&mut self) {
        let mut all = compiled_regexes();
        // Another thread may have compiled it again already.
        if all.get(&self.key).is_some_and(|known| known.strong_count() == 0) {
            all.remove(&self.key);
        }
        if all.len() < all.capacity() / 8 {
            all.shrink_to_fit();
        }
    }
}

impl Regex {
    pub(super) fn new(source: &str, allowance: &Allowance) -> Result<Self, String> {
        if bytes_to_parse(source) > allowance.bytes_left() {
            return Err(allowance.refusal());
        }
        let key = RegexKey { source: source.into(), is_tight: allowance.is_tight() };
        let known = compiled_regexes().get(&key).and_then(Weak::upgrade);
        let compiled = match known {
            Some(known) => known,
            None => {
                let compiled = Arc::new(Compiled::new(key.clone(), allowance)?);
                compiled_regexes().insert(key, Arc::downgrade(&compiled));
                compiled
            }
        };
        // A shared regex is charged in full, so that a refusal does not depend on other patterns.
        allowance.spend(compiled.most_bytes())?;
        Ok(Self(compiled))
    }

    pub(super) fn is_match(&self, text: &str) -> bool {
        match &self.0.alphabet {
            Some(alphabet) if !text.is_ascii() => self.0.program.is_match(&alphabet.translate(text)),
            _ => self.0.program.is_match(text),
        }
    }

    pub(super) fn required(&self) -> RequiredText {
        self.0.required.clone()
    }

    /// A glob whose strings are likely to match this regex. Each `variant` makes different choices, for example among
    /// alternatives. The glob is empty if checking it against the regex would cost too much.
    pub fn sample(&self, variant: usize) -> Vec<Piece> {
        let is_cheap = |glob: &Vec<Piece>| glob.len().saturating_mul(self.0.program.memory_usage()) <= MOST_SAMPLE_COST;
        let root = regex_syntax::parse(&self.0.key.source).ok();
        root.map(|root| sample::pieces_of(&root, variant)).filter(is_cheap).unwrap_or_default()
    }
}

impl Compiled {
    fn new(key: RegexKey, allowance: &Allowance) -> Result<Self, String> {
        let root = regex_syntax::parse(&key.source).map_err(|error| invalid(&error.to_string()))?;
        let reduced = Alphabet::of(&root).and_then(|alphabet| {
            let program = program(&alphabet.reduce(&root), allowance).ok()?;
            Some((program, Some(alphabet)))
        });
        // A reduced class can need a few more states. So if the reduced regex fails to compile, try the original.
        let (program, alphabet) = reduced.map_or_else(|| program(&root, allowance).map(|plain| (plain, None)), Ok)?;
        Ok(Self { key, program, alphabet, required: literals::required(&root) })
    }

    /// The most memory that this regex uses, with the working memory of one thread. Only a small cache is counted. The
    /// usual cache seldom fills, and its capacity would let a pattern have only a few dozen regexes.
    fn most_bytes(&self) -> usize {
        let cache_bytes = if self.key.is_tight { self.program.get_config().get_hybrid_cache_capacity() } else { 0 };
        let alphabet_bytes = self.alphabet.as_ref().map_or(0, Alphabet::bytes);
        UNCOUNTED_BYTES + 3 * self.program.memory_usage() + 2 * cache_bytes + alphabet_bytes + self.required.bytes()
    }
}

fn program(root: &Hir, allowance: &Allowance) -> Result<meta::Regex, String> {
    let most_bytes = MOST_PROGRAM_BYTES.min(allowance.bytes_left());
    let config = meta::Config::new().which_captures(WhichCaptures::Implicit).nfa_size_limit(Some(most_bytes));
    let build = |config: meta::Config| {
        meta::Builder::new().configure(config).build_from_hir(root).map_err(|error| match error.size_limit() {
            Some(MOST_PROGRAM_BYTES) => {
                invalid(&format!("Compiled regex exceeds size limit of {MOST_PROGRAM_BYTES} bytes."))
            }
            Some(_) => allowance.refusal(),
            None => invalid(&error.to_string()),
        })
    };
    if !allowance.is_tight() {
        return build(config);
    }
    // Turn off the engines whose working memory no setting can bound. The prefilter is not needed, because the tree
    // already looks for the literal text.
    let config = config.auto_prefilter(false).backtrack(false).onepass(false).dfa(false);
    let program_bytes = build(config.clone())?.memory_usage();
    build(config.hybrid_cache_capacity(LEAST_CACHE_BYTES + program_bytes / 2))
}

/// A copy of `part` without its groups, in which each class is replaced by what `replace` gives for it.
fn with_classes(part: &Hir, replace: &mut dyn FnMut(&ClassUnicode) -> Hir) -> Hir {
    let mut each = |parts: &[Hir]| parts.iter().map(|part| with_classes(part, replace)).collect();
    match part.kind() {
        HirKind::Class(Class::Unicode(class)) => replace(class),
        HirKind::Repetition(repeated) => {
            Hir::repetition(Repetition { sub: Box::new(with_classes(&repeated.sub, replace)), ..*repeated })
        }
        HirKind::Capture(group) => with_classes(&group.sub, replace),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(Class::Bytes(_)) | HirKind::Look(_) => part.clone(),
    }
}

/// Keeps only the last line of the error `report`, which gives the cause. The earlier lines repeat the regex.
fn invalid(report: &str) -> String {
    let cause = report.lines().last().unwrap_or_default();
    format!("this regex is not valid: {}", cause.trim_start_matches("error: "))
}

/// About a quarter of the peak memory that the syntax tree of `source` may need. A class such as `\w` counts extra,
/// because it expands to a long list of ranges.
fn bytes_to_parse(source: &str) -> usize {
    let is_class = |pair: &&[u8]| matches!(pair, [b'\\', b'w' | b'W' | b'p' | b'P']);
    64 * source.len() + 2048 * source.as_bytes().windows(2).filter(is_class).count()
}
