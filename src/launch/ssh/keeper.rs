//! Keeps one worker going on one host.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;

use super::access::Access;
use super::hosts::Host;
use super::remote::{LOGIN_PATIENCE, Route};
use crate::launch::invitation::Invitation;
use crate::launch::process::Attached;

const FIRST_RETRY: Duration = Duration::from_secs(1);
const LONGEST_RETRY: Duration = Duration::from_secs(300);

/// A worker that lasted this long is started again at once.
const GOOD_START: Duration = Duration::from_secs(30);

/// One failure may be chance, such as a tunnel's port that was taken.
const HOPELESS_AFTER: u32 = 2;

pub(super) enum News {
    Joined,
    Hopeless(String),
}

pub(super) struct Keeper {
    pub access: Arc<Access>,
    pub invitation: Arc<Invitation>,
    pub place: Host,
    pub news: mpsc::UnboundedSender<News>,
}

/// A worker that has joined the coordinator.
struct Session {
    ssh: Attached,
    route: Route,
}

impl Keeper {
    pub(super) async fn run(self) {
        let host = &self.place.destination;
        let (mut failures, mut retry) = (0, FIRST_RETRY);
        loop {
            let started = tokio::select! {
                started = self.start() => started,
                () = self.invitation.closed() => return,
            };
            let mut farewell = None;
            match started {
                Ok(session) => {
                    let _ = self.news.send(News::Joined);
                    let joined = Instant::now();
                    farewell = self.accompany(session).await;
                    failures = 0;
                    if joined.elapsed() >= GOOD_START {
                        retry = FIRST_RETRY;
                    }
                }
                Err(cause) => {
                    failures += 1;
                    if failures == 1 {
                        tracing::warn!("no worker on {host}, which will be tried again: {cause}");
                    } else if failures == HOPELESS_AFTER {
                        let _ = self.news.send(News::Hopeless(format!("{host}: {cause}")));
                    }
                }
            }
            if !self.invitation.is_open_after(retry).await {
                return;
            }
            if let Some(last_words) = farewell {
                tracing::warn!("the worker on {host} ended and is started again: {last_words}");
            }
            retry = (retry * 2).min(LONGEST_RETRY);
        }
    }

    /// Lets the worker dial the coordinator if it can, and else gives it a tunnel.
    async fn start(&self) -> Result<Session, String> {
        let host = &self.place.destination;
        let seen_from = self.access.prepare(host).await?;
        let listening = self.invitation.listening;
        if let Some(address) = self.access.direct_address(listening, seen_from) {
            match self.start_by(Route::Direct(address.clone())).await {
                Ok(session) => return Ok(session),
                Err(cause) => {
                    tracing::info!("{host} cannot dial {address}, so it gets a tunnel");
                    tracing::debug!("{host}: {cause}");
                }
            }
        }
        self.start_by(Route::tunnel(listening)).await
    }

    async fn start_by(&self, route: Route) -> Result<Session, String> {
        let Host { destination, slots } = &self.place;
        let command = self.access.ssh.worker(destination, &route, *slots, self.invitation.lease);
        let token = format!("{}\n", self.invitation.token.reveal());
        let login = async {
            let mut ssh = Attached::start(command, &token).await?;
            let joining = async { if ssh.joins().await { Ok(()) } else { Err(ssh.ends().await) } };
            let joined = tokio::time::timeout(LOGIN_PATIENCE, joining).await;
            joined.unwrap_or_else(|_| Err("its worker does not answer".to_owned())).map(|()| ssh)
        };
        match self.access.log_in(destination, login).await {
            Ok(ssh) => Ok(Session { ssh, route }),
            Err(cause) => {
                self.access.ssh.close(destination, &route).await;
                Err(cause)
            }
        }
    }

    /// Returns the worker's last words, if it ended before the coordinator.
    async fn accompany(&self, mut session: Session) -> Option<String> {
        let last_words = tokio::select! {
            last_words = session.ssh.ends() => Some(last_words),
            () = self.invitation.closed() => None,
        };
        session.ssh.close().await;
        self.access.ssh.close(&self.place.destination, &session.route).await;
        last_words
    }
}
