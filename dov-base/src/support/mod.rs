//! Small tools that every stage uses.

mod allowance;
pub mod sorting;
pub mod steps;
mod text_map;
mod words;

pub use self::allowance::{Allowance, DEFAULT_MEMORY_LIMIT, MAX_DEPTH, too_deep};
pub use self::text_map::{HashMap, TextMap, first_word, same_text};
pub use self::words::{
    MOST_KEY_BYTES, OneLine, Quoted, in_words, key_of_pointer_segment, one_of, place_in_words, push_pointer_segment,
    short_line, shortened, without_long_quotes,
};
