//! The pages of the manual. This module exists only in the documentation.

macro_rules! pages {
    ($($(#[$attribute:meta])* $name:ident: $path:literal,)*) => {$(
        $(#[$attribute])*
        // A doctest that fails then names its line in the page.
        #[cfg_attr(doctest, doc = include_str!(concat!("../", $path)))]
        #[cfg_attr(not(doctest), doc = dov_macros::manual_page!($path))]
        pub mod $name {}

        // This tells cargo to build the documentation again when the page changes.
        const _: &str = include_str!(concat!("../", $path));
    )*};
}

pages! {
    guide: "docs/guide.md",
    derive: "docs/derive.md",
    types: "docs/types.md",
    patterns: "docs/patterns.md",
    eventbridge: "docs/eventbridge.md",
    sns_and_lambda: "docs/sns-and-lambda.md",
    #[cfg(any(not(doctest), feature = "schema"))]
    schema: "docs/schema.md",
    errors: "docs/errors.md",
    command: "docs/command.md",
    performance: "docs/performance.md",
    python: "docs/python.md",
    changelog: "CHANGELOG.md",
    architecture: "docs/architecture.md",
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
