//! The loop that follows the objects with wanted keys, and shows those keys to the indexer.

use std::ops::RangeInclusive;

use super::brackets::is_opening;
use super::classify::{BLOCK, Classifier};
use super::{CHUNK, CHUNK_BLOCKS, Row, each_bit};
use crate::json::index::{Indexer, Wanted};
use crate::json::lexeme::{byte_at, bytes_at, skip_space};
use crate::path::PathId;

/// What one chunk leaves for the next.
pub(super) struct Keys<'a> {
    /// The innermost object with wanted keys that is open.
    object: Option<Wanted<'a>>,
    /// How many other containers are open inside it.
    unwanted_depth: u32,
    /// The offset and the path of the latest wanted value.
    latest: (usize, PathId),
}

impl<'a> Keys<'a> {
    /// `None` if no key of `text` is wanted.
    #[inline(always)]
    pub(super) fn new(text: &[u8], indexer: &Indexer<'a>) -> Option<Self> {
        let root = indexer.wanted(indexer.root)?;
        Some(Self { object: None, unwanted_depth: 0, latest: (skip_space(text, 0), root.path) })
    }

    /// Goes through the chunk at `start`, which is valid so far, from each of its `brackets` to the next.
    #[inline(always)]
    pub(super) fn read<C: Classifier>(
        &mut self,
        text: &[u8],
        start: usize,
        brackets: &[u16],
        quotes: &Row,
        indexer: &mut Indexer<'a>,
    ) {
        let mut brackets = brackets.iter().map(|bracket| start + usize::from(*bracket));
        let mut from = start;
        while let Some(end) = self.pass_unwanted(text, from, &mut brackets) {
            let bracket = brackets.next();
            let to = bracket.unwrap_or(text.len().min(start + CHUNK) - 1);
            self.read_span::<C>(text, start, end - start..=to - start, quotes, indexer);
            let Some(bracket) = bracket else { return };
            self.bracket(text, bracket, indexer);
            from = bracket;
        }
    }

    /// Takes `brackets`, which come after `from`, until no unwanted container is open. Gives the offset at which that is
    /// so, unless they end first.
    #[inline(always)]
    fn pass_unwanted(
        &mut self,
        text: &[u8],
        mut from: usize,
        brackets: &mut impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let mut depth = self.unwanted_depth;
        while depth > 0
            && let Some(bracket) = brackets.next()
        {
            depth = depth + 2 * u32::from(is_opening(*text.get(bracket)?)) - 1;
            from = bracket;
        }
        self.unwanted_depth = depth;
        (depth == 0).then_some(from)
    }

    /// Takes a bracket that is in no unwanted container.
    #[inline(always)]
    fn bracket(&mut self, text: &[u8], offset: usize, indexer: &Indexer<'a>) {
        let (latest_offset, latest_path) = self.latest;
        match (byte_at(text, offset), indexer.wanted(latest_path).filter(|_| offset == latest_offset)) {
            (b'{', Some(inner)) => self.object = Some(inner),
            (b'{' | b'[', _) => self.unwanted_depth = 1,
            _ => self.object = self.object.and_then(|closed| indexer.wanted(indexer.paths.parent(closed.path))),
        }
    }

    /// Shows the indexer the keys that start as a wanted one does, in a `span` of the chunk that is all in one container.
    #[inline(always)]
    fn read_span<C: Classifier>(
        &mut self,
        text: &[u8],
        start: usize,
        span: RangeInclusive<usize>,
        quotes: &Row,
        indexer: &mut Indexer<'a>,
    ) {
        let Some(object) = self.object else { return };
        let ((from, to), [first_bytes, second_bytes]) = (span.into_inner(), *object.keys.filter().starts());
        let mut in_span = !0 << (from % BLOCK);
        for block in from / BLOCK..to / BLOCK + 1 {
            let offset = start + block * BLOCK;
            let mut likely = quotes[block % CHUNK_BLOCKS] & in_span;
            if let Some([_, bytes @ ..]) = bytes_at::<{ BLOCK + 2 }>(text, offset) {
                let ([firsts @ .., _], [_, seconds @ ..]) = (bytes, bytes);
                likely &= C::members(&first_bytes, firsts) & C::members(&second_bytes, seconds);
            }
            for quote in each_bit(likely).map(|bit| offset + bit).take_while(|quote| *quote <= start + to) {
                if object.may_have(text, quote)
                    && let Some((path, value)) = indexer.key(text, object, quote)
                {
                    self.latest = (value, path);
                }
            }
            in_span = !0;
        }
    }
}
