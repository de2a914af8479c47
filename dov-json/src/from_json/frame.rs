//! Holds a derived type to the limits of `nesting`.

use crate::errors::{Invalid, Misfit, invalid};
use crate::view::{Limit, OpenType, Rereading, View};

/// The reading of one value of a derived type that may hold other derived types.
pub struct Frame {
    level: OpenType,
    _rereading: Option<Rereading>,
}

impl Frame {
    /// A type `may_reread` if it can read one part of `view` more than once.
    #[inline]
    pub fn enter(view: View<'_>, may_reread: bool) -> Result<Self, Invalid> {
        let rereading = may_reread.then(|| Rereading::enter(|| view.size()));
        let level = OpenType::enter();
        level.passed_limit().map_or(Ok(Self { level, _rereading: rereading }), |limit| Err(refusal(limit)))
    }

    /// Gives `read`, unless a limit was passed. A test that has failed for that reason must not choose another variant.
    #[inline]
    pub fn leave<T>(self, read: Result<T, Invalid>) -> Result<T, Invalid> {
        self.level.passed_limit().map_or(read, |limit| Err(refusal(limit)))
    }
}

#[cold]
fn refusal(limit: Limit) -> Invalid {
    invalid(None, Box::new(Misfit::of_limit(limit)))
}
