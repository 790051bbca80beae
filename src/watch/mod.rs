//! The live page: a small HTTP server that only reads an output folder.

mod editions;
mod server;

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use self::editions::Editions;
use self::server::Site;
use crate::problems::Registry;
use crate::rpc::Token;

/// A page that asked for news this recently is taken to be open.
const OPEN: Duration = Duration::from_secs(3);
/// How long an open page is given to fetch the end.
const LAST_LOOK: Duration = Duration::from_secs(4);

/// It serves on threads of its own until the process ends.
pub(crate) struct Watch {
    site: Arc<Site>,
    pub address: SocketAddr,
}

impl Watch {
    pub(crate) fn start(
        folder: PathBuf,
        address: SocketAddr,
        registry: Arc<Registry>,
    ) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        let address = listener.local_addr()?;
        let token = Token::random().map_err(io::Error::other)?;
        let site = Arc::new(Site { token, editions: Editions::new(folder, registry) });
        server::spawn(listener, Arc::clone(&site))?;
        Ok(Self { site, address })
    }

    /// With the token in it.
    pub(crate) fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        format!("http://{address}/?token={}", self.site.token.reveal())
    }

    /// Lets a page that is open show how the experiment ended, before the process does.
    pub(crate) fn linger(&self) {
        let editions = &self.site.editions;
        if editions.was_asked_within(OPEN) {
            let asked = Instant::now();
            editions.hurry();
            while asked.elapsed() < LAST_LOOK && !editions.reader_is_up_to_date(asked) {
                std::thread::sleep(Duration::from_millis(50));
            }
            // The answer may still be on its way.
            std::thread::sleep(Duration::from_millis(300));
        }
    }
}
