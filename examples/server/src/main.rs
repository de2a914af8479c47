//! A webhook server whose rules reload while it serves: `cargo run -- [RULES] [ADDRESS]`.
//!
//! ```sh
//! curl -H 'X-GitHub-Event: push' -d '{"ref": "refs/tags/v1"}' http://127.0.0.1:3000/
//! ```
//!
//! It does not check signatures. Put that in front before it faces the internet.

mod hooks;
mod rules;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use arc_swap::ArcSwap;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{HeaderMap, StatusCode};

use self::hooks::{Hooks, Queues};

const MAX_BODY_LEN: usize = 1 << 20;

struct App {
    hooks: ArcSwap<Hooks>,
    queues: Queues,
}

async fn receive(State(app): State<Arc<App>>, headers: HeaderMap, body: Bytes) -> (StatusCode, String) {
    let Some(kind) = headers.get("x-github-event").and_then(|kind| kind.to_str().ok()) else {
        return (StatusCode::BAD_REQUEST, "the X-GitHub-Event header is missing\n".to_owned());
    };
    // A request keeps the rules that it started with, whatever is loaded meanwhile.
    match app.hooks.load_full().dispatch_json(kind, &body, &app.queues).await {
        Ok((status, reply)) => (status, reply + "\n"),
        Err(error) => (StatusCode::BAD_REQUEST, format!("the body is not JSON: {error}\n")),
    }
}

async fn serve(path: PathBuf, address: &str) -> Result<(), Box<dyn Error>> {
    let text = rules::read(&path)?;
    let app = Arc::new(App { hooks: ArcSwap::from_pointee(rules::load(&path, &text)?), queues: Queues::default() });
    let listener =
        tokio::net::TcpListener::bind(address).await.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    eprintln!("listening on http://{}", listener.local_addr()?);
    let watched = Arc::clone(&app);
    std::thread::spawn(move || rules::watch(&path, text, &watched.hooks));
    let router =
        axum::Router::new().route("/", axum::routing::post(receive)).layer(DefaultBodyLimit::max(MAX_BODY_LEN));
    Ok(axum::serve(listener, router.with_state(app)).await?)
}

#[tokio::main]
async fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or_else(|| concat!(env!("CARGO_MANIFEST_DIR"), "/rules.toml").to_owned());
    match serve(path.into(), arguments.next().as_deref().unwrap_or("127.0.0.1:3000")).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
