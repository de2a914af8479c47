//! Why a value went where it did.

mod advice;
mod diagnose;
mod eventbridge;
mod listing;
mod trial;
mod walk;

use std::fmt;

use dov_base::{Kind, Run, in_words};
use dov_json::{Invalid, invalid};

pub(crate) use self::listing::{Listing, shown};
pub use self::trial::Verdict;
pub(crate) use self::trial::{Passed, Trial};
use crate::rule::Rule;

/// Which rule wins for a value or, if none does, where the nearest ones fail.
///
/// It names keys and kinds, but holds no string or number from the value. The wording is for people
/// and may change; programs should read [`Miss::pointer`] and [`Miss::found`].
///
/// ```
/// use dov::{Kind, Pattern, Registry, RuleOptions, json};
///
/// let mut rules = Registry::new();
/// let add = Pattern::parse(r#"{"method": "add", "params": [int, int]}"#)?;
/// rules.add_with(add, (), RuleOptions::new().name("add").place("src/rpc.rs", 12));
///
/// let why = rules.explain(&json!({"method": "add", "params": [1, "2"]}));
/// let nearest = &why.misses()[0];
/// assert_eq!((nearest.pointer(), nearest.found()), ("/params/1", Kind::String));
/// assert_eq!(nearest.to_string(), "add (src/rpc.rs:12): at /params/1, expected int, found a string");
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explanation {
    run: Run,
    winners: Vec<Rule>,
    undecided: Vec<Rule>,
    misses: Vec<Miss>,
    passed_over: Vec<Miss>,
}

/// Where one rule fails for a value.
#[derive(Clone, Debug)]
pub struct Miss {
    rule: Rule,
    pointer: String,
    expected: String,
    found: Kind,
    cause: Invalid,
    /// Advice on what to write, if the author of the rule seems to have meant something else.
    advice: Option<String>,
}

impl Explanation {
    /// The rule that wins. A default is not a rule: where it would run, this is `None`.
    ///
    /// Under `run = all` it is the first rule that runs. It may be a rule that the value does not fill,
    /// and then [`misses`](Self::misses) says why.
    #[must_use]
    pub fn winner(&self) -> Option<&Rule> {
        self.winners.first()
    }

    /// Every rule that runs, in order. Only under `run = all` and `run = until_some` can there be more than one. Under
    /// `until_some`, a rule runs only if those before it give `None`.
    #[must_use]
    pub fn winners(&self) -> &[Rule] {
        &self.winners
    }

    /// If no rule wins, up to five rules that come nearest to matching, the nearest first.
    ///
    /// A rule is nearer when more of its literals match, and literals near the root count most. So if a `"method"` is
    /// nearer to the root than any other literal, a rule with the right method comes first. If two rules are otherwise
    /// equally near, the rule with fewer missing keys comes first.
    ///
    /// If a rule wins, this is empty, unless the value does not fill the winner. Then it holds that one miss.
    #[must_use]
    pub fn misses(&self) -> &[Miss] {
        &self.misses
    }

    /// If a rule wins, up to five of the rules before it that nearly matched, the nearest first.
    ///
    /// A rule nearly matches if it fails at none of its literals, and the value seems to be meant for the rule. That is
    /// so if a literal matches, if the rule fails inside the value and no key is missing, or if only its `if` is false.
    /// This list shows the failed test that sent an event to a fallback. Under `run = all`, the rules after the winner
    /// count too.
    #[must_use]
    pub fn passed_over(&self) -> &[Miss] {
        &self.passed_over
    }

    /// The rules before the winner whose patterns match, but whose `if` `explain` cannot run. Such an `if` awaits, or
    /// reads `self` or a parameter that is not matched.
    #[must_use]
    pub fn undecided(&self) -> &[Rule] {
        &self.undecided
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verb, plural, between) = match self.run {
            Run::First => ("wins", "win", "otherwise "),
            Run::All => ("runs", "run", "besides, "),
            Run::UntilSome => ("runs", "run in turn until one gives a result", "besides, "),
        };
        for rule in &self.undecided {
            write!(f, "{rule} {verb} {}\n{between}", rule.options.condition.unwrap_or_default())?;
        }
        match &self.winners[..] {
            [] if self.misses.is_empty() => return f.write_str("no rule matches"),
            [] => return list("no rule matches; the nearest:", &self.misses, f),
            [only] => write!(f, "{only} {verb}")?,
            several => write!(f, "{} {plural}", in_words(several))?,
        }
        for miss in &self.misses {
            match self.run {
                Run::First => write!(f, ", but the value is invalid: {}", miss.cause.misfit)?,
                Run::All | Run::UntilSome => {
                    write!(f, ", but the value is invalid for {}: {}", miss.rule.label(), miss.cause.misfit)?
                }
            }
        }
        if self.passed_over.is_empty() { Ok(()) } else { list("; these nearly matched:", &self.passed_over, f) }
    }
}

fn list(heading: &str, misses: &[Miss], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.write_str(heading)?;
    misses.iter().try_for_each(|miss| write!(f, "\n  {miss}"))
}

impl Miss {
    fn of_invalid(rule: &Rule, Invalid { mut misfit, .. }: Invalid) -> Self {
        misfit.message = None;
        let cause = invalid(rule.name(), misfit);
        let pointer = cause.pointer().to_owned();
        Self {
            rule: rule.clone(),
            pointer,
            expected: cause.expected().to_owned(),
            found: cause.found(),
            cause,
            advice: None,
        }
    }

    /// The rule, with its name and place.
    #[must_use]
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// Where in the value it fails, as a JSON Pointer. The root is `""`.
    ///
    /// Several arguments count as an array. Under `json(..)` the pointer goes on into the string's content.
    #[must_use]
    pub fn pointer(&self) -> &str {
        &self.pointer
    }

    /// What the rule asks for there.
    #[must_use]
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// The kind of the value that was found there.
    #[must_use]
    pub fn found(&self) -> Kind {
        self.found
    }

    /// What to write instead, if the author of the rule seems to have meant something else. The wording may change.
    #[must_use]
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }

    /// The exact field at fault, as a dispatch would report it, but without any message from a type's own
    /// `Deserialize`.
    ///
    /// Where a value does not fit a type, [`pointer`](Self::pointer) leads to that value, and the cause leads on to
    /// the field inside it. For any other miss, the two say the same.
    #[must_use]
    pub fn cause(&self) -> &Invalid {
        &self.cause
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.cause.misfit)?;
        self.advice.iter().try_for_each(|advice| write!(f, "; {advice}"))
    }
}
