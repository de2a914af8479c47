//! The `Option`s and `Vec`s that wrap the type of a capture.

use dov_base::Presence;

use super::{Extent, Op, Term};

/// A capture is a `Vec` on one side of a `|`, but not on another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct UnevenLayers;

impl Term {
    /// The layers of the capture `name`, outermost first: one for the whole, and one more for each `Vec`.
    /// Each says whether there is an `Option` at that level.
    ///
    /// In `{"a"?: list[x @ _]}`, `x` is an `Option<Vec<_>>`, and its layers are `[Optional, Required]`.
    pub fn layers(&self, name: &str) -> Result<Vec<Presence>, UnevenLayers> {
        let mut layers = match &self.op {
            Op::Bind(binder) if *binder.name == *name => {
                let may_be_absent = binder.extent == Extent::Whole && binder.body.accepts_absent();
                return Ok(vec![if may_be_absent { Presence::Optional } else { Presence::Required }]);
            }
            Op::Every(..) | Op::Entries(..) => return Ok([vec![Presence::Required], self.inner_layers(name)?].concat()),
            Op::Parts(_) | Op::Some(..) | Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Bind(_) | Op::Scope(_) => {
                self.inner_layers(name)?
            }
            Op::Test(_) | Op::Same(_) | Op::Guard(_) => vec![Presence::Required],
        };
        let mut parts = self.as_parts().into_iter().flat_map(|parts| &parts.each);
        if parts.any(|part| part.presence != Presence::Required && part.term.captures(name)) {
            layers[0] = Presence::Optional;
        }
        Ok(layers)
    }

    /// The layers of `name` in the children. Only in a `|` can several children capture it, and their layers are
    /// merged.
    fn inner_layers(&self, name: &str) -> Result<Vec<Presence>, UnevenLayers> {
        let mut each = self.children().filter(|child| child.captures(name)).map(|child| child.layers(name));
        let mut layers = each.next().unwrap_or(Ok(vec![Presence::Required]))?;
        for other in each {
            let other = other?;
            if other.len() != layers.len() {
                return Err(UnevenLayers);
            }
            layers.iter_mut().zip(other).for_each(|(own, other)| *own = other.max(*own));
        }
        Ok(layers)
    }
}
