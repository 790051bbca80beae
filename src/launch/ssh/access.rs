//! What the keepers of all workers share: the way to each host, and what is known of it.

use std::collections::BTreeMap;
use std::net::{IpAddr, SocketAddr};
use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use super::logins::{Logins, fell_short, is_refusal};
use super::remote::Ssh;
use crate::experiment::Advertised;
use crate::launch::address;

/// What one worker's keeper found out about a host holds this long for the others.
const FRESH: Duration = Duration::from_millis(900);

pub(super) struct Access {
    pub ssh: Ssh,
    logins: Logins,
    advertise: Option<Advertised>,
    /// Locked while a host is prepared, so that its other workers wait for the outcome.
    hosts: BTreeMap<String, Mutex<Preparation>>,
}

#[derive(Default)]
struct Preparation {
    latest: Option<(Instant, Result<Option<IpAddr>, String>)>,
    /// No copy runs there, so the build on its PATH does the work.
    keeps_its_own: bool,
}

impl Access {
    pub(super) fn new(
        ssh: Ssh,
        advertise: Option<Advertised>,
        hosts: impl Iterator<Item = String>,
    ) -> Self {
        let hosts = hosts.map(|host| (host, Mutex::default())).collect();
        Self { ssh, logins: Logins::new(), advertise, hosts }
    }

    /// Sees to it that the host has the program. Returns the address that it saw us come from.
    pub(super) async fn prepare(&self, host: &str) -> Result<Option<IpAddr>, String> {
        let mut known = self.hosts[host].lock().await;
        if let Some((_, outcome)) = known.latest.as_ref().filter(|(at, _)| at.elapsed() < FRESH) {
            return outcome.clone();
        }
        let outcome = self.install(host, &mut known.keeps_its_own).await;
        known.latest = Some((Instant::now(), outcome.clone()));
        outcome
    }

    async fn install(
        &self,
        host: &str,
        keeps_its_own: &mut bool,
    ) -> Result<Option<IpAddr>, String> {
        let survey = self.log_in(host, self.ssh.survey(host)).await?;
        if survey.has_our_build || (survey.has_another_build && *keeps_its_own) {
            return Ok(survey.seen_from);
        }
        match self.log_in(host, self.ssh.copy_to(host)).await {
            Err(cause) if survey.has_another_build => {
                tracing::warn!("no copy runs on {host}, so it uses the build on its PATH");
                tracing::debug!("{host}: {cause}");
                *keeps_its_own = true;
            }
            copied => copied?,
        }
        Ok(survey.seen_from)
    }

    /// Runs `login` in its turn, unless the host or its jump host has lately refused us.
    pub(super) async fn log_in<T>(
        &self,
        host: &str,
        login: impl Future<Output = Result<T, String>>,
    ) -> Result<T, String> {
        let guarded = async {
            let jump =
                if self.logins.has_refusals() { self.ssh.jump_host(host).await } else { None };
            let mut servers = [Some(host), jump.as_deref()].into_iter().flatten();
            if let Some(refusal) = servers.find_map(|server| self.logins.refusal_by(server)) {
                return Err(refusal);
            }
            let outcome = login.await;
            if let Some(cause) = outcome.as_ref().err().filter(|cause| is_refusal(cause)) {
                let jump = if fell_short(cause) { self.ssh.jump_host(host).await } else { None };
                self.logins.note_refusal(jump.unwrap_or_else(|| host.to_owned()), cause);
            }
            outcome
        };
        self.logins.in_turn(guarded).await
    }

    /// What a host that sees our ssh come from `seen_from` may be able to dial. Behind a jump host
    /// or NAT that is another machine's address, which no worker should knock at.
    pub(super) fn direct_address(
        &self,
        listening: SocketAddr,
        seen_from: Option<IpAddr>,
    ) -> Option<String> {
        let own = listening.ip();
        if self.advertise.is_some() || !(own.is_unspecified() || own.is_loopback()) {
            return Some(address::advertised(self.advertise.as_ref(), listening));
        }
        let is_served = |seen: &IpAddr| own.is_unspecified() && (own.is_ipv6() || seen.is_ipv4());
        let seen = seen_from.filter(is_served).filter(|&seen| address::is_ours(seen))?;
        Some(SocketAddr::new(seen, listening.port()).to_string())
    }
}
