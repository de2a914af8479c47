//! The expression for the view at a place in the value.
//!
//! In a match or a method each path has a slot, so that a key is looked up once however many branches,
//! checks and captures read it. An argument with many wanted keys has them all found in one pass.

use std::collections::BTreeMap;

use dov_core::__compile_time::{Paths, Position, Step};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::{Emitter, position, view_ident};
use crate::syntax::tokens::mention;

/// From this many wanted keys, one pass over an object beats a search for each.
const KEYS_WORTH_A_PASS: usize = 4;

/// Where a `&Value` of a view comes from.
#[derive(Clone)]
pub(crate) enum Origin {
    Document,
    /// It has to be built, and lives only as long as the dispatch.
    Built,
    /// Part of an array: the whole has to be built, but not its elements.
    Slice,
    /// Its type decides, by way of this variable.
    Argument(proc_macro2::Ident),
}

#[derive(Clone)]
pub(super) struct Cursor {
    view: TokenStream,
    /// `None` inside a loop.
    path: Option<Vec<Step>>,
    origin: Origin,
    /// The `Segment`s that lead to it, which are used only to report a misfit.
    trail: Vec<TokenStream>,
    /// If it is part of an array: that array, and how many elements are left out at its start and at its end.
    whole: Option<(TokenStream, usize, usize)>,
}

impl ToTokens for Cursor {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.view.to_tokens(tokens);
    }
}

impl Cursor {
    pub(super) fn loose(view: impl ToTokens, origin: Origin) -> Self {
        Self { view: view.into_token_stream(), path: None, origin, trail: Vec::new(), whole: None }
    }

    pub(super) fn trail(&self) -> &[TokenStream] {
        &self.trail
    }

    /// The same view, reached from `parent` by `segment`.
    pub(super) fn below(self, parent: &Self, segment: Option<TokenStream>) -> Self {
        Self { trail: parent.trail.iter().cloned().chain(segment).collect(), ..self }
    }

    /// Its `&Value`.
    pub(super) fn value(&self) -> TokenStream {
        match &self.origin {
            Origin::Document => quote!(#self.in_document()),
            Origin::Built | Origin::Slice => quote!(#self.value(__context)),
            Origin::Argument(origin) => quote!(__dov::Lend::lend(#origin, #self, __context)),
        }
    }

    /// Its elements, but for `head` at the start and `tail` at the end.
    pub(super) fn between(&self, head: usize, tail: usize) -> Self {
        let array = self.value();
        let between = Self::loose(quote!(__dov::View::between(#array, #head, #tail)), Origin::Slice);
        let whole = matches!(self.origin, Origin::Document).then(|| (self.view.clone(), head, tail));
        Self { whole, ..between.below(self, Some(quote!(__dov::Segment::From(#head)))) }
    }

    /// One of its elements, in the variable `element`.
    pub(super) fn element(&self, element: impl ToTokens) -> Self {
        // What is built may be the list of arguments.
        Self::loose(element, if matches!(self.origin, Origin::Built) { Origin::Built } else { Origin::Document })
    }
}

fn segment(parent: &Cursor, step: &Step) -> Option<TokenStream> {
    if let Step::Element(place) = step {
        let place = position(*place);
        return Some(quote!(__dov::Segment::Element(#parent, #place)));
    }
    step.key().map(|key| quote!(__dov::Segment::Key(#key)))
}

#[derive(Default)]
pub(super) struct Lookups {
    slots: BTreeMap<Vec<Step>, usize>,
    /// For each argument, the keys that one pass finds.
    passes: Vec<Vec<Box<str>>>,
}

impl Emitter {
    /// From here on, remembers what it looks up. [`declare_lookups`](Self::declare_lookups) must follow.
    pub(super) fn begin_lookups(&mut self, paths: &Paths) {
        let passes = (0..self.origins.len()).map(|position| {
            let argument = self.is_tuple.then_some(Step::Element(Position::FromStart(position)));
            let keys = paths.keys_at(argument.as_slice());
            Some(keys).filter(|keys| keys.len() >= KEYS_WORTH_A_PASS).unwrap_or_default()
        });
        self.lookups = Some(Lookups { slots: BTreeMap::new(), passes: passes.collect() });
    }

    pub(super) fn declare_lookups(&mut self) -> TokenStream {
        let Lookups { slots, passes } = self.lookups.take().unwrap_or_default();
        let slots = (0..slots.len()).map(|number| format_ident!("__slot{number}"));
        let passes = passes.iter().enumerate().filter(|(_, keys)| !keys.is_empty()).map(|(position, keys)| {
let fields = format_ident!("__fields{position}");
let view = view_ident(position);
let indices = 0..keys.len();
let count = keys.len();
            quote! {
                // Without `const`, the padding is copied too.
                let mut #fields = const { [__dov::View::Absent; #count] };
                #view.read_fields(&[#(#keys),*], &mut #fields, |__key| match __key { #(#keys => #indices,)* _ => #count });
            }
        });
        quote!(#(#passes)* #(let mut #slots = __dov::Slot::EMPTY;)*)
    }

    /// What patterns see.
    pub(super) fn root(&self) -> Cursor {
        if self.is_tuple {
            Cursor { path: Some(Vec::new()), ..Cursor::loose(quote!(__whole), Origin::Built) }
        } else {
            self.argument(0)
        }
    }

    pub(super) fn argument(&self, position: usize) -> Cursor {
        let path = self.is_tuple.then_some(Step::Element(Position::FromStart(position)));
        Cursor {
            path: Some(path.into_iter().collect()),
            trail: self.is_tuple.then(|| quote!(__dov::Segment::Index(#position))).into_iter().collect(),
            ..Cursor::loose(view_ident(position), self.origins[position].clone())
        }
    }

    fn is_arguments(&self, cursor: &Cursor) -> bool {
        self.is_tuple && cursor.path.as_ref().is_some_and(Vec::is_empty)
    }

    pub(super) fn step(&mut self, parent: &Cursor, step: &Step) -> Cursor {
        // Going through `__whole` would tie a capture to that variable.
        if let Step::Element(position) = step
            && let Some(index) = position.index(self.origins.len()).filter(|_| self.is_arguments(parent))
        {
            return self.argument(index);
        }
        let path = parent.path.as_ref().map(|path| [&path[..], std::slice::from_ref(step)].concat());
        let view = path.as_ref().and_then(|path| self.remembered(parent, path)).unwrap_or_else(|| match step {
            Step::Key(key) => quote!(#parent.get(#key)),
            Step::Element(place) => {
                let place = position(*place);
                quote!(#parent.at(#place))
            }
            Step::Json => quote!(#parent.json(__context)),
            Step::AnyElement | Step::AnyInField(_) => unreachable!("a step to many values is written as a loop"),
        });
        let cursor =
            if matches!(step, Step::Element(_)) { parent.element(view) } else { Cursor::loose(view, Origin::Document) };
        Cursor { path, ..cursor.below(parent, segment(parent, step)) }
    }

    /// Whether what is built from `cursor` may borrow from the context, which lives only as long as the dispatch.
    pub(super) fn can_borrow_context(&self, cursor: &Cursor) -> bool {
        self.captures_are_short_lived || matches!(cursor.origin, Origin::Built)
    }

    /// A loop over the elements of `array`. `write` gives the body of its closure, and `call` what takes that.
    pub(super) fn over_elements(
        &mut self,
        array: &Cursor,
        write: impl FnOnce(&mut Self, &Cursor) -> TokenStream,
        call: impl FnOnce(TokenStream) -> TokenStream,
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

    /// A `Vec` of what `write` gives for each element of `array`, if all give something.
    pub(super) fn collect_elements(
        &mut self,
        array: &Cursor,
        write: impl FnOnce(&mut Self, &Cursor) -> TokenStream,
    ) -> TokenStream {
        self.over_elements(array, write, |read| match &array.whole {
            // This reads the elements in the text, so that no `Value` is built for them.
            Some((whole, head, tail)) => quote!(__dov::collect_between(#whole, #head, #tail, #read)),
            None => quote!(#array.collect_elements(#read)),
        })
    }

    fn remembered(&mut self, parent: &Cursor, path: &[Step]) -> Option<TokenStream> {
        let lookups = self.lookups.as_mut()?;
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
        Some(match path.last()? {
            Step::Key(key) => quote!(#slot.key(#parent, #key)),
            Step::Element(place) => {
                let place = position(*place);
                quote!(#slot.element(#parent, #place))
            }
            Step::Json => quote!(#slot.json(#parent, __context)),
            Step::AnyElement | Step::AnyInField(_) => return None,
        })
    }

    /// The code of `write`, given a cursor that it may use many times.
    pub(super) fn reusing(
        &mut self,
        cursor: &Cursor,
        write: impl FnOnce(&mut Self, &Cursor) -> TokenStream,
    ) -> TokenStream {
        // Part of an array may not be needed as a view, and is built only where it is.
        if cursor.view.clone().into_iter().count() == 1 || cursor.whole.is_some() {
            let code = write(self, cursor);
            return quote!((#code));
        }
        let variable = self.fresh();
        let code = write(self, &Cursor { view: variable.to_token_stream(), ..cursor.clone() });
        quote!(({ let #variable = #cursor; #code }))
    }
}
