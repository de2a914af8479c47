//! Reading the macros' input.
//!
//! Bodies, conditions and patterns are kept as tokens, so that half-typed code reaches the compiler
//! and the editor as it is.

pub(crate) mod arguments;
pub(crate) mod arms;
pub(crate) mod awaiting;
pub(crate) mod callback;
pub(crate) mod cfg;
pub(crate) mod conversion;
pub(crate) mod doc;
pub(crate) mod lex;
pub(crate) mod lints;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod question_mark;
pub(crate) mod serde;
pub(crate) mod shape;
pub(crate) mod signature;
pub(crate) mod spelling;
pub(crate) mod tokens;
