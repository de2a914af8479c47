//! Turns an error of the `Deserializer` into a misfit, which is safe to show.

use dov_base::{Kind, MOST_KEY_BYTES, Quoted, push_pointer_segment, shortened};

use super::error::{Complaint, ReadError, ReadFault};
use crate::errors::Misfit;
use crate::view::View;

impl Misfit {
    /// Converts an `error` that occurred while `root` was deserialized.
    #[cold]
    pub(super) fn of_error(error: ReadError, root: View<'_>) -> Self {
        let ReadFault { mut pointer, is_here, found, complaint } = *error.0;
        let view = root.pointed_at(&pointer);
        let has_members = view.key_count() > 0 || view.array_len().is_some_and(|len| len > 0);
        let is_exact = is_here || !has_members;
        match complaint {
            Complaint::Placed(inner) => Self { pointer: pointer + &inner.pointer, ..*inner },
            // An enum and a struct inside it may have fields of the same name, so the key can be there all the same.
            Complaint::Missing(key) if is_exact && !view.get(key).is_present() => {
                push_pointer_segment(&mut pointer, key);
                Self { pointer, ..Self::of_kind("a value", View::ABSENT) }
            }
            Complaint::Missing(key) => Self::inside(pointer, format!("the key {}", Quoted(key)), Kind::Absent),
            Complaint::Unknown(key) if !is_exact => {
                Self::inside(pointer, format!("no key {}", Quoted(&shortened(&key, MOST_KEY_BYTES))), Kind::Object)
            }
            _ if is_exact => Self { pointer, ..Self::of_complaint(complaint, view) },
            _ => match (Self::of_complaint(complaint, view), found) {
                (whole, Some(found)) => Self::inside(pointer, whole.expected, found),
                (whole, None) => Self { pointer, is_exact: false, found_in_words: "".into(), ..whole },
            },
        }
    }

    fn of_complaint(complaint: Complaint, view: View<'_>) -> Self {
        match complaint {
            Complaint::Variant(words) if view.kind() == Kind::String => {
                Self { found_in_words: "another string".into(), ..Self::of_kind(&words, view) }
            }
            // A `&str` cannot borrow a string whose escapes had to be decoded.
            Complaint::Expected(words) if words == "str" && view.kind() == Kind::String => {
                Self { found_in_words: "one with an escape".into(), ..Self::of_kind("a plain string", view) }
            }
            Complaint::Placed(misfit) => *misfit,
            Complaint::Expected(words) => Self::of_kind(&words, view),
            Complaint::Variant(words) => Self::of_kind(&words, view),
            Complaint::Length(words) => Self::of_kind(&words, view).with_len(view),
            Complaint::Key(words) => Self { found_in_words: "another key".into(), ..Self::of_kind(words, view) },
            Complaint::Missing(_) => Self::of_kind("a value", view),
            Complaint::Unknown(_) => Self::of_kind("no such key", view),
            Complaint::Message(message) => {
                Self { message: Some(message), ..Self::of_kind("a value that its type accepts", view) }
            }
        }
    }
}
