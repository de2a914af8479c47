//! Without the feature `schema`, no rule is described.

use std::convert::Infallible;
use std::marker::PhantomData;

use proc_macro2::TokenStream;

use crate::input::options::Options;
use crate::input::signature::Signature;
use crate::rule::MacroRule;

/// An uninhabited stand-in.
#[derive(Clone, Copy)]
pub(crate) struct Describer<'a>(Infallible, PhantomData<&'a ()>);

impl<'a> Describer<'a> {
    pub(crate) fn new(_signature: &'a Signature, _options: &Options, _is_registered: bool) -> Option<Self> {
        None
    }

    pub(crate) fn description(&self, _rule: &MacroRule) -> TokenStream {
        match self.0 {}
    }
}
