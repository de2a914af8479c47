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
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

use self::github::{Secret, header};
use self::hooks::{Hooks, Queues};

const SECRET_VARIABLE: &str = "WEBHOOK_SECRET";
const DELIVERY_HEADER: &str = "x-github-delivery";

struct App {
    hooks: ArcSwap<Hooks>,
    queues: Queues,
    secret: Option<Secret>,
}

async fn receive(State(app): State<Arc<App>>, headers: HeaderMap, body: Body) -> Response {
    let payload = match github::payload(&headers, body, app.secret.as_ref()).await {
        Ok(payload) => payload,
        Err((status, cause)) => return refuse(&headers, status, cause),
    };
    // axum drops this future if the client disconnects, as GitHub does after ten seconds. A task runs to its end.
    let task = tokio::spawn(handle(app, headers.clone(), payload));
    task.await.unwrap_or_else(|_| refuse(&headers, StatusCode::INTERNAL_SERVER_ERROR, "the handler has panicked"))
}

async fn handle(app: Arc<App>, headers: HeaderMap, payload: Bytes) -> Response {
    let Some(kind) = header(&headers, "x-github-event") else {
        return refuse(&headers, StatusCode::BAD_REQUEST, "the X-GitHub-Event header is missing");
    };
    // A request keeps the rules that it started with, whatever is loaded meanwhile.
    let hooks = app.hooks.load_full();
    match hooks.dispatch_json(kind, &payload, &app.queues).await {
        Ok((response, rule)) => {
            let (delivery, rule) = (header(&headers, DELIVERY_HEADER), rule.map(tracing::field::display));
            tracing::info!(delivery, kind, rule, status = response.status().as_u16(), "handled");
            response
        }
        Err(error) => refuse(&headers, StatusCode::BAD_REQUEST, &format!("the body is not JSON: {error}")),
    }
}

fn refuse(headers: &HeaderMap, status: StatusCode, cause: &str) -> Response {
    tracing::warn!(delivery = header(headers, DELIVERY_HEADER), status = status.as_u16(), cause, "refused");
    (status, format!("{cause}\n")).into_response()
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

#[cfg(test)]
mod tests {
    use std::task::{Context, Waker};

    use super::*;

    #[tokio::test]
    async fn a_handler_runs_to_its_end_when_the_request_is_dropped() {
        let (release, released) = tokio::sync::watch::channel(false);
        let (finish, mut finished) = tokio::sync::mpsc::unbounded_channel();
        let mut hooks = Hooks::new();
        hooks.add_async(dov::pattern!(("slow", _)), move |_, _, _, _| {
            let (mut released, finish) = (released.clone(), finish.clone());
            Box::pin(async move {
                released.wait_for(|is_released| *is_released).await.unwrap();
                finish.send("finished").unwrap();
                StatusCode::OK.into_response()
            })
        });
        let app = Arc::new(App { hooks: ArcSwap::from_pointee(hooks), queues: Queues::default(), secret: None });
        let headers = HeaderMap::from_iter([("x-github-event".parse().unwrap(), "slow".parse().unwrap())]);

        let mut request = Box::pin(receive(State(app), headers, Body::from("{}")));
        assert!(request.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
        drop(request);
        release.send_replace(true);
        assert_eq!(finished.recv().await, Some("finished"));
    }
}
