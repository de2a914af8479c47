//! Why a value does not fill a rule.

use std::fmt;

use dov_base::Kind;

use super::Misfit;

/// A value has chosen a handler or a variant, but cannot fill it: a key is missing, a type does not fit, or a `must`
/// fails.
///
/// The dispatch returns it, unless `on_invalid` names a function for it, or the parameter is a `Result<T, Invalid>`.
/// `Display` writes the rule, the place and the cause:
///
/// ```text
/// pay: at /data/lines/1/cents, expected u64, found a string
/// ```
///
/// It is safe to send to a client. It names keys and kinds, but none of your Rust types, and no value of an
/// `eq(..)`. It holds no string or number from the value, except in a message that a type's own `Deserialize` wrote.
/// Long keys, pointers and messages are cut, so the text after the name of the rule has at most 700 bytes.
/// [`pointer`](Self::pointer) is exact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invalid {
    /// The name of the rule, or `None` if it has no name, as for most arms.
    pub(crate) rule: Option<Box<str>>,
    #[doc(hidden)]
    pub misfit: Box<Misfit>,
}

/// Makes the error for a parameter that does not fit. `rule` is the name of the parameter's rule.
#[cold]
pub fn invalid(rule: Option<&str>, misfit: Box<Misfit>) -> Invalid {
    Invalid { rule: rule.map(Box::from), misfit }
}

impl Invalid {
    /// The field at fault, as a JSON Pointer from the root. The root is `""`.
    ///
    /// Several arguments count as an array. Under `json(..)` the pointer goes on into the string's content.
    ///
    /// serde does not say where it fails inside a `flatten` field, or inside an enum with `tag` or `untagged`. This is
    /// then the pointer of the object that holds the fields, and `Display` writes "inside" in place of "at". The same
    /// happens when a type's own `Deserialize` writes a message about an array or an object.
    #[must_use]
    pub fn pointer(&self) -> &str {
        &self.misfit.pointer
    }

    /// What the type asks for there. The wording is for people and may change.
    #[must_use]
    pub fn expected(&self) -> &str {
        &self.misfit.expected
    }

    /// The kind of the value that was found there. For a missing key it is [`Kind::Absent`].
    #[must_use]
    pub fn found(&self) -> Kind {
        self.misfit.found
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.rule {
            Some(rule) => write!(f, "{rule}: {}", self.misfit),
            None => self.misfit.fmt(f),
        }
    }
}

impl std::error::Error for Invalid {}
