//! Progress while an experiment runs: a bar on a terminal, elsewhere a line now and then.

use std::time::{Duration, Instant};

use indicatif::{ProgressDrawTarget, ProgressStyle};
use tokio::sync::watch;

use super::logging::progress_bar;
use crate::rpc::proto;

const BAR_STEPS: f64 = 1_000.0;
const FIRST_LINE: Duration = Duration::from_secs(2);
const LONGEST_GAP: Duration = Duration::from_secs(300);

/// Shows the status until the coordinator ends.
pub(super) async fn show(mut status: watch::Receiver<proto::Status>) {
    let bar = progress_bar();
    if let Some(bar) = bar {
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}");
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_length(BAR_STEPS as u64);
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    let (mut last_line, mut gap) = (Instant::now(), FIRST_LINE);
    while status.changed().await.is_ok() {
        let status = status.borrow();
        if let Some(bar) = bar {
            bar.set_position((status.progress * BAR_STEPS) as u64);
            bar.set_message(headline(&status));
        } else if last_line.elapsed() >= gap {
            tracing::info!("{}", headline(&status));
            (last_line, gap) = (Instant::now(), (gap * 2).min(LONGEST_GAP));
        }
    }
    if let Some(bar) = bar {
        bar.finish_and_clear();
    }
}

pub(super) fn headline(status: &proto::Status) -> String {
    let mut parts = vec![format!("{}/{} runs done", status.done, status.runs)];
    if status.failed > 0 {
        parts.push(format!("{} failed", status.failed));
    }
    if status.live && status.workers.is_empty() {
        parts.push("waiting for workers".to_owned());
    } else if status.live {
        let workers = status.workers.len();
        let plural = if workers == 1 { "" } else { "s" };
        parts.push(format!("{} running on {workers} worker{plural}", status.running));
        let eta = status.eta_seconds.map(|seconds| Duration::from_secs(seconds as u64));
        parts.extend(eta.map(|eta| format!("ETA {}", humantime::format_duration(eta))));
    }
    if !status.waiting_for.is_empty() {
        parts.push(format!("waiting for {}", status.waiting_for));
    }
    parts.join(", ")
}
