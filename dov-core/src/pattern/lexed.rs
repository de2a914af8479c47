//! The tokens of a pattern's text, within the limits on its length and its memory.

use dov_base::Allowance;
use dov_pattern::{Fault, MAX_TEXT_LEN, Reach, Token, lex_as_far_as};

use super::{PatternError, too_long};

pub(crate) struct LexedText<'t> {
    /// The part of the text that the pattern takes.
    pub(crate) text: &'t str,
    pub(super) tokens: Vec<Token<'t>>,
    /// The byte offset of each token.
    offsets: Vec<usize>,
}

impl<'t> LexedText<'t> {
    pub(crate) fn new(text: &'t str, reach: Reach, allowance: &Allowance) -> Result<Self, PatternError> {
        // Comments and spaces count too, since a long text may be kept as it was written.
        let pay_for = |text: &str| {
            check_len(text, MAX_TEXT_LEN)?;
            let most_paid = allowance.bytes_left();
            allowance.spend(text.len()).map_err(|message| PatternError::in_text(text, most_paid, message))
        };
        if reach == Reach::Whole {
            pay_for(text)?;
        }
        let (tokens, offsets, text) = lex_as_far_as(text, reach, allowance);
        // The lexer stopped where the allowance ran out. Report that now, or the parser could blame an earlier token.
        if allowance.is_spent() {
            return Err(PatternError::in_text(text, offsets.last().copied().unwrap_or(0), allowance.refusal()));
        }
        if reach == Reach::Entry {
            pay_for(text)?;
        }
        Ok(Self { text, tokens, offsets })
    }

    /// Converts `fault` to an error with a line and a column.
    pub(super) fn refusal(&self, fault: &Fault) -> PatternError {
        let offset = self.offsets.get(fault.place.first as usize).copied().unwrap_or(self.text.len());
        PatternError::in_text(self.text, offset, fault.message.clone())
    }
}

pub(super) fn check_len(text: &str, most_len: usize) -> Result<(), PatternError> {
    if text.len() > most_len { Err(PatternError::in_text(text, MAX_TEXT_LEN, too_long())) } else { Ok(()) }
}
