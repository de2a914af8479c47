//! The results of a lookup.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use dov_json::{Captured, Context, Gathered, KeptScan, View};
use dov_pattern::RuleSlot;
use serde_core::Deserialize;
use serde_json::Value;

use crate::matching::{Captures, FromCapture};
use crate::rule::{Rule, RuleId};
use crate::table::RuleTable;

/// The rule that a value matched, from [`Registry::find`](super::Registry::find).
pub struct Match<'r, 'v, T> {
    pub(super) chosen: Chosen<'r, T>,
    pub(super) value: &'v Value,
    pub(super) context: Context,
}

/// The rule that JSON text matched, from [`Registry::find_json`](super::Registry::find_json).
///
/// It holds the input, so that captures can be read from it in place.
pub struct JsonMatch<'r, T, B> {
    pub(super) chosen: Chosen<'r, T>,
    pub(super) input: B,
    pub(super) scanned: HeldScan,
    pub(super) context: Context,
}

/// A rule is read only on request, because in a large table that is a miss in the processor's cache.
pub(super) struct Chosen<'r, T> {
    pub(super) table: &'r RuleTable,
    pub(super) slot: RuleSlot,
    pub(super) item: &'r T,
}

/// The scan of an input, which all its matches share.
pub(super) enum HeldScan {
    Alone(KeptScan),
    Shared(Arc<KeptScan>),
}

impl Deref for HeldScan {
    type Target = KeptScan;

    #[inline]
    fn deref(&self) -> &KeptScan {
        match self {
            Self::Alone(scanned) => scanned,
            Self::Shared(scanned) => scanned,
        }
    }
}

impl<T> Match<'_, '_, T> {
    fn locate(&self, name: &str) -> Option<Captured<'_>> {
        Captures { pattern: &self.rule().pattern, view: View::of_value(self.value), context: &self.context }
            .locate(name)
    }

    fn read<'a, C: Deserialize<'a>>(&'a self, name: &str) -> Option<C> {
        C::deserialize(Gathered(self.locate(name)?, Some(&self.context))).ok()
    }
}

impl<T, B: AsRef<[u8]>> JsonMatch<'_, T, B> {
    /// The JSON text of the capture called `name`, or `None` if there is none.
    ///
    /// It has the digits and the order of keys that were sent, also inside `json(..)`. A missing key gives `null`.
    #[must_use]
    pub fn text(&self, name: &str) -> Option<String> {
        let document = self.scanned.document(self.input.as_ref());
        Captures { pattern: &self.rule().pattern, view: document.root(), context: &self.context }.text(name)
    }

    fn locate(&self, name: &str) -> Option<Captured<'_>> {
        let document = self.scanned.document(self.input.as_ref());
        let captures = Captures { pattern: &self.rule().pattern, view: document.root(), context: &self.context };
        Some(captures.locate(name)?.map(&|view| document.detach(view, &self.context)))
    }

    fn read<'a, C: Deserialize<'a>>(&'a self, name: &str) -> Option<C> {
        let document = self.scanned.document(self.input.as_ref());
        let captures = Captures { pattern: &self.rule().pattern, view: document.root(), context: &self.context };
        C::deserialize(Gathered(captures.locate(name)?, (&document, &self.context))).ok()
    }
}

macro_rules! accessors {
    ($name:ident<$registry:lifetime, $($parameter:tt),*> $(where $input:ident: $bound:path)?) => {
        impl<$registry, $($parameter),*> $name<$registry, $($parameter),*> $(where $input: $bound)? {
            /// The item that the rule was added with.
            #[must_use]
            pub fn item(&self) -> &$registry T {
                self.chosen.item
            }

            /// The rule's id.
            #[must_use]
            pub fn id(&self) -> RuleId {
                self.rule().id
            }

            /// The rule, with its pattern, name and place.
            #[must_use]
            pub fn rule(&self) -> &$registry Rule {
                self.chosen.table.rule(self.chosen.slot)
            }

            /// The capture called `name`, or `None` if there is none or it is not a `C`. See [`Captures::get`].
            #[must_use]
            pub fn get<'a, C: FromCapture<'a>>(&'a self, name: &str) -> Option<C> {
                C::from_capture(self.locate(name)?, &self.context)
            }

            /// The capture called `name`, deserialized, or `None` if there is none or it is not a `C`.
            #[must_use]
            pub fn deserialize<'a, C: Deserialize<'a>>(&'a self, name: &str) -> Option<C> {
                self.read(name)
            }
        }

        impl<$registry, $($parameter),*> fmt::Debug for $name<$registry, $($parameter),*> where T: fmt::Debug {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let (rule, item) = (self.chosen.table.rule(self.chosen.slot), self.chosen.item);
                f.debug_struct(stringify!($name)).field("pattern", &rule.pattern).field("item", item).finish_non_exhaustive()
            }
        }
    };
}

accessors!(Match<'r, 'v, T>);
accessors!(JsonMatch<'r, T, B> where B: AsRef<[u8]>);
