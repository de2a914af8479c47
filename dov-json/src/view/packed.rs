//! A view in two machine words.
//!
//! As an enum, a view takes three words, so it is passed through memory. The processor then stalls whenever it copies a
//! view that it has just written, and that was a fifth of a small dispatch. Two words are passed in registers.
//!
//! | The view | `word` | `pointer` |
//! |---|---|---|
//! | JSON text | the place of the cursor, whose top bit is 0 | the document |
//! | a string or a slice | a tag and the length | the first item |
//! | a number | a tag and the high 48 bits | no address, but the low 16 bits |
//! | any other | a tag | the `Value`, if there is one |

#![expect(unsafe_code)]

use std::marker::PhantomData;
use std::num::NonZero;
use std::ptr::NonNull;
use std::{fmt, slice};

use dov_base::Number;
use serde_json::Value;

use crate::text::Cursor;

/// A value, or the lack of one. Asking for a part that is not there gives [`View::ABSENT`].
#[derive(Clone, Copy)]
pub struct View<'a> {
    word: u64,
    pointer: NonNull<()>,
    viewed: PhantomData<Viewed<'a>>,
}

// SAFETY: a view holds just what a `Viewed` holds, and the assertion below shows that a `Viewed` is `Send`.
unsafe impl Send for View<'_> {}

// SAFETY: as for `Send`.
unsafe impl Sync for View<'_> {}

const _: () = {
    const fn assert_shared<T: Send + Sync>() {}
    assert_shared::<Viewed<'_>>();
};

/// What a [`View`] looks at.
#[derive(Clone, Copy, Debug)]
pub enum Viewed<'a> {
    /// A missing key, or an argument that is `None`.
    Absent,
    Value(&'a Value),
    /// A value in JSON text that has been validated.
    Text(Cursor<'a>),
    /// A string argument, or a key.
    Str(&'a str),
    /// A number argument. One that is not finite counts as `null`, as it does for `json!`.
    Number(Number),
    Bool(bool),
    Arguments(&'a [View<'a>]),
    Slice(&'a [Value]),
    /// An object that is assembled from dotted keys (see `fields`), with its members sorted by field. Only EventBridge
    /// patterns see such an object, and they read it field by field.
    Joined(&'a [(&'a [u8], View<'a>)]),
}

/// The tag is in the bits from this one up. No address space has room for a slice whose length would reach them.
const TAG_SHIFT: u32 = 59;
const BELOW_TAG: u64 = (1 << TAG_SHIFT) - 1;

const STR: u64 = 16;
const ARGUMENTS: u64 = 17;
const SLICE: u64 = 18;
const JOINED: u64 = 19;
const UNSIGNED: u64 = 20;
const NEGATIVE: u64 = 21;
const FLOAT: u64 = 22;
const BOOL: u64 = 23;

/// These two are whole words, which one instruction can test for.
const VALUE: u64 = u64::MAX - 1;
const ABSENT: u64 = u64::MAX;

impl<'a> View<'a> {
    pub const ABSENT: Self = Self::new(ABSENT, NonNull::dangling());

    #[inline(always)]
    const fn new(word: u64, pointer: NonNull<()>) -> Self {
        Self { word, pointer, viewed: PhantomData }
    }

    #[inline(always)]
    fn of_items<T>(tag: u64, items: &'a [T]) -> Self {
        Self::new(tag << TAG_SHIFT | items.len() as u64 & BELOW_TAG, NonNull::from_ref(items).cast())
    }

    #[inline(always)]
    pub fn of_value(value: &'a Value) -> Self {
        Self::new(VALUE, NonNull::from_ref(value).cast())
    }

    #[inline(always)]
    pub(crate) fn of_cursor(Cursor { document, place }: Cursor<'a>) -> Self {
        // No place has its top bit set. To clear it here keeps the soundness of this module within the module.
        Self::new(place & u64::MAX >> 1, NonNull::from_ref(document).cast())
    }

    #[inline]
    pub fn of_str(text: &'a str) -> Self {
        Self::of_items(STR, text.as_bytes())
    }

    #[inline]
    pub fn of_arguments(views: &'a [Self]) -> Self {
        Self::of_items(ARGUMENTS, views)
    }

    #[inline]
    pub(super) fn of_slice(values: &'a [Value]) -> Self {
        Self::of_items(SLICE, values)
    }

    pub(super) fn of_joined(members: &'a [(&'a [u8], Self)]) -> Self {
        Self::of_items(JOINED, members)
    }

    #[inline]
    pub(super) fn of_bool(value: bool) -> Self {
        Self::new(BOOL << TAG_SHIFT | u64::from(value), NonNull::dangling())
    }

    #[inline]
    pub(super) fn of_number(number: Number) -> Self {
        let (tag, bits) = match number {
            Number::Unsigned(unsigned) => (UNSIGNED, unsigned),
            Number::Negative(negative) => (NEGATIVE, negative.cast_unsigned()),
            Number::Float(float) => (FLOAT, float.to_bits()),
        };
        let low = NonZero::<usize>::MIN.saturating_add(usize::from(bits as u16));
        Self::new(tag << TAG_SHIFT | bits >> 16, NonNull::without_provenance(low))
    }

    #[inline(always)]
    pub fn is_present(self) -> bool {
        self.word != ABSENT
    }

    /// The cursor, if this is JSON text.
    #[inline(always)]
    pub(crate) fn cursor(self) -> Option<Cursor<'a>> {
        if self.word.cast_signed() < 0 {
            return None;
        }
        // SAFETY: only `of_cursor` leaves the top bit clear, and it stores a `&'a Document<'a>`.
        Some(Cursor { document: unsafe { self.pointer.cast().as_ref() }, place: self.word })
    }

    /// The `Value`, if this is one.
    #[inline(always)]
    pub(crate) fn parsed(self) -> Option<&'a Value> {
        // SAFETY: only `of_value` writes this word, and it stores a `&'a Value`.
        if self.word == VALUE { Some(unsafe { self.pointer.cast().as_ref() }) } else { None }
    }

    /// # Safety
    ///
    /// The view must come from `of_items::<T>`.
    #[inline(always)]
    unsafe fn items<T>(self) -> &'a [T] {
        // SAFETY: these are the address and the length of a `&'a [T]`.
        unsafe { slice::from_raw_parts(self.pointer.cast().as_ptr(), (self.word & BELOW_TAG) as usize) }
    }

    #[inline(always)]
    pub fn unpack(self) -> Viewed<'a> {
        if let Some(cursor) = self.cursor() {
            return Viewed::Text(cursor);
        }
        if let Some(value) = self.parsed() {
            return Viewed::Value(value);
        }
        let bits = self.word << 16 | (self.pointer.addr().get() - 1) as u64;
        // SAFETY: each of the first four tags has one constructor, which calls `of_items` with the type that is read
        // here. The bytes of `STR` are those of a `str`.
        unsafe {
            match self.word >> TAG_SHIFT {
                STR => Viewed::Str(str::from_utf8_unchecked(self.items())),
                ARGUMENTS => Viewed::Arguments(self.items()),
                SLICE => Viewed::Slice(self.items()),
                JOINED => Viewed::Joined(self.items()),
                UNSIGNED => Viewed::Number(Number::Unsigned(bits)),
                NEGATIVE => Viewed::Number(Number::Negative(bits.cast_signed())),
                FLOAT => Viewed::Number(Number::Float(f64::from_bits(bits))),
                BOOL => Viewed::Bool(self.word & 1 == 1),
                _ => Viewed::Absent,
            }
        }
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.unpack().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use dov_base::Number;
    use serde_json::json;

    use super::{View, Viewed};

    #[test]
    fn each_view_comes_back_as_it_was_packed() {
        let assert_same = |view: View<'_>, viewed: Viewed<'_>| assert_eq!(format!("{view:?}"), format!("{viewed:?}"));
        let (values, views) = ([json!(1), json!("a")], [View::ABSENT, View::of_str("é")]);
        let members = [(&b"key"[..], views[1])];
        assert_same(View::ABSENT, Viewed::Absent);
        assert_same(View::of_value(&values[1]), Viewed::Value(&values[1]));
        assert_same(View::of_joined(&members), Viewed::Joined(&members));
        for len in 0..=2 {
            assert_same(View::of_str(&"ab"[..len]), Viewed::Str(&"ab"[..len]));
            assert_same(View::of_slice(&values[..len]), Viewed::Slice(&values[..len]));
            assert_same(View::of_arguments(&views[..len]), Viewed::Arguments(&views[..len]));
            assert_same(View::of_bool(len == 1), Viewed::Bool(len == 1));
        }
        for bits in (0..64).flat_map(|bit| [1_u64 << bit, !(1 << bit)]).chain([0, u64::MAX]) {
            for number in
                [Number::Unsigned(bits), Number::Negative(bits.cast_signed()), Number::Float(f64::from_bits(bits))]
            {
                assert_same(View::of_number(number), Viewed::Number(number));
            }
        }
    }
}
