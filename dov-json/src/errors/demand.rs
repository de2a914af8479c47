//! Finds out why a value is invalid, when generated code knows only that it failed.
//!
//! A macro writes what each rule demands as a constant, with the words for each place. The search follows a demand and
//! the value together, and reports the first failure. The macro puts literals first, so that a wrong tag is found
//! before the keys that depend on it.

use std::borrow::Cow;
use std::cmp::Reverse;

use dov_base::{Contrast, Elements, Kinds, NumberKey, Position, Presence, Reading};

use super::{Invalid, Misfit, invalid};
use crate::read::{Noted, Site};
use crate::view::{Context, Segment, View};

/// What a pattern asks at one place: in words, how a value can differ from that, and as a test.
#[derive(Clone, Copy)]
pub struct Demand<'d>(pub &'d str, pub Contrast, pub Asks<'d>);

/// A test as native code. It gets the root, from which wildcards take their values, and then the value to test.
type Code<'d> = &'d dyn for<'a> Fn(View<'a>, View<'a>, &'a Context, Site<'_>) -> bool;

#[derive(Clone, Copy)]
pub enum Asks<'d> {
    Kinds(Kinds),
    String(&'d str),
    /// A number of these kinds, from the first key to the last.
    Numbers(Kinds, NumberKey, NumberKey),
    Code(Code<'d>),
    /// Whether it is `exact`, and its fields. A field has the first of its keys that is there.
    Object(bool, &'d [(&'d [&'d str], Presence, Demand<'d>)]),
    /// The least length, the greatest, and some of the elements.
    Array(usize, Option<usize>, &'d [(Position, Presence, Demand<'d>)]),
    Each(Elements, &'d Demand<'d>),
    /// A demand for each key, and one for each value.
    Entries(Elements, &'d [Demand<'d>; 2]),
    Read(Reading, &'d Demand<'d>),
    /// A test of an EventBridge field on its object. If it fails, the cause is sought under the key.
    Field(Code<'d>, &'d str, Option<&'d Demand<'d>>),
    All(&'d [Demand<'d>]),
    Any(&'d [Demand<'d>]),
    /// The rule's `if`, which has refused the value if all before it holds.
    Condition,
}

/// Why `view` does not meet `demand`. `rule` is the name of the rule that was chosen for it.
#[cold]
pub fn unfilled(rule: Option<&str>, demand: &Demand<'_>, view: View<'_>, context: &Context) -> Invalid {
    invalid(rule, nearest_misfit(std::slice::from_ref(demand), view, context))
}

/// Why none of the `variants` of a derived type was chosen for `view`.
#[cold]
pub fn unmatched(variants: &[Demand<'_>], view: View<'_>) -> Invalid {
    invalid(None, nearest_misfit(variants, view, &Context::default()))
}

/// The misfit of the first rule that gets furthest, joined with those of the rules that fail beside it.
fn nearest_misfit(rules: &[Demand<'_>], root: View<'_>, context: &Context) -> Box<Misfit> {
    let failure_of = |rule| Search { root, context, progress: Progress::default() }.meet(rule, root).err();
    if let [only] = rules
        && let Some(failure) = failure_of(only)
    {
        return failure.misfit;
    }
    let failures: Vec<Shortfall> = rules.iter().filter_map(failure_of).collect();
    // Every rule fails, unless a guard gave different answers for the same value.
    let Some(nearest) = failures.iter().min_by_key(|failure| Reverse(failure.progress)) else {
        return Box::new(Misfit::of_kind("a match", root));
    };
    let is_beside = |other: &&Shortfall| {
        // Two wrong literals are probably tags. The literals after a tag depend on it, so they do not count.
        let are_tags = other.literals_before_tag.is_some() && other.literals_before_tag == nearest.literals_before_tag;
        let is_alike = (are_tags || other.progress.literals == nearest.progress.literals)
            && other.misfit.pointer == nearest.misfit.pointer;
        is_alike && other.is_of_value && nearest.is_of_value
    };
    let choices = failures.iter().filter(is_beside).map(|failure| Misfit::clone(&failure.misfit));
    Misfit::of_choices(choices).map_or_else(|| nearest.misfit.clone(), Box::new)
}

/// How far a search got. The fields are in the order in which they count.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Progress {
    literals: u32,
    has_met_all: bool,
    other_tests: u32,
    depth: u32,
}

struct Shortfall {
    misfit: Box<Misfit>,
    progress: Progress,
    /// Whether the value at the pointer is wrong as a whole, so that other demands for it can be named as choices.
    is_of_value: bool,
    /// If it is a literal that fails, how many have passed before it.
    literals_before_tag: Option<u32>,
}

struct Search<'a> {
    root: View<'a>,
    context: &'a Context,
    progress: Progress,
}

type Met = Result<(), Shortfall>;

impl<'a> Search<'a> {
    fn meet(&mut self, demand: &Demand<'_>, view: View<'a>) -> Met {
        match demand.2 {
            Asks::Kinds(kinds) => self.test(view.is(kinds), demand, view),
            Asks::String(text) => self.test(view.is_string(text), demand, view),
            Asks::Numbers(kinds, first, last) => {
                self.test(view.is(kinds) && view.is_between(first, last), demand, view)
            }
            Asks::Code(code) => self.code(code, demand, view),
            Asks::Object(is_exact, fields) if view.is_object() => self.object(is_exact, fields, view),
            Asks::Array(least, most, items) if view.has_len_between(least, most) => {
                let mut tested = items.iter().filter(|(position, presence, _)| !presence.excuses(view.at(*position)));
                tested.try_for_each(|(position, _, item)| {
                    self.below(Segment::Index(view.index_of(*position)), item, view.at(*position))
                })
            }
            Asks::Each(elements, inner) if let Some(each) = view.sampled_elements(elements) => {
                each.enumerate().try_for_each(|(index, element)| self.member(Segment::Index(index), inner, element))
            }
            Asks::Entries(elements, pair) if view.is_object() => self.entries(elements, pair, view),
            Asks::Read(reading, inner) if view.read(reading, self.context).is_present() => {
                self.meet(inner, view.read(reading, self.context))
            }
            Asks::Field(code, key, inner) if view.is_object() => self.field(code, key, inner, demand, view),
            Asks::Field(..) => Err(self.shortfall("an object", Contrast::Kind, view)),
            Asks::Object(..) | Asks::Array(..) | Asks::Each(..) | Asks::Entries(..) | Asks::Read(..) => {
                self.test(false, demand, view)
            }
            Asks::All(sides) => sides.iter().try_for_each(|side| self.meet(side, view)),
            Asks::Any(alternatives) => self.any(alternatives, demand, view),
            Asks::Condition => {
                self.progress.has_met_all = true;
                Err(self.special(demand.0.to_owned(), view, "one that does not".into()))
            }
        }
    }

    fn test(&mut self, passes: bool, &Demand(words, contrast, _): &Demand<'_>, view: View<'_>) -> Met {
        let Progress { literals, other_tests, .. } = &mut self.progress;
        *if matches!(contrast, Contrast::Literal(_)) { literals } else { other_tests } += u32::from(passes);
        if passes { Ok(()) } else { Err(self.shortfall(words, contrast, view)) }
    }

    fn shortfall(&self, words: &str, contrast: Contrast, view: View<'_>) -> Shortfall {
        let found = contrast.in_words(view.kind(), view.array_len());
        let literals_before_tag = matches!(contrast, Contrast::Literal(_)).then_some(self.progress.literals);
        Shortfall { is_of_value: true, literals_before_tag, ..self.special(words.to_owned(), view, found) }
    }

    fn special(&self, expected: String, view: View<'_>, found: Cow<'static, str>) -> Shortfall {
        let misfit = Box::new(Misfit::new(String::new(), expected, view.kind(), found));
        Shortfall { misfit, progress: self.progress, is_of_value: false, literals_before_tag: None }
    }

    fn below(&mut self, segment: Segment<'_>, demand: &Demand<'_>, view: View<'a>) -> Met {
        self.meet(demand, view).map_err(|failure| failure.below(segment))
    }

    fn code(&mut self, code: Code<'_>, demand: &Demand<'_>, view: View<'a>) -> Met {
        let noted = Noted::default();
        let Err(mut failure) = self.test(code(self.root, view, self.context, noted.site()), demand, view) else {
            return Ok(());
        };
        if let Some(of_type) = noted.take() {
            failure.is_of_value = !of_type.is_inside();
            failure.misfit = Box::new(Misfit { message: None, ..*of_type });
        }
        Err(failure)
    }

    fn object(&mut self, is_exact: bool, fields: &[(&[&str], Presence, Demand<'_>)], view: View<'a>) -> Met {
        let mut met = Ok(());
        for (keys, presence, field) in fields {
            let key = view.first_key(keys);
            let found = view.get(key);
            match &mut met {
                _ if presence.excuses(found) => {}
                Ok(()) => met = self.below(Segment::Key(key), field, found),
                Err(failure) if matches!(field.1, Contrast::Literal(_)) => {
                    failure.progress.literals += u32::from(self.meet(field, found).is_ok())
                }
                Err(_) => break,
            }
        }
        met?;
        let named = fields.iter().flat_map(|(keys, ..)| keys.iter().copied());
        if !(is_exact || self.context.is_strict()) || view.has_only_keys(named) {
            return Ok(());
        }
        let is_named = |key: &str| fields.iter().any(|(keys, ..)| keys.contains(&key));
        let Some((key, value)) = view.sorted_entries().into_iter().flatten().find(|(key, _)| !is_named(key)) else {
            return Ok(());
        };
        Err(self.special("no such key".to_owned(), value, value.kind().in_words().into()).below(Segment::Key(key)))
    }

    /// What the members of a collection pass is not counted, or a long one would outweigh the literals around it.
    fn member(&self, segment: Segment<'_>, demand: &Demand<'_>, view: View<'a>) -> Met {
        Self { ..*self }.below(segment, demand, view)
    }

    fn entries(&self, elements: Elements, [keys, values]: &[Demand<'_>; 2], view: View<'a>) -> Met {
        for (key, value) in view.sorted_entries().into_iter().flatten().take(elements.limit()) {
            if self.member(Segment::Key(key), keys, View::of_str(key)).is_err() {
                let expected = format!("a key that matches {}", keys.0);
                return Err(self.special(expected, value, "another key".into()).below(Segment::Key(key)));
            }
            self.member(Segment::Key(key), values, value)?;
        }
        Ok(())
    }

    fn field(
        &mut self,
        code: Code<'_>,
        key: &str,
        inner: Option<&Demand<'_>>,
        demand: &Demand<'_>,
        object: View<'a>,
    ) -> Met {
        let (passes, found) = (code(self.root, object, self.context, Site::QUIET), object.get(key));
        // In an array, every element fails, so the first is reported. A dotted key can also decide a field.
        // Then `inner` holds, and the field is reported as a whole.
        if let Some(inner) = inner.filter(|_| !passes) {
            let met = if found.is_array() {
                self.member(Segment::Index(0), inner, found.at(Position::FromStart(0)))
            } else {
                self.meet(inner, found)
            };
            met.map_err(|failure| failure.below(Segment::Key(key)))?;
        }
        self.test(passes, demand, found).map_err(|failure| failure.below(Segment::Key(key)))
    }

    /// Reports the alternative that gets furthest. If none gets inside the value, it reports the whole choice.
    fn any(&mut self, alternatives: &[Demand<'_>], demand: &Demand<'_>, view: View<'a>) -> Met {
        let mut inside = Vec::new();
        for alternative in alternatives {
            let mut search = Self { ..*self };
            let Err(failure) = search.meet(alternative, view) else {
                self.progress = search.progress;
                return Ok(());
            };
            inside.extend(failure.misfit.is_inside().then_some(failure));
        }
        let nearest = inside.into_iter().min_by_key(|failure| Reverse(failure.progress));
        nearest.map_or_else(|| self.test(false, demand, view), Err)
    }
}

impl Shortfall {
    fn below(mut self, segment: Segment<'_>) -> Self {
        segment.prepend_to(&mut self.misfit.pointer);
        self.progress.depth += 1;
        self
    }
}
