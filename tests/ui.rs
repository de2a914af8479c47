//! Every compile error, as its reader sees it. `TRYBUILD=overwrite` records new wording.

#[test]
fn mistakes_are_refused_on_their_own_tokens() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    // The compiler's own messages change between its releases.
    if rustversion::cfg!(stable(1.95)) {
        cases.compile_fail("tests/ui/worded_by_rustc/*.rs");
    }
    if cfg!(feature = "schema") && rustversion::cfg!(stable(1.95)) {
        cases.compile_fail("tests/ui/with_schema/*.rs");
    } else if cfg!(not(feature = "schema")) {
        cases.compile_fail("tests/ui/without_schema/*.rs");
    }
    if cfg!(all(feature = "cache", feature = "regex")) {
        cases.compile_fail("tests/ui/with_features/*.rs");
    } else if cfg!(not(any(feature = "cache", feature = "regex"))) {
        cases.compile_fail("tests/ui/without_features/*.rs");
    }
}
