//! What the scan has learnt about one value, in one integer.
//!
//! | Bits | What |
//! |---|---|
//! | 0 to 29 | the offset of an element or of a key |
//! | 30 and 31 | [`STRING`], [`ARRAY`], [`OBJECT`], or 0 for anything else |
//! | 32 to 62 | for a container, its number in the record; for a `STRING`, the offset of its closing quote |
//! | 63 | always 0, which a `View` relies on |
//!
//! The kind only opens a fast path. It is also 0 for a string whose end was not noted, and for a container whose members
//! are not listed.

/// It is a single integer so that it fits in one register, and so that a SIMD vector can hold several members.
pub(super) type Member = u64;

pub(super) const STRING: Member = 1 << 30;
pub(super) const ARRAY: Member = 2 << 30;
pub(super) const OBJECT: Member = 3 << 30;

/// A `STRING` with escapes has this bit too. It puts the end beyond any text, so that no fast path takes the string.
pub(super) const HAS_ESCAPES: Member = 1 << 62;

#[inline(always)]
pub(super) fn offset_of(member: Member) -> usize {
    (member % STRING) as usize
}

#[inline(always)]
pub(super) fn is_noted_as(member: Member, kind: Member) -> bool {
    (member as u32).wrapping_sub(kind as u32) < STRING as u32
}

/// The number of a container, or the end of a string.
#[inline(always)]
pub(super) fn note_of(member: Member) -> usize {
    (member >> 32) as usize
}

/// A member with no offset.
#[inline(always)]
pub(super) fn noted(kind: Member, note: usize) -> Member {
    (note as Member) << 32 | kind
}
