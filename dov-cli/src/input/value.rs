//! Parses JSON as the library does. serde_json alone would refuse a lone surrogate escape.

use std::sync::LazyLock;

use dov::{JsonError, Pattern, Registry, Value};

pub fn parse(text: &[u8]) -> Result<Value, JsonError> {
    static WHOLE: LazyLock<Registry<()>> = LazyLock::new(|| {
        let pattern = Pattern::any().capture("whole").build().expect("this pattern has no mistake");
        Registry::from_iter([(pattern, ())])
    });
    serde_json::from_slice(text)
        .or_else(|_| Ok(WHOLE.find_json(text)?.and_then(|found| found.get("whole")).unwrap_or_default()))
}
