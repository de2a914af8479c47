//! What a reader reads: a view, or a value in text.

use std::borrow::Cow;

use serde_json::Value;

use crate::json::Fragment;
use crate::kind::Kind;
use crate::number::Number;
use crate::view::View;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Source<'a> {
    /// Any view but [`View::Raw`].
    View(View<'a>),
    Text(Fragment<'a>),
}

impl<'a> From<View<'a>> for Source<'a> {
    #[inline]
    fn from(view: View<'a>) -> Self {
        if let View::Raw(raw) = view { Self::Text(raw.fragment()) } else { Self::View(view) }
    }
}

impl<'a> Source<'a> {
    /// Its kind, with [`Kind::Int`] for every number and [`Kind::Null`] for what is absent.
    #[inline]
    pub(super) fn rough_kind(&self) -> Kind {
        match self {
            Self::Text(fragment) => fragment.rough_kind(),
            Self::View(view) => match view.kind() {
                Kind::Absent => Kind::Null,
                Kind::Float => Kind::Int,
                kind => kind,
            },
        }
    }

    #[inline]
    pub(super) fn is_true(&self) -> bool {
        match self {
            Self::Text(fragment) => fragment.is_true(),
            Self::View(view) => view.is_bool(true),
        }
    }

    #[inline]
    pub(super) fn as_str(&self) -> Option<&'a str> {
        match self {
            Self::Text(fragment) => fragment.as_str(),
            Self::View(view) => view.as_str(),
        }
    }

    #[inline]
    pub(super) fn as_number(&self) -> Option<Number> {
        match self {
            Self::Text(fragment) => fragment.as_number(),
            Self::View(view) => view.as_number(),
        }
    }

    /// The number as serde_json holds it, which under `arbitrary_precision` is with all its digits.
    pub(super) fn as_json_number(&self) -> Option<Cow<'a, serde_json::Number>> {
        match self {
            _ if self.rough_kind() != Kind::Int => None,
            Self::Text(fragment) => fragment.source()?.parse().ok().map(Cow::Owned),
            Self::View(View::Value(Value::Number(number))) => Some(Cow::Borrowed(number)),
            Self::View(view) => view.build().as_number().cloned().map(Cow::Owned),
        }
    }

    /// Its JSON text.
    pub(super) fn to_text(self) -> Cow<'a, str> {
        match self {
            Self::Text(fragment) => fragment.source().unwrap_or_default().into(),
            Self::View(View::Value(value)) => value.to_string().into(),
            Self::View(view) => view.build().to_string().into(),
        }
    }
}
