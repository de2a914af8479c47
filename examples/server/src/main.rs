//! A webhook server whose rules reload while it serves: `cargo run -- [RULES] [ADDRESS]`.
//!
//! ```sh
//! curl -H 'X-GitHub-Event: push' -d '{"ref": "refs/tags/v1"}' http://127.0.0.1:3000/
//! ```
//!
//! To run it behind GitHub, put the webhook's secret in `WEBHOOK_SECRET`, and a proxy for HTTPS in front. Both content
//! types work. Each delivery is logged on standard output, with the rule that took it.

mod github;
mod hooks;
mod rules;

use std::error::Error;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use arc_swap::ArcSwap;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

use self::github::{Secret, header};
use self::hooks::{Hooks, Queues};

const SECRET_VARIABLE: &str = "WEBHOOK_SECRET";

struct App {
    hooks: ArcSwap<Hooks>,
    queues: Queues,
    secret: Option<Secret>,
}

async fn receive(State(app): State<Arc<App>>, headers: HeaderMap, body: Body) -> Response {
    let delivery = header(&headers, "x-github-delivery");
    let refuse = |status: StatusCode, cause: &str| {
        tracing::warn!(delivery, status = status.as_u16(), cause, "refused");
        (status, format!("{cause}\n")).into_response()
    };
    let payload = match github::payload(&headers, body, app.secret.as_ref()).await {
        Ok(payload) => payload,
        Err((status, cause)) => return refuse(status, cause),
    };
    let Some(kind) = header(&headers, "x-github-event") else {
        return refuse(StatusCode::BAD_REQUEST, "the X-GitHub-Event header is missing");
    };
    // A request keeps the rules that it started with, whatever is loaded meanwhile.
    let hooks = app.hooks.load_full();
    match hooks.dispatch_json(kind, &payload, &app.queues).await {
        Ok((response, rule)) => {
            let rule = rule.map(tracing::field::display);
            tracing::info!(delivery, kind, rule, status = response.status().as_u16(), "handled");
            response
        }
        Err(error) => refuse(StatusCode::BAD_REQUEST, &format!("the body is not JSON: {error}")),
    }
}

/// An empty secret is refused, since anyone could sign with it.
fn secret() -> Result<Option<Secret>, String> {
    let read =
        |text: std::ffi::OsString| Secret::new(text.as_encoded_bytes()).ok_or(format!("{SECRET_VARIABLE} is empty"));
    std::env::var_os(SECRET_VARIABLE).map(read).transpose()
}

async fn serve(path: PathBuf, address: &str) -> Result<(), Box<dyn Error>> {
    let text = rules::read(&path)?;
    let hooks = ArcSwap::from_pointee(rules::load(&path, &text)?);
    let app = Arc::new(App { hooks, queues: Queues::default(), secret: secret()? });
    let listener =
        tokio::net::TcpListener::bind(address).await.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    eprintln!("listening on http://{}", listener.local_addr()?);
    if app.secret.is_none() && !listener.local_addr()?.ip().to_canonical().is_loopback() {
        eprintln!("warning: anyone who reaches this address can send events: set {SECRET_VARIABLE}");
    }
    let watched = Arc::clone(&app);
    std::thread::spawn(move || rules::watch(&path, text, &watched.hooks));
    let router = axum::Router::new().route("/", axum::routing::post(receive));
    Ok(axum::serve(listener, router.with_state(app)).await?)
}

#[tokio::main]
async fn main() -> ExitCode {
    tracing_subscriber::fmt().with_ansi(std::io::stdout().is_terminal()).init();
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
