//! The containers that rules look into, as a trie.
//!
//! The scanner records the members of these *wanted* containers, and only validates all other containers. For the rule
//! `{"action": "opened", "issue": {"labels": contains({"name": "bug"})}}`, the wanted containers are the root,
//! `/issue`, `/issue/labels` and each element of that array. This only saves time and memory: a cursor can read the
//! other containers too.

use crate::support::TextMap;

/// What is wanted inside one container. By default its own members are recorded, but no nested container is wanted.
#[derive(Clone, Default)]
pub struct Wanted {
    keys: Option<TextMap<Box<Wanted>>>,
    elements: Option<Box<Wanted>>,
    /// How many elements, from the first, are looked into. It does not shrink on removal.
    element_count: u32,
    /// The reference count of this node: how many times a step to it has been added.
    holders: u32,
    /// How many of the `holders` were added by a [`ScanStep::Field`].
    field_holders: u32,
    /// How many times [`ScanStep::Everything`] has been added to this node.
    everything_holders: u32,
}

/// One step from a wanted container to those inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScanStep<'a> {
    Key(&'a str),
    /// To the value of a key, and through any nested arrays in that value, as an EventBridge pattern reads a field.
    Field(&'a str),
    /// To this many elements, from the first.
    Elements(u32),
    /// To every container inside, at any depth.
    Everything,
}

impl Wanted {
    pub const EVERYTHING: &'static Self =
        &Self { keys: None, elements: None, element_count: 0, holders: 0, field_holders: 0, everything_holders: 1 };

    pub fn from_paths(paths: &[&[ScanStep<'_>]]) -> Self {
        fn add(wanted: &mut Wanted, path: &[ScanStep<'_>]) {
            if let [step, rest @ ..] = path {
                wanted.hold(*step, 1, &mut |inner| add(inner, rest));
            }
        }
        let mut root = Self::default();
        paths.iter().for_each(|path| add(&mut root, path));
        root
    }

    /// Calls `visit` with each path that [`from_paths`](Self::from_paths) needs to rebuild this trie, in any order.
    /// Each path is prefixed with `start`.
    pub fn for_each_path(&self, start: &[ScanStep<'_>], visit: &mut dyn FnMut(&[ScanStep<'_>])) {
        if self.everything_holders > 0 {
            return visit(&[start, &[ScanStep::Everything]].concat());
        }
        if self.keys.is_none() && self.elements.is_none() {
            return visit(start);
        }
        if let Some(keys) = &self.keys {
            keys.for_each(&mut |key, inner| {
                let step = if inner.field_holders > 0 { ScanStep::Field(key) } else { ScanStep::Key(key) };
                inner.for_each_path(&[start, &[step]].concat(), visit);
            });
        }
        if let Some(inner) = &self.elements {
            inner.for_each_path(&[start, &[ScanStep::Elements(self.element_count)]].concat(), visit);
        }
    }

    /// Adds `step` if `change` is 1, or removes it if `change` is -1. `below` must do the same for the steps that
    /// follow.
    pub fn hold(&mut self, step: ScanStep<'_>, change: i32, below: &mut dyn FnMut(&mut Self)) {
        let mut edit = |inner: Option<Box<Self>>| {
            let mut inner = inner.unwrap_or_default();
            inner.holders = inner.holders.saturating_add_signed(change);
            if let ScanStep::Field(_) = step {
                inner.field_holders = inner.field_holders.saturating_add_signed(change);
            }
            below(&mut inner);
            (inner.holders > 0).then_some(inner)
        };
        match step {
            ScanStep::Key(key) | ScanStep::Field(key) => {
                self.keys.get_or_insert_default().edit(key.as_bytes(), edit);
                self.keys.take_if(|keys| keys.is_empty());
            }
            ScanStep::Elements(count) => {
                self.elements = edit(self.elements.take());
                self.element_count = self.element_count.max(count);
            }
            ScanStep::Everything => self.everything_holders = self.everything_holders.saturating_add_signed(change),
        }
    }

    /// What is wanted inside one argument, when the rules match several arguments as an array.
    #[inline]
    pub fn of_argument(&self) -> &Self {
        self.of_element(0).unwrap_or(self)
    }

    /// What is wanted of the value of a key. `look_up` is called only if the answer depends on the key.
    #[inline(always)]
    pub fn of_key<'w>(
        &'w self,
        look_up: impl FnOnce(&'w TextMap<Box<Self>>) -> Option<&'w Box<Self>>,
    ) -> Option<&'w Self> {
        if self.everything_holders > 0 { Some(self) } else { look_up(self.keys.as_ref()?).map(Box::as_ref) }
    }

    /// What is wanted of the element at `index`.
    #[inline(always)]
    pub fn of_element(&self, index: usize) -> Option<&Self> {
        match &self.elements {
            _ if self.everything_holders > 0 => Some(self),
            // Both array patterns and EventBridge fields look into the element. No single node describes both, so
            // everything is wanted.
            Some(_) if self.field_holders > 0 => Some(Self::EVERYTHING),
            Some(elements) => (index < self.element_count as usize).then_some(elements),
            None => (self.field_holders > 0).then_some(self),
        }
    }
}
