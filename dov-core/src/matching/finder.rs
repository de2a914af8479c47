//! Finds the value of a wildcard.

use dov_json::{Context, View};
use dov_pattern::{Finder, Sampling};

pub(crate) fn find_wildcard<'a>(finder: &Finder, view: View<'a>, context: &'a Context) -> View<'a> {
    match finder {
        _ if !view.is_present() => view,
        Finder::Here => view,
        Finder::Step(step, finder) => find_wildcard(finder, view.step(step, context), context),
        Finder::UnlessNull(_) if view.is_null() => View::ABSENT,
        Finder::UnlessNull(finder) => find_wildcard(finder, view, context),
        Finder::Elements(sampling, finder) => {
            view.first_in_elements(sampling.under(context.elements), |element| find_wildcard(finder, element, context))
        }
        Finder::Entries(sampling, finders) => find_in_entries(*sampling, finders, view, context),
        Finder::First(finders) => finders
            .iter()
            .map(|finder| find_wildcard(finder, view, context))
            .find(|found| found.is_present())
            .unwrap_or(View::ABSENT),
    }
}

/// This is separate from `find_wildcard`, so that the iterator over entries takes stack space only for a `dict`.
#[inline(never)]
fn find_in_entries<'a>(
    sampling: Sampling,
    [in_key, in_value]: &[Option<Finder>; 2],
    view: View<'a>,
    context: &'a Context,
) -> View<'a> {
    let find = |finder: &Option<Finder>, view| {
        finder.as_ref().map_or(View::ABSENT, |finder| find_wildcard(finder, view, context))
    };
    view.first_in_entries(sampling.under(context.elements), |key, value| {
        find(in_key, key).or_else(|| find(in_value, value))
    })
}
