//! What to write, where the author of a pattern seems to have meant something else.

use dov_base::{Kind, Quoted, Reading, Step, shortened};
use dov_json::{Segment, View};
use dov_pattern::{Among, Op, Phrasing, Term, Test};

use super::walk::{Expectation, Walk};
use crate::matching::Evaluator;

impl<'w> Walk<'w> {
    /// As `fail_at`, with advice if `view` is a string that `term` was not written for.
    #[inline(never)]
    pub(super) fn fail_for_value<'a>(&mut self, evaluator: Evaluator<'_, 'a>, term: &Term, view: View<'a>) {
        let is_reported = self.would_report(Expectation::Value(Phrasing::of(term)), self.depth);
        self.fail_at(term, view);
        let Some(text) = view.as_str() else { return };
        // A test of the type, such as `int`, is usually meant to refuse a number in quotes.
        let tests_values = matches!(term.op, Op::Test(Test::Number(_) | Test::Range(_)) | Op::Or(_));
        if matches!(term.op, Op::Some(Among::Elements, _)) {
            self.advise(
                r#"`contains` searches an array; for a part of a string, write `substring("..")`"#,
                is_reported,
            );
        } else if tests_values && text.len() <= 32 && holds_passing_number(evaluator, term, view) {
            self.advise("the number is in quotes; to read it, write `json(..)` around this test", is_reported);
        }
    }

    /// Adds `advice` to the latest failure. `is_reported` says whether that is the one that the walk keeps.
    pub(super) fn advise(&mut self, advice: &str, is_reported: bool) {
        self.remark(|| Some(advice.to_owned()));
        if let Some(failure) = self.failure.as_mut().filter(|_| is_reported) {
            failure.advice = Some(advice.to_owned());
        }
    }

    /// Adds advice for a `key` that `object` lacks. The pattern may have `"a.b"` where the object has the path
    /// `"a"."b"`, or the other way round. Otherwise it suggests a similar key. `inner` is the pattern under the key.
    #[inline(never)]
    pub(super) fn suggest_for_missing(&mut self, key: &'w str, inner: &Term, object: View<'_>) {
        let advice = if key.contains('.') && key.split('.').fold(object, View::get).is_present() {
            let keys: Vec<String> = shortened(key, 80).split('.').map(|key| Quoted(key).to_string()).collect();
            format!("for nested keys, write the path {}", keys.join("."))
        } else if let Some(dotted) = dotted_key(key, inner, object) {
            format!("the key has a dot in it, so write it as one string: {}", Quoted(&shortened(&dotted, 80)))
        } else {
            return self.suggest_key(key, object);
        };
        let last = self.failure.as_ref().and_then(|failure| failure.pointer.last());
        self.advise(&advice, matches!(last, Some(Segment::Key(own)) if std::ptr::eq(*own, key)));
    }
}

fn holds_passing_number<'a>(evaluator: Evaluator<'_, 'a>, term: &Term, string: View<'a>) -> bool {
    let content = string.read(Reading::Json, evaluator.context);
    matches!(content.kind(), Kind::Int | Kind::Float) && evaluator.matches(term, content)
}

/// A key of `object` that is `path` and the first keys inside `term`, joined by dots.
fn dotted_key(path: &str, mut term: &Term, object: View<'_>) -> Option<String> {
    const MOST_DOTS: usize = 4;
    let mut path = shortened(path, 80);
    for _ in 0..MOST_DOTS {
        let Op::Parts(parts) = &term.op else { return None };
        let part = parts.each.first()?;
        let Step::Key(key) = &part.step else { return None };
        (path, term) = (format!("{path}.{}", shortened(key, 80)), &part.term);
        if object.get(&path).is_present() {
            return Some(path);
        }
    }
    None
}
