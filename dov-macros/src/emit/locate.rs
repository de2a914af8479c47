//! Finding and converting the captures of a pattern that is known to match.
//!
//! The captures under one `|`, `contains`, `list` or `dict` are built together. So a list is walked once, and each
//! value is converted once. Under `|` or `contains`, the next alternative or element is tried if a conversion fails.

use dov_base::{Presence, Reading};
use dov_pattern::{Among, Extent, Op, Term};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::check::is_excused;
use super::cursor::ViewCode;
use super::field::NamedKeys;
use crate::rule::{Binding, Supply};

/// A capture that is being built.
#[derive(Clone)]
pub(super) struct Sought<'a> {
    name: &'a str,
    binding: &'a Binding,
    /// The layers of the binding that lie inside the current term.
    layers: &'a [Presence],
    /// The variable that holds the capture while it is built.
    variable: Ident,
}

impl<'a> Sought<'a> {
    /// `None` if `binding` is not a capture. `index` is its index among the bindings of its rule.
    pub(super) fn new(binding: &'a Binding, index: usize) -> Option<Self> {
        let Supply::Capture(name) = &binding.source else { return None };
        Some(Self { name, binding, layers: &binding.layers, variable: format_ident!("__found{index}") })
    }

    /// Wraps `value` in `Some` if the outermost layer is optional.
    fn wrapped(&self, value: &TokenStream) -> TokenStream {
        match self.layers[0] {
            Presence::Required => value.clone(),
            Presence::Optional | Presence::Nullable => quote!(__dov::Some(#value)),
        }
    }
}

/// The outermost term with alternatives or a loop that holds the capture `name`.
pub(super) fn branching_over<'t>(term: &'t Term, name: &str) -> Option<&'t Term> {
    match &term.op {
        Op::Bind(binder) if *binder.name == *name => None,
        Op::Or(_) | Op::Some(..) | Op::Every(..) | Op::Entries(..) => Some(term),
        Op::Parts(_)
        | Op::And(_)
        | Op::Bind(_)
        | Op::Scope(_)
        | Op::Not(_)
        | Op::Test(_)
        | Op::Same(_)
        | Op::Guard(_) => branching_over(term.children().find(|child| child.captures(name))?, name),
    }
}

/// A tuple of the items. A single item is given as it is.
pub(super) fn tuple(each: impl IntoIterator<Item = impl quote::ToTokens>) -> TokenStream {
    match &Vec::from_iter(each)[..] {
        [only] => quote!(#only),
        several => quote!((#(#several),*)),
    }
}

fn variables(sought: &[Sought<'_>]) -> TokenStream {
    tuple(sought.iter().map(|one| &one.variable))
}

fn held_by<'a>(term: &Term, sought: &[Sought<'a>]) -> Vec<Sought<'a>> {
    sought.iter().filter(|one| term.captures(one.name)).cloned().collect()
}

impl Emitter {
    /// An `Option` of the [`tuple`] of the captures `sought`, which must all be in `term`. `view` is known to match
    /// `term`, except that the types of the captures may not have been tested.
    pub(super) fn locate(&mut self, term: &Term, view: &ViewCode, sought: &[Sought<'_>]) -> TokenStream {
        match &term.op {
            Op::Bind(binder) => {
                let (own, inner): (Vec<_>, Vec<_>) = sought.iter().cloned().partition(|one| *one.name == *binder.name);
                let mut pieces = Vec::new();
                if let [one] = &own[..] {
                    let (view, keys) = match binder.extent {
                        Extent::Whole => (view, NamedKeys::shared(&binder.body)),
                        Extent::Between { head, tail } => (&view.between(head, tail), None),
                        Extent::OtherKeys => (view, Some(NamedKeys::Taken(binder.keys()))),
                    };
                    pieces.push((self.leaf(view, keys, one.binding, one.layers[0]), own));
                }
                if !inner.is_empty() {
                    pieces.push((self.locate(&binder.body, view, &inner), inner));
                }
                self.together(pieces, sought)
            }
            Op::And(_) | Op::Scope(_) => {
                let sides =
                    term.children().map(|side| (side, held_by(side, sought))).filter(|(_, own)| !own.is_empty());
                let pieces = sides.map(|(side, own)| (self.locate(side, view, &own), own)).collect();
                self.together(pieces, sought)
            }
            Op::Parts(_)
                if let Some(inner) = term.as_read(Reading::Json)
                    && sought.iter().all(|one| one.binding.field.is_some())
                    && sought.iter().any(|one| one.binding.taken.shape.can_keep_digits()) =>
            {
                let content = self.fresh();
                let found = self.locate(inner, &view.embedded(&content), sought);
                quote!(__dov::in_text(#view, |#content| #found))
            }
            Op::Parts(parts) => self.reusing(view, &|this, view| {
                let mut pieces = Vec::new();
                for part in &parts.each {
                    let own = held_by(&part.term, sought);
                    if !own.is_empty() {
                        let found = this.step(view, &part.step);
                        let locate = |this: &mut Self, found: &ViewCode| this.locate(&part.term, found, &own);
                        pieces.push((this.unless_excused(part.presence, &found, own.len(), &locate), own));
                    }
                }
                this.together(pieces, sought)
            }),
            Op::Or(alternatives) => self.reusing(view, &|this, view| {
                let mut each = alternatives.iter().map(|alternative| this.if_it_matches(alternative, view, sought));
                let first = each.next();
                quote!(#first #(.or_else(|| #each))*)
            }),
            Op::Some(Among::Anywhere, inner) => {
                let (found, levels) = (self.fresh(), self.fresh());
                let cursor = view.inside(&found).below(view, Some(quote!(__dov::Segment::Inside(#levels))));
                let read = self.if_it_matches(inner, &cursor, sought);
                quote!(#view.find_inside(|#found, #levels| #read))
            }
            Op::Some(_, inner) => {
                let read = |this: &mut Self, element: &ViewCode| this.if_it_matches(inner, element, sought);
                self.over_elements(view, &read, &|read| quote!(#view.find_element(#read)))
            }
            Op::Every(_, inner) => self.gather(view, sought, |this, view, sought, push| {
                this.collect_elements(view, &|this, element| {
                    let found = this.locate(inner, element, sought);
                    quote!(#found.map(#push))
                })
            }),
            Op::Entries(_, pair) => self.gather(view, sought, |this, view, sought, push| {
                let (parameters, cursors) = this.entry(view);
                let sides = (0..2).map(|side| (side, held_by(&pair[side], sought))).filter(|(_, own)| !own.is_empty());
                let pieces = sides.map(|(side, own)| (this.locate(&pair[side], &cursors[side], &own), own)).collect();
                let found = this.together(pieces, sought);
                quote!(#view.collect_entries::<(), _>(|#parameters| #found.map(#push)))
            }),
            Op::Test(_) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => quote!(__dov::None),
        }
    }

    /// Joins `pieces`, which each build some of the captures, into one expression that builds all of `sought`.
    fn together(&mut self, mut pieces: Vec<(TokenStream, Vec<Sought<'_>>)>, sought: &[Sought<'_>]) -> TokenStream {
        if pieces.len() == 1 {
            return pieces.remove(0).0;
        }
        let label = syn::Lifetime::new(&format!("'{}", self.fresh()), proc_macro2::Span::call_site());
        let each = pieces.iter().map(|(code, own)| {
            let own = variables(own);
            quote!(let __dov::Some(#own) = (#code) else { break #label __dov::None };)
        });
        let all = variables(sought);
        quote!((#label: { #(#each)* __dov::Some(#all) }))
    }

    /// Builds a `Vec` for each capture in `sought`. `write_loop` gets the captures without their outermost layer, and a
    /// closure that pushes the captures of one element onto the `Vec`s.
    fn gather(
        &mut self,
        view: &ViewCode,
        sought: &[Sought<'_>],
        write_loop: impl Fn(&mut Self, &ViewCode, &[Sought<'_>], &TokenStream) -> TokenStream,
    ) -> TokenStream {
        self.reusing(view, &|this, view| {
            let lists: Vec<Ident> = sought.iter().map(|_| this.fresh()).collect();
            let done = tuple(sought.iter().zip(&lists).map(|(one, list)| one.wrapped(&quote!(#list))));
            let inner: Vec<_> = sought.iter().map(|one| Sought { layers: &one.layers[1..], ..one.clone() }).collect();
            let (found, items) = (variables(sought), sought.iter().map(|one| &one.variable));
            let each = write_loop(this, view, &inner, &quote!(|#found| { #(#lists.push(#items);)* }));
            quote!({ #(let mut #lists = __dov::room_for(#view);)* #each.map(|_| #done) })
        })
    }

    fn if_it_matches(&mut self, term: &Term, view: &ViewCode, sought: &[Sought<'_>]) -> TokenStream {
        let (wildcards, body) = self.open_scope(term, view);
        let check = self.check(body, view);
        let value = self.locate(body, view, sought);
        quote!(({ #wildcards if #check { #value } else { __dov::None } }))
    }

    /// The value of a binding that takes `view`, in which the pattern may name some `keys`.
    pub(super) fn leaf(
        &mut self,
        view: &ViewCode,
        keys: Option<NamedKeys<'_>>,
        binding: &Binding,
        presence: Presence,
    ) -> TokenStream {
        self.unless_excused(presence, view, 1, &|this, view| {
            let value = match (&binding.field, keys.as_ref()) {
                (Some(field), keys) => this.field(field, keys, view),
                (None, Some(NamedKeys::Taken(keys))) => this.other_keys(&binding.taken, keys, view),
                (None, _) => this.convert(&binding.taken, view),
            };
            if presence == Presence::Required { value } else { quote!(#value.map(__dov::Some)) }
        })
    }

    fn unless_excused(
        &mut self,
        presence: Presence,
        view: &ViewCode,
        capture_count: usize,
        write: &dyn Fn(&mut Self, &ViewCode) -> TokenStream,
    ) -> TokenStream {
        if presence == Presence::Required {
            return write(self, view);
        }
        self.reusing(view, &|this, view| {
            let value = write(this, view);
            let is_excused = is_excused(presence, view);
            let missing = tuple(vec![quote!(__dov::None); capture_count]);
            quote!(if #is_excused { __dov::Some(#missing) } else { #value })
        })
    }
}
