//! The checks that a value reads back, where the compiler could not prove it.
//!
//! Each check makes a *trial*: it has the value write itself into a copy. A derived type inside the value checks itself
//! when it is really written. So it skips its checks in a trial, or the work would double with each level.

use std::cell::Cell;

use dov_base::Wanted;
use serde_core::ser::{Error, Serialize, Serializer};

use super::copied::{Copied, Name, is_serde_json};
use super::copier::{Copier, Look};
use crate::errors::Invalid;
use crate::text::{Foreign, ForeignText, stand_in_for};
use crate::view::View;

thread_local! {
    static IS_TRIAL: Cell<bool> = const { Cell::new(false) };
}

#[inline]
pub fn is_trial() -> bool {
    IS_TRIAL.get()
}

#[inline]
pub(super) fn trial<T>(write: impl FnOnce() -> T) -> T {
    trial_if(true, write)
}

/// A copy that is kept for the output needs its checks, also if a trial asks for it first.
#[inline]
pub(super) fn trial_if<T>(is_trial: bool, write: impl FnOnce() -> T) -> T {
    struct EndOfTrial(bool);

    impl Drop for EndOfTrial {
        #[inline]
        fn drop(&mut self) {
            IS_TRIAL.set(self.0);
        }
    }

    let _restore = EndOfTrial(IS_TRIAL.replace(is_trial));
    write()
}

/// Whether a type derives `FromJson`. That derive hides this constant with one that is `true`.
pub trait OnlyWritten {
    #[doc(hidden)]
    const __DOV_IS_READ: bool = false;
}

impl<T: ?Sized> OnlyWritten for T {}

/// How to check that one variant is read back.
pub struct ReadBack {
    /// The name of the variant.
    pub name: Name,
    /// The parts of a value that the patterns of its type test.
    pub look: &'static Look,
    /// Gives the name of the variant that `FromJson` chooses.
    pub choose: fn(View<'_>) -> Result<Name, Invalid>,
    /// Says why the variant's own pattern does not match. A `|` with captures must match on the side that is written.
    pub own_misfit: fn(View<'_>) -> Option<Invalid>,
    /// Whether a key is left out on purpose, so that reading may fail.
    pub may_fail: bool,
}

impl ReadBack {
    /// Checks `value`, which the variant is about to give to `serializer`.
    pub fn check<S: Serializer>(&self, value: &impl Serialize, serializer: &S) -> Result<(), S::Error> {
        let is_human_readable = serializer.is_human_readable();
        let copy = trial(|| Copier::new(self.look, is_human_readable).copy(value)).map_err(Error::custom)?;
        let (name, is_json) = (self.name, is_serde_json::<S>());
        // One compact format writes a 128-bit integer as a number, and another as bytes. Both must read back.
        let with_bytes = (!is_human_readable).then(|| with_wide_integers_as_bytes(&copy)).flatten();
        with_bytes
            .into_iter()
            .chain([copy])
            .try_for_each(|copy| self.judge(copy, is_human_readable, is_json))
            .map_err(|cause| Error::custom(format!("`{name}` cannot be written, because {cause}")))
    }

    fn judge(&self, mut copy: Copied, is_human_readable: bool, is_json: bool) -> Result<(), String> {
        if !is_json {
            copy.change_each(&mut |value| as_transcribed(value, is_human_readable));
        }
        let unread = |cause: &dyn std::fmt::Display| format!("it would not read back: {cause}");
        let text = serde_json::to_vec(&copy).map_err(|error| unread(&error))?;
        let text = ForeignText::new(text, Foreign { is_compact: !is_human_readable, ..Foreign::default() });
        let outcome = text.read(Wanted::EVERYTHING, |view| ((self.choose)(view), (self.own_misfit)(view)));
        match outcome.map_err(|error| unread(&error.message()))? {
            (Err(_), _) if self.may_fail => Ok(()),
            (_, Some(why)) => Err(format!("it does not match its pattern: {why}")),
            (Ok(chosen), None) if chosen != self.name => Err(format!("it would be read back as `{chosen}`")),
            (Ok(_), None) => Ok(()),
            (Err(why), None) => Err(unread(&why)),
        }
    }
}

/// `None` if `copy` has no such integer.
fn with_wide_integers_as_bytes(copy: &Copied) -> Option<Copied> {
    let (mut changed, mut has_changed) = (copy.clone(), false);
    changed.change_each(&mut |value| {
        let bytes = match *value {
            Copied::U128(integer) => integer.to_be_bytes(),
            Copied::I128(integer) => integer.to_be_bytes(),
            _ => return,
        };
        (*value, has_changed) = (Copied::Bytes(bytes.into()), true);
    });
    has_changed.then_some(changed)
}

/// Changes a float to what patterns see of it in another format than JSON.
fn as_transcribed(value: &mut Copied, is_human_readable: bool) {
    if is_human_readable && matches!(*value, Copied::F32(float) if float.is_finite()) {
        return;
    }
    let Some(float) = value.as_float() else { return };
    let stand_in = || Copied::of_view(View::of_value(&stand_in_for(float)));
    *value = if float.is_finite() { Copied::F64(float) } else { stand_in().unwrap_or(Copied::Unit) };
}

/// Refuses to leave out the `field` with this `label`, unless it is written as its `default` is.
pub fn may_skip<T: Serialize, S: Serializer>(
    label: Name,
    field: &T,
    default: &T,
    serializer: &S,
) -> Result<(), S::Error> {
    let copy = |value: &T| trial(|| Copier::new(&Look::All, serializer.is_human_readable()).copy(value)).ok();
    if is_trial() || copy(field) == copy(default) {
        return Ok(());
    }
    Err(Error::custom(format!(
        "`{label}` cannot be left out, because it would be read back as its default, which is another value"
    )))
}

/// What a field must not be written as, since it would read back as another value.
#[derive(Clone, Copy)]
pub enum Lossy {
    /// `null`, under a `?`.
    Null,
    /// `Some` of `null`.
    NullInSome,
    /// NaN, or an infinity in JSON, anywhere inside the field.
    Floats,
}

/// A field with its name, which is checked before it is written. With `None`, there is no check.
pub struct Unless<T>(pub Option<Lossy>, pub Name, pub T);

impl<T: Serialize> Serialize for Unless<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Self(Some(lossy), label, field) = self
            && !is_trial()
        {
            let look = if let Lossy::Floats = lossy { &Look::All } else { Look::SURFACE };
            let copy =
                trial(|| Copier::new(look, serializer.is_human_readable()).copy(field)).map_err(Error::custom)?;
            if let Some(cause) = lossy.find_in(copy, is_serde_json::<S>()) {
                return Err(Error::custom(format!("`{label}` cannot be written, because {cause}")));
            }
        }
        self.2.serialize(serializer)
    }
}

impl Lossy {
    #[inline]
    fn find_in(self, mut copy: Copied, is_json: bool) -> Option<&'static str> {
        let mut cause = None;
        match self {
            Self::Null | Self::NullInSome => {
                let is_lost = copy.is_null() && (matches!(self, Self::Null) || matches!(copy, Copied::Some(_)));
                cause = is_lost.then_some("its value is `null`, which would be read back as no value");
            }
            Self::Floats => copy.change_each(&mut |value| {
                let Some(float) = value.as_float() else { return };
                if float.is_nan() {
                    cause = Some("it has a NaN, which is no number");
                } else if float.is_infinite() && is_json {
                    cause = Some("it has an infinity, which JSON cannot hold");
                }
            }),
        }
        cause
    }
}
