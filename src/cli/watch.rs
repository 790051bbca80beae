//! `skerry watch`, and `--watch`.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::signals::Signals;
use super::{Exit, block_on, print};
use crate::problems::Registry;
use crate::store::Store;
use crate::watch::Watch;

/// Where the page is served unless the user says otherwise.
pub(super) const LOOPBACK: &str = "127.0.0.1:0";

#[derive(clap::Args)]
#[command(after_help = "Example, for a cluster:
  skerry watch out --listen 8080     # on the login node
  ssh -N -L 8080:127.0.0.1:8080 login1     # on your own machine, which then opens the address")]
pub(super) struct Arguments {
    /// An output folder, running or not
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// HOST:PORT, or a port on loopback [default: a free one]
    #[arg(long, value_name = "ADDR", default_value = LOOPBACK, hide_default_value = true)]
    listen: String,
}

pub(super) fn run(arguments: &Arguments, registry: Arc<Registry>) -> Result<(), Exit> {
    Store::open(&arguments.folder)?;
    let page = start(&arguments.folder, &arguments.listen, registry)?;
    block_on(async {
        let mut signals = Signals::catch()?;
        print(page.url())?;
        tracing::info!("serving the live page until Ctrl-C");
        signals.next().await;
        Err(Exit::Interrupted("the live page is closed".to_owned()))
    })
}

pub(super) fn start(folder: &Path, listen: &str, registry: Arc<Registry>) -> Result<Watch, Exit> {
    let refusal =
        |cause: String| Exit::BadInput(format!("cannot serve the live page on {listen}: {cause}"));
    let address = match listen.parse::<u16>() {
        Ok(port) => Some(SocketAddr::from((Ipv4Addr::LOCALHOST, port))),
        Err(_) => listen
            .to_socket_addrs()
            .map_err(|e| refusal(format!("{e}; write HOST:PORT or PORT")))?
            .next(),
    };
    let address = address.ok_or_else(|| refusal("the name has no address".to_owned()))?;
    let watch =
        Watch::start(folder.to_owned(), address, registry).map_err(|e| refusal(e.to_string()))?;
    if !watch.address.ip().is_loopback() {
        tracing::warn!(
            "the live page and its token travel unencrypted; an SSH tunnel to loopback is safer"
        );
    }
    Ok(watch)
}
