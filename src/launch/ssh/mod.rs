//! Workers on other machines, each at the end of an ssh connection.

mod access;
mod hosts;
mod keeper;
mod logins;
mod remote;

use std::fmt::Write;
use std::net::SocketAddr;
use std::sync::Arc;

use tokio::sync::mpsc;
use tokio::task::JoinSet;

use self::access::Access;
use self::hosts::Host;
use self::keeper::{Keeper, News};
use self::remote::Ssh;
use super::invitation::Invitation;
use super::needs::Needs;
use super::process::most_children;
use super::program::Program;
use crate::experiment::{ExperimentError, Options};
use crate::input::Source;

pub(crate) struct Fleet {
    /// One for each worker.
    places: Vec<Host>,
    access: Arc<Access>,
}

impl Fleet {
    pub(crate) fn plan(options: &Options, needs: Needs) -> Result<Self, ExperimentError> {
        let usage = ExperimentError::Usage;
        let path = options.hosts.as_ref().ok_or_else(|| {
            usage("the ssh launcher needs --hosts FILE, with a host on each line".to_owned())
        })?;
        let hosts = hosts::read(&Source::open(path)?)?;
        let count = most_children(options.workers.unwrap_or(hosts.len() as u32)) as usize;
        // Several workers on a host must not each take all its CPUs.
        let shared = count > hosts.len();
        let place = |host: &Host| Host {
            slots: match shared {
                true => options.cpus.or(Some(1)),
                false => host.slots.or(options.cpus),
            },
            ..host.clone()
        };
        let program = Program::read().map_err(usage)?;
        let ssh = Ssh { arguments: options.ssh_args.clone(), program, needs };
        let names = hosts.iter().map(|host| host.destination.clone());
        Ok(Self {
            places: hosts.iter().cycle().take(count).map(place).collect(),
            access: Arc::new(Access::new(ssh, options.advertise.clone(), names)),
        })
    }

    pub(crate) fn worker_count(&self) -> u32 {
        self.places.len() as u32
    }

    pub(crate) fn describe(&self, listening: SocketAddr) -> String {
        let route = match self.access.direct_address(listening, None) {
            Some(address) => format!("dialling {address}, or else through a tunnel"),
            None if listening.ip().is_loopback() => "through tunnels".to_owned(),
            None => "dialling the address that ssh comes from, or else through a tunnel".to_owned(),
        };
        let (count, ssh) = (self.places.len(), self.access.ssh.describe());
        let mut text = format!("{count} over SSH, {route}\n");
        for Host { destination, slots } in &self.places {
            let slots = slots.map_or(String::new(), |count| format!(" --slots={count}"));
            let _ = write!(text, "\n{ssh} -- {destination} skerry worker --connect ADDRESS{slots}");
            text.extend(self.access.ssh.needs.argument().map(|argument| format!(" {argument}")));
        }
        text
    }

    /// Hosts that fail are tried again to the end, unless all fail before any has worked.
    pub(crate) async fn keep_workers(self, invitation: Invitation) -> Result<(), String> {
        let invitation = Arc::new(invitation);
        let (news, mut inbox) = mpsc::unbounded_channel();
        let mut keepers = JoinSet::new();
        for place in self.places.clone() {
            let (access, invitation) = (Arc::clone(&self.access), Arc::clone(&invitation));
            keepers.spawn(Keeper { access, invitation, place, news: news.clone() }.run());
        }
        drop(news);
        let mut hopeless = 0;
        while let Some(News::Hopeless(cause)) = inbox.recv().await {
            hopeless += 1;
            if hopeless == self.places.len() {
                return Err(format!("no host has a worker; {cause}"));
            }
        }
        drop(inbox);
        keepers.join_all().await;
        Ok(())
    }
}
