//! The rules of the TOML file, and their reloading.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use arc_swap::ArcSwap;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use dov::{Pattern, RuleOptions};
use serde::Deserialize;

use crate::hooks::Hooks;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// `rule` is required, so that a file which an editor has just emptied is broken, not a table of no rules.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleFile {
    rule: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    queue: String,
    pattern: toml::Spanned<Pattern>,
}

pub fn read(path: &Path) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))
}

/// A dispatcher with the rules of `text` added. An error names its line.
pub fn load(path: &Path, text: &str) -> Result<Hooks, String> {
    let line = |offset: usize| text.bytes().take(offset).filter(|byte| *byte == b'\n').count() as u32 + 1;
    let file: RuleFile = toml::from_str(text).map_err(|error| {
        format!("{}:{}: {}", path.display(), line(error.span().map_or(0, |span| span.start)), error.message())
    })?;
    let mut hooks = Hooks::new();
    for Rule { queue, pattern } in file.rule {
        let options =
            RuleOptions::new().name(queue.clone()).place(path.display().to_string(), line(pattern.span().start));
        let queue: Arc<str> = queue.into();
        hooks.add_async(pattern.into_inner().with_options(options), move |_, _, queues, _| {
            let queue = Arc::clone(&queue);
            Box::pin(async move { (StatusCode::ACCEPTED, queues.send(&queue).await + "\n").into_response() })
        });
    }
    for finding in hooks.lint() {
        eprintln!("warning: {finding}");
    }
    Ok(hooks)
}

/// Swaps in new rules whenever the file changes from `text`. A broken file leaves the old ones in force.
pub fn watch(path: &Path, text: String, hooks: &ArcSwap<Hooks>) -> ! {
    let mut handled = Ok(text.clone());
    let mut previous = Ok(text);
    loop {
        std::thread::sleep(POLL_INTERVAL);
        let current = read(path);
        // Two equal readings show that the file is not half written.
        if current == previous && current != handled {
            match current.clone().and_then(|text| load(path, &text)) {
                Ok(loaded) => {
                    hooks.store(Arc::new(loaded));
                    eprintln!("reloaded {}", path.display());
                }
                Err(error) => eprintln!("the old rules stay in force: {error}"),
            }
            handled.clone_from(&current);
        }
        previous = current;
    }
}
