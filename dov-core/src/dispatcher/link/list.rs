//! The list of all the handlers in the program.
//!
//! It grows before `main`, when the program's allocator may not be ready. So each node is a `static`, and
//! there is no `Mutex`, which allocates on some systems.

use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering};

use super::LinkedHandler;

/// The node that was registered last, or null.
static NEWEST: AtomicPtr<Registration> = AtomicPtr::new(ptr::null_mut());

static LEN: AtomicUsize = AtomicUsize::new(0);

pub struct Registration {
    handler: LinkedHandler,
    is_registered: AtomicBool,
    /// The node that was registered before this one, or null.
    older: AtomicPtr<Self>,
}

impl Registration {
    /// A node that is not in the list yet.
    pub const fn new(handler: LinkedHandler) -> Self {
        Self { handler, is_registered: AtomicBool::new(false), older: AtomicPtr::new(ptr::null_mut()) }
    }

    /// Adds the handler to the list, unless it is there already.
    pub fn register(&'static self) {
        // WebAssembly may run the constructors on every call from the host. A second entry would make a cycle.
        if self.is_registered.swap(true, Ordering::Relaxed) {
            return;
        }
        NEWEST.update(Ordering::AcqRel, Ordering::Acquire, |newest| {
            self.older.store(newest, Ordering::Relaxed);
            ptr::from_ref(self).cast_mut()
        });
        LEN.fetch_add(1, Ordering::Release);
    }
}

/// How many handlers have been registered. A later call of `handlers` gives at least so many.
#[inline]
pub(super) fn len() -> usize {
    LEN.load(Ordering::Acquire)
}

/// Every handler that has been registered, in no particular order.
pub(super) fn handlers() -> impl Iterator<Item = &'static LinkedHandler> {
    std::iter::successors(follow(&NEWEST), |node| follow(&node.older)).map(|node| &node.handler)
}

#[expect(unsafe_code)]
fn follow(link: &AtomicPtr<Registration>) -> Option<&'static Registration> {
    // SAFETY: only `register` writes a link. It writes null, or a pointer made from a `&'static Registration`.
    unsafe { link.load(Ordering::Acquire).as_ref() }
}
