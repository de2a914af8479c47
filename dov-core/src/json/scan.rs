//! Validates JSON 64 bytes at a time, with no branch for each token.
//!
//! A naive validator reads a token and branches on what may follow. Here each class of byte is a
//! mask, one bit a byte, and "the token after" is an addition: adding a bit just past a token to the
//! mask of white space carries it to the next token. The grammar is then a few rules on masks.
//!
//! ```text
//! text                 {"a": 1, "bc":[]}
//! in_string            .11......111.....   running parity of the quotes
//! in_object            .11111111111111.1   from the brackets, which alone need a stack
//! keys                 .1.......1.......   the token after `{` or `,`, where in an object
//! key_ends             ...1........1....   keys + in_string
//! after(key_ends)      ....1........1...   must be exactly the colons
//! ```
//!
//! The other rules: a `,` or `:` comes only after the end of a value or key, the start of one never
//! does, and no bracket closes after a `,` or `:`. Brackets, escapes, wanted keys and scalars other
//! than plain integers are taken one at a time.

use super::classify::{BLOCK, Classes, Classifier};
use super::index::Indexer;
use super::lexeme::{RESERVED_KEY_PREFIX, byte_at, decoded_bytes, is_valid_scalar, read_escape, scalar, skip_space};

/// As deep as serde_json goes.
const MAX_DEPTH: u32 = 127;

/// Whether `text` is JSON that serde_json reads the same way under all its features.
#[inline(always)]
pub(super) fn scan(classifier: &impl Classifier, text: &[u8], indexer: Indexer<'_>) -> bool {
    let Some(first) = text.get(skip_space(text, 0)) else { return false };
    let outside_containers = if matches!(first, b'[' | b'{') { 0 } else { !0 };
    let mut scanner = Scanner {
        text,
        indexer,
        outside_containers,
        offset: 0,
        faults: 0,
        carries: Carries::default(),
        nesting: Nesting::default(),
        strings: Strings::default(),
    };
    let (blocks, tail) = text.as_chunks::<BLOCK>();
    // There is always a last block that ends in a space, which ends any scalar.
    let mut last = [b' '; BLOCK];
    last[..tail.len()].copy_from_slice(tail);
    for index in 0..=blocks.len() {
        scanner.offset = index * BLOCK;
        scanner.block(classifier, blocks.get(index).unwrap_or(&last));
        if scanner.faults != 0 {
            return false;
        }
    }
    scanner.nesting.depth == 0
        && scanner.carries.in_string == 0
        && (!scanner.strings.has_non_ascii || simdutf8::basic::from_utf8(text).is_ok())
}

struct Scanner<'a> {
    text: &'a [u8],
    indexer: Indexer<'a>,
    /// All ones if the text is a lone scalar or string.
    outside_containers: u64,
    /// Of the current block.
    offset: usize,
    /// Not zero once the text has been refused.
    faults: u64,
    carries: Carries,
    nesting: Nesting,
    strings: Strings,
}

/// What each mask hands on to the next block.
#[derive(Default)]
struct Carries {
    /// All ones or none.
    in_string: u64,
    in_scalar: u64,
    in_key: bool,
    after_end: bool,
    after_separator: bool,
    after_open_or_comma: bool,
    after_key: bool,
}

#[derive(Default)]
struct Nesting {
    depth: u32,
    /// One bit for each open container, set for an object. The innermost is lowest.
    objects: u128,
}

#[derive(Default)]
struct Strings {
    /// The offset of the latest opening quote before this block.
    latest_start: usize,
    /// The offset just past the latest escape.
    escape_end: usize,
    has_non_ascii: bool,
}

/// The first token after each of `marks`, which must hold no space.
#[inline(always)]
fn after(marks: u64, space: u64, carry: &mut bool) -> u64 {
    let sum;
    (sum, *carry) = (marks | space).carrying_add(marks, *carry);
    sum & !space
}

/// The index of each set bit, from the lowest.
#[inline(always)]
fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// The bits below bit `index`.
#[inline(always)]
fn below(index: usize) -> u64 {
    (1 << index) - 1
}

impl Scanner<'_> {
    #[inline(always)]
    fn block(&mut self, classifier: &impl Classifier, block: &[u8; BLOCK]) {
        let Classes { mut quote, comma, colon, open, close, mut space, digit, rare } = classifier.classes(block);
        let mut control = 0;
        if rare != 0 || self.strings.escape_end > self.offset {
            let classes = classifier.rare_classes(block);
            self.strings.has_non_ascii |= rare & !(classes.backslash | classes.control) != 0;
            quote &= !self.escapes(classes.backslash);
            space |= classes.control_space;
            control = classes.control;
        }
        // It covers a string's opening quote, but not its closing one.
        let in_string = classifier.running_parity(quote) ^ self.carries.in_string;
        self.carries.in_string = (in_string as i64 >> 63) as u64;
        let outside = !(in_string | quote);
        let (comma, colon, open, close, space) =
            (comma & outside, colon & outside, open & outside, close & outside, space & outside);
        let (string_starts, string_ends) = (quote & in_string, quote & !in_string);
        let in_scalar = outside & !(comma | colon | open | close | space);
        let scalar_starts = in_scalar & !(in_scalar << 1 | self.carries.in_scalar);
        self.carries.in_scalar = in_scalar >> 63;

        let in_object = self.containers(open | close, colon, string_starts);
        let carries = &mut self.carries;
        let after_end = after(string_ends | close | in_scalar, space, &mut carries.after_end);
        let keys = after(open | comma, space, &mut carries.after_open_or_comma) & in_object & !close;
        let key_ends;
        (key_ends, carries.in_key) = in_string.carrying_add(keys, carries.in_key);
        self.faults |= control & in_string
            | comma & self.outside_containers
            | (comma | colon) & !after_end
            | (string_starts | open | scalar_starts) & after_end
            | close & after(comma | colon, space, &mut carries.after_separator)
            | keys & !string_starts
            | colon ^ after(key_ends & string_ends, space, &mut carries.after_key);

        self.scalars(scalar_starts, in_scalar, digit);
        self.strings.latest_start = self.latest_string_start(string_starts);
    }

    /// Checks the escapes, and gives the bytes that come just after their backslashes.
    #[inline(always)]
    fn escapes(&mut self, backslashes: u64) -> u64 {
        let mut escaped = u64::from(self.strings.escape_end > self.offset);
        for index in each_bit(backslashes) {
            let offset = self.offset + index;
            if offset >= self.strings.escape_end {
                match read_escape(&self.text[offset..]) {
                    Some((_, len)) => self.strings.escape_end = offset + len,
                    None => self.faults |= 1,
                }
                escaped |= 2 << index;
            }
        }
        escaped
    }

    #[inline(always)]
    fn latest_string_start(&self, string_starts: u64) -> usize {
        let latest = self.offset + (string_starts | 1).ilog2() as usize;
        std::hint::select_unpredictable(string_starts == 0, self.strings.latest_start, latest)
    }

    /// Follows the brackets, and hands the keys between them to the indexer. Gives the bytes whose
    /// innermost container is an object.
    #[inline(always)]
    fn containers(&mut self, brackets: u64, mut colons: u64, string_starts: u64) -> u64 {
        let mut in_object = (self.nesting.objects as u64 & 1).wrapping_neg();
        for index in each_bit(brackets) {
            self.keys(colons & below(index), string_starts);
            colons &= !below(index);
            let before = self.nesting.objects;
            self.bracket(self.offset + index);
            in_object ^= ((before ^ self.nesting.objects) as u64 & 1).wrapping_neg() << index << 1;
        }
        self.keys(colons, string_starts);
        in_object
    }

    #[inline(always)]
    fn bracket(&mut self, offset: usize) {
        let (byte, nesting) = (byte_at(self.text, offset), &mut self.nesting);
        let is_brace = matches!(byte, b'{' | b'}');
        let is_fault = if matches!(byte, b'{' | b'[') {
            nesting.depth += 1;
            nesting.objects = nesting.objects << 1 | u128::from(is_brace);
            if is_brace {
                self.indexer.open_object(offset, nesting.depth);
            }
            nesting.depth > MAX_DEPTH || (is_brace && has_reserved_key(self.text, offset))
        } else if nesting.depth == 0 || is_brace != (nesting.objects & 1 == 1) {
            true
        } else {
            self.indexer.close(nesting.depth);
            nesting.depth -= 1;
            nesting.objects >>= 1;
            nesting.depth == 0 && skip_space(self.text, offset + 1) < self.text.len()
        };
        self.faults |= u64::from(is_fault);
    }

    #[inline(always)]
    fn keys(&mut self, colons: u64, string_starts: u64) {
        let Some(wanted) = self.indexer.wanted_at(self.nesting.depth) else { return };
        for index in each_bit(colons) {
            let (quote, colon) = (self.latest_string_start(string_starts & below(index)), self.offset + index);
            // An escape later in the block counts too, which only costs time.
            let has_escapes = self.strings.escape_end > quote;
            let is_plain = !has_escapes & (byte_at(self.text, colon.wrapping_sub(1)) == b'"');
            if wanted.may_have_length(colon.wrapping_sub(quote + 2)) | !is_plain {
                self.indexer.key(wanted, quote, colon, has_escapes);
            }
        }
    }

    /// Checks each scalar that starts in this block. Whatever is no other token counts as one.
    #[inline(always)]
    fn scalars(&mut self, starts: u64, in_scalar: u64, digits: u64) {
        for index in each_bit(starts) {
            let (offset, len) = (self.offset + index, (in_scalar >> index).trailing_ones() as usize);
            let word = self.text[offset..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
            let is = |literal: &[u8; 8], literal_len: usize| {
                (len == literal_len) & (word & below(8 * literal_len) == u64::from_le_bytes(*literal))
            };
            let is_integer = ((digits >> index).trailing_ones() as usize == len) & ((word as u8 > b'0') | (len == 1));
            let is_common = is_integer | is(b"null\0\0\0\0", 4) | is(b"true\0\0\0\0", 4) | is(b"false\0\0\0", 5);
            if !(is_common & (index + len < BLOCK)) && !is_valid_scalar(scalar(self.text, offset)) {
                self.faults |= 1;
            }
        }
    }
}

/// Whether the object that opens at `offset` starts with a key that serde_json reserves.
#[inline(always)]
fn has_reserved_key(text: &[u8], offset: usize) -> bool {
    let quote = skip_space(text, offset + 1);
    matches!(byte_at(text, quote + 1), b'$' | b'\\')
        && decoded_bytes(text, quote).take(RESERVED_KEY_PREFIX.len()).eq(RESERVED_KEY_PREFIX.bytes())
}
