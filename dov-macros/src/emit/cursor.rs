//! The expression for the view at a place in the value.
//!
//! In a match or a method each path has a slot, so that a key is looked up once however many branches,
//! checks and captures read it. An argument with many wanted keys has them all found in one pass.

use dov_base::{HashMap, Key, Position, Reading, Step, sorting};
use dov_pattern::{Op, Term, lower_for_code};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::{Emitter, position, variant, view_ident};
use crate::input::tokens::mention;
use crate::rule::MacroRule;

/// With at least this many wanted keys, one pass over an object is faster than a search for each key.
const KEYS_WORTH_A_PASS: usize = 12;

/// Where a `&Value` of a view comes from.
#[derive(Clone)]
pub(crate) enum Origin {
    Document,
    /// The `Value` has to be built, and lives only as long as the dispatch.
    Built,
    /// A slice of an array. The slice has to be built as a `Value`, but its elements are in the document.
    Slice,
    /// The type of the argument decides. This variable carries the origin that the compiler has chosen.
    Argument(proc_macro2::Ident),
}

#[derive(Clone)]
pub(super) struct ViewCode {
    view: TokenStream,
    /// The steps from the root to this view. `None` inside a loop.
    path: Option<Vec<Step>>,
    origin: Origin,
    /// The `Segment`s that lead to this view. They are used only to report a misfit.
    pub(super) trail: Vec<TokenStream>,
    /// For a slice of an array: the whole array, and how many elements the slice leaves out at the start and the end.
    pub(super) whole: Option<(TokenStream, usize, usize)>,
    /// Whether the view is inside `json(..)` or a similar reading. Such a view is decoded, and is not part of the
    /// input.
    pub(super) is_embedded: bool,
}

impl ToTokens for ViewCode {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.view.to_tokens(tokens);
    }
}

impl ViewCode {
    pub(super) fn loose(view: impl ToTokens, origin: Origin) -> Self {
        Self { view: view.into_token_stream(), path: None, origin, trail: Vec::new(), whole: None, is_embedded: false }
    }

    /// The same view, reached from `parent` by `segment`.
    pub(super) fn below(self, parent: &Self, segment: Option<TokenStream>) -> Self {
        Self { trail: parent.trail.iter().cloned().chain(segment).collect(), is_embedded: parent.is_embedded, ..self }
    }

    /// An expression for the `&Value` of this view.
    pub(super) fn value(&self) -> TokenStream {
        match &self.origin {
            Origin::Document => quote!(#self.in_document()),
            Origin::Built | Origin::Slice => quote!(#self.value(__context)),
            Origin::Argument(origin) => quote!(__dov::Lend::lend(#origin, #self, __context)),
        }
    }

    /// The slice of this array without its first `head` elements and its last `tail` elements.
    pub(super) fn between(&self, head: usize, tail: usize) -> Self {
        let array = self.value();
        let between = Self::loose(quote!(__dov::View::between(#array, #head, #tail)), Origin::Slice);
        let whole = matches!(self.origin, Origin::Document).then(|| (self.view.clone(), head, tail));
        Self { whole, ..between.below(self, Some(quote!(__dov::Segment::From(#head)))) }
    }

    /// The JSON that this string holds, which is in the variable `content`.
    pub(super) fn embedded(&self, content: impl ToTokens) -> Self {
        Self { is_embedded: true, ..Self::loose(content, Origin::Document).below(self, None) }
    }

    /// A cursor for one element of this array, which is held in the variable `element`.
    pub(super) fn element(&self, element: impl ToTokens) -> Self {
        // A built array may be the list of arguments, whose elements may have to be built too.
        Self::loose(element, if matches!(self.origin, Origin::Built) { Origin::Built } else { Origin::Document })
    }

    /// A cursor for this value or any value nested in it, which is held in the variable `found`.
    pub(super) fn inside(&self, found: impl ToTokens) -> Self {
        Self::loose(found, self.origin.clone())
    }
}

fn segment(parent: &ViewCode, step: &Step) -> Option<TokenStream> {
    if let Step::Element(place) = step {
        let place = position(*place);
        return Some(quote!(__dov::Segment::Element(#parent, #place)));
    }
    match step.keys() {
        [] => None,
        [key] => Some(quote!(__dov::Segment::Key(#key))),
        keys => Some(quote!(__dov::Segment::FirstKey(#parent, &[#(#keys),*]))),
    }
}

/// Adds the top-level keys that `term` reads. If `argument` is given, `term` matches a tuple of arguments, and only the
/// keys of the argument at that step are added.
fn add_keys(term: &Term, argument: Option<&Step>, keys: &mut Vec<Box<str>>) {
    for inner in term.in_place() {
        let Op::Parts(parts) = &inner.op else { continue };
        match argument {
            None => keys.extend(parts.keys().map(Box::from)),
            Some(step) => {
                parts.each.iter().filter(|part| part.step == *step).for_each(|part| add_keys(&part.term, None, keys))
            }
        }
    }
}

/// Adds to `shared` each path, from `path` down, that holds more than one capture of `term`. Returns the number of
/// captures in `term`.
fn add_shared_paths(term: &Term, path: &mut Vec<Step>, shared: &mut Vec<Vec<Step>>) -> usize {
    let mut count = usize::from(matches!(term.op, Op::Bind(_)));
    if let Op::Parts(parts) = &term.op {
        for part in &parts.each {
            path.push(part.step.clone());
            count += add_shared_paths(&part.term, path, shared);
            path.pop();
        }
    } else {
        count += term.children().map(|child| add_shared_paths(child, path, shared)).sum::<usize>();
    }
    if count > 1 {
        shared.push(path.clone());
    }
    count
}

#[derive(Default)]
pub(super) struct Slots {
    slots: HashMap<Vec<Step>, usize>,
    /// For each argument, the keys that one pass finds.
    passes: Vec<Vec<Box<str>>>,
    /// The only paths that get a slot. `None` if every path gets one.
    only: Option<Vec<Vec<Step>>>,
}

impl Emitter {
    /// Makes the code that is written from now on cache its lookups. [`declare_lookups`](Self::declare_lookups) must
    /// follow.
    pub(super) fn begin_lookups(&mut self, rules: &[&MacroRule]) {
        let terms: Vec<Term> = rules.iter().map(|rule| lower_for_code(&rule.node)).collect();
        let passes = (0..self.origins.len()).map(|position| {
            let argument = self.is_tuple.then_some(Step::Element(Position::FromStart(position)));
            let mut keys = Vec::new();
            terms.iter().for_each(|term| add_keys(term, argument.as_ref(), &mut keys));
            sorting::make_set(&mut keys);
            Some(keys).filter(|keys| keys.len() >= KEYS_WORTH_A_PASS).unwrap_or_default()
        });
        self.lookups = Some(Slots { passes: passes.collect(), ..Slots::default() });
    }

    /// Makes the code that is written from now on cache only the containers that hold several captures of `rule`.
    pub(super) fn begin_lookups_of_captures(&mut self, rule: &MacroRule) {
        let mut shared = Vec::new();
        add_shared_paths(&lower_for_code(&rule.node), &mut Vec::new(), &mut shared);
        // A key is looked up twice if the rule checks it before it builds it.
        self.lookups =
            Some(Slots { only: Some(shared).filter(|_| !rule.fills() && !rule.tests_itself()), ..Slots::default() });
    }

    pub(super) fn declare_lookups(&mut self) -> TokenStream {
        let Slots { slots, passes, .. } = self.lookups.take().unwrap_or_default();
        let slots = (0..slots.len()).map(|number| format_ident!("__slot{number}"));
        let passes = passes.iter().enumerate().filter(|(_, keys)| !keys.is_empty()).map(|(position, keys)| {
            let fields = format_ident!("__fields{position}");
            let view = view_ident(position);
            let indices = 0..keys.len();
            let count = keys.len();
            let bytes = keys.iter().map(|key| proc_macro2::Literal::byte_string(key.as_bytes()));
            quote! {
                // Without `const`, the padding is copied too.
                let mut #fields = const { [__dov::View::ABSENT; #count] };
                #view.read_fields(&[#(#keys),*], &mut #fields, |__key| match __key { #(#bytes => #indices,)* _ => #count });
            }
        });
        quote!(#(#passes)* #(let mut #slots = __dov::Slot::EMPTY;)*)
    }

    /// The value that patterns are matched against: the only argument, or the tuple of all matched arguments.
    pub(super) fn root(&self) -> ViewCode {
        if self.is_tuple {
            ViewCode { path: Some(Vec::new()), ..ViewCode::loose(quote!(__whole), Origin::Built) }
        } else {
            self.argument(0)
        }
    }

    pub(super) fn argument(&self, position: usize) -> ViewCode {
        let path = self.is_tuple.then_some(Step::Element(Position::FromStart(position)));
        ViewCode {
            path: Some(path.into_iter().collect()),
            trail: self.is_tuple.then(|| quote!(__dov::Segment::Index(#position))).into_iter().collect(),
            ..ViewCode::loose(view_ident(position), self.origins[position].clone())
        }
    }

    fn is_arguments(&self, cursor: &ViewCode) -> bool {
        self.is_tuple && cursor.path.as_ref().is_some_and(Vec::is_empty)
    }

    pub(super) fn step(&mut self, parent: &ViewCode, step: &Step) -> ViewCode {
        // An argument is read directly, because a capture that is reached through `__whole` would borrow that local.
        if let Step::Element(position) = step
            && let Some(index) = position.index(self.origins.len()).filter(|_| self.is_arguments(parent))
        {
            return self.argument(index);
        }
        let path = parent.path.as_ref().map(|path| [&path[..], std::slice::from_ref(step)].concat());
        let (of_view, of_slot, arguments) = match step {
            Step::Key(key) => {
                let Key(text, head, mask) = Key::new(key);
                (quote!(find), quote!(key), quote!(&__dov::Key(#text, #head, #mask)))
            }
            Step::FirstKey(keys) => (quote!(get_first), quote!(first_key), quote!(&[#(#keys),*])),
            Step::Element(place) => (quote!(at), quote!(element), position(*place)),
            Step::Read(way) => {
                let way = variant("Reading", way);
                (quote!(read), quote!(read), quote!(#way, __context))
            }
            Step::AnyElement | Step::AnyInField(_) | Step::Anywhere => {
                unreachable!("a step to many values is written as a loop")
            }
        };
        let remembered = path.as_ref().and_then(|path| self.remembered(path, &quote!(#of_slot(#parent, #arguments))));
        let view = remembered.unwrap_or_else(|| quote!(#parent.#of_view(#arguments)));
        let cursor = match step {
            Step::Element(_) => parent.element(view),
            Step::Read(Reading::Len) => ViewCode::loose(view, Origin::Built),
            _ => ViewCode::loose(view, Origin::Document),
        };
        let is_embedded = parent.is_embedded || matches!(step, Step::Read(_));
        ViewCode { path, is_embedded, ..cursor.below(parent, segment(parent, step)) }
    }

    /// Whether what is built from `cursor` may borrow from the context, which lives only as long as the dispatch.
    pub(super) fn can_borrow_context(&self, cursor: &ViewCode) -> bool {
        self.captures_are_short_lived || matches!(cursor.origin, Origin::Built)
    }

    /// A loop over the elements of `array`. `write` gives the body of a closure for one element, and `call` gives the
    /// call that takes this closure.
    pub(super) fn over_elements(
        &mut self,
        array: &ViewCode,
        write: &dyn Fn(&mut Self, &ViewCode) -> TokenStream,
        call: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let element = self.fresh();
        let count = format_ident!("{element}_count");
        let body = write(self, &array.element(&element).below(array, Some(quote!(__dov::Segment::Index(#count - 1)))));
        if mention(&body, &count.to_string()).is_none() {
            return call(quote!(|#element| #body));
        }
        let call = call(quote!(|#element| { #count += 1; #body }));
        quote!(({ let mut #count = 0; #call }))
    }

    /// Collects the `Option` that `write` gives for each element of `array` into an `Option<Vec<_>>`.
    pub(super) fn collect_elements(
        &mut self,
        array: &ViewCode,
        write: &dyn Fn(&mut Self, &ViewCode) -> TokenStream,
    ) -> TokenStream {
        self.over_elements(array, write, &|read| match &array.whole {
            // This reads the elements in the text, so that no `Value` is built for them.
            Some((whole, head, tail)) => quote!(__dov::collect_between(#whole, #head, #tail, #read)),
            None => quote!(#array.collect_elements(#read)),
        })
    }

    /// The cached view at `path`, if it is cached. `fill` is the call that fills its slot.
    fn remembered(&mut self, path: &[Step], fill: &TokenStream) -> Option<TokenStream> {
        let is_cached =
            |lookups: &&mut Slots| lookups.only.as_ref().is_none_or(|only| only.iter().any(|own| own == path));
        let lookups = self.lookups.as_mut().filter(is_cached)?;
        let top_key = match path {
            [Step::Key(key)] if !self.is_tuple => Some((0, key)),
            [Step::Element(Position::FromStart(position)), Step::Key(key)] if self.is_tuple => Some((*position, key)),
            _ => None,
        };
        if let Some((position, key)) = top_key
            && let Some(index) =
                lookups.passes.get(position).and_then(|keys| keys.iter().position(|found| found == key))
        {
            let fields = format_ident!("__fields{position}");
            return Some(quote!(#fields[#index]));
        }
        let count = lookups.slots.len();
        let slot = format_ident!("__slot{}", *lookups.slots.entry(path.to_vec()).or_insert(count));
        Some(quote!(#slot.#fill))
    }

    /// Stores the view of `cursor` in a variable, so that the code of `write` can use it many times with one lookup.
    pub(super) fn reusing(
        &mut self,
        cursor: &ViewCode,
        write: &dyn Fn(&mut Self, &ViewCode) -> TokenStream,
    ) -> TokenStream {
        // A single token needs no variable. A slice gets none, because its view must be built, and may never be used.
        if cursor.view.clone().into_iter().count() == 1 || cursor.whole.is_some() {
            let code = write(self, cursor);
            return quote!((#code));
        }
        let variable = self.fresh();
        let code = write(self, &ViewCode { view: variable.to_token_stream(), ..cursor.clone() });
        quote!(({ let #variable = #cursor; #code }))
    }
}
