//! HTTP. There are three things to get, each with the token, and nothing to change.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde_json::{Value, json};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

use super::editions::{Edition, Editions};
use crate::coordinator::status_of_folder;
use crate::report;
use crate::rpc::Token;

/// Under `--watch` the coordinator shares the process, and needs its open files for workers.
const MOST_CONNECTIONS: usize = 64;
/// A connection that asks for nothing is closed after this long.
const IDLE: Duration = Duration::from_secs(10);
/// How long the page, and a call for news, wait for a report that is in the making.
const PAGE_PATIENCE: Duration = Duration::from_secs(2);
const NEWS_PATIENCE: Duration = Duration::from_millis(200);

const HTML: &str = "text/html; charset=utf-8";
const JSON: &str = "application/json";
const TEXT: &str = "text/plain; charset=utf-8";

type Answer = Response<Full<Bytes>>;

pub(super) struct Site {
    pub token: Token,
    pub editions: Arc<Editions>,
}

pub(super) fn spawn(listener: std::net::TcpListener, site: Arc<Site>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
    let thread = std::thread::Builder::new().name("watch".to_owned());
    thread.spawn(move || runtime.block_on(serve(listener, site))).map(drop)
}

async fn serve(listener: TcpListener, site: Arc<Site>) {
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let site = Arc::clone(&site);
        let service = service_fn(move |request| answer(Arc::clone(&site), request));
        tokio::spawn(async move {
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new()).header_read_timeout(IDLE);
            let _ = http.serve_connection(TokioIo::new(stream), service).await;
            drop(place);
        });
    }
}

async fn answer(site: Arc<Site>, request: Request<Incoming>) -> Result<Answer, Infallible> {
    let mut offered = request.uri().query().unwrap_or_default().split('&');
    let offered = offered.find_map(|pair| pair.strip_prefix("token=")).unwrap_or_default();
    let mut answer = if !site.token.matches(offered.as_bytes()) {
        respond(
            StatusCode::FORBIDDEN,
            TEXT,
            "Open the address that Skerry printed, with its token.\n",
        )
    } else if ![Method::GET, Method::HEAD].contains(request.method()) {
        respond(StatusCode::METHOD_NOT_ALLOWED, TEXT, "This page can only be read.\n")
    } else {
        let path = request.uri().path().to_owned();
        let found = tokio::task::spawn_blocking(move || site.get(&path)).await;
        return Ok(found.unwrap_or_else(|_| respond(StatusCode::INTERNAL_SERVER_ERROR, TEXT, "")));
    };
    answer.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    Ok(answer)
}

impl Site {
    /// It may wait for the disk.
    fn get(&self, path: &str) -> Answer {
        match path {
            "/" => {
                self.editions.ask(PAGE_PATIENCE);
                let edition = self.editions.fetch();
                let report = edition.number.and(std::str::from_utf8(&edition.data).ok());
                respond(StatusCode::OK, HTML, report::live_page(&self.news(&edition), report))
            }
            "/status" => {
                let news = self.news(&self.editions.ask(NEWS_PATIENCE));
                respond(StatusCode::OK, JSON, news.to_string())
            }
            "/report" => match self.editions.fetch() {
                Edition { number: Some(_), data, .. } => respond(StatusCode::OK, JSON, data),
                _ => respond(StatusCode::SERVICE_UNAVAILABLE, TEXT, "There is no report yet.\n"),
            },
            _ => respond(StatusCode::NOT_FOUND, TEXT, "There is no such page.\n"),
        }
    }

    fn news(&self, edition: &Edition) -> Value {
        let status = status_of_folder(&self.editions.folder);
        let trouble = status.as_ref().err().map(ToString::to_string).or(edition.trouble.clone());
        json!({ "status": status.unwrap_or_default(), "edition": edition.number, "trouble": trouble })
    }
}

fn respond(status: StatusCode, kind: &'static str, body: impl Into<Bytes>) -> Answer {
    let mut answer = Response::new(Full::new(body.into()));
    *answer.status_mut() = status;
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    answer
        .headers_mut()
        .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    answer
}
