//! The branches that a walk has already taken. Several elements of an array can lead to the same branch.

use dov_base::HashMap;
use smallvec::SmallVec;

/// A set with up to this many addresses needs no allocation.
const FEW: usize = 16;

/// A set of parts of the tree, such as branches, identified by their addresses.
#[derive(Default)]
pub(super) struct Visited {
    few: SmallVec<[usize; FEW]>,
    many: Option<Box<HashMap<usize, ()>>>,
}

impl Visited {
    /// Adds `thing` to the set, and returns whether it was new.
    #[inline]
    pub(super) fn insert<T>(&mut self, thing: &T) -> bool {
        let address = std::ptr::from_ref(thing).addr();
        if self.few.contains(&address) {
            return false;
        }
        if self.few.len() < FEW {
            self.few.push(address);
            return true;
        }
        self.many.get_or_insert_default().insert(address, ()).is_none()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.few.clear();
        self.many = None;
    }
}
