//! The coordinator's one port, which takes both TLS and plain connections.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{mpsc, watch};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::Server;

use super::open_files::{is_among_the_first, most_open_files};
use super::proto::coordinator_server::{Coordinator, CoordinatorServer};
use super::{Gate, MOST_MESSAGE_BYTES, Token};

/// A connection that has not said who it is by then is dropped.
const GREETING: Duration = Duration::from_secs(20);
const KEEPALIVE: Duration = Duration::from_secs(30);
/// Room for a whole cluster to dial at once.
const BACKLOG: u32 = 4_096;
const TLS_HANDSHAKE: u8 = 0x16;

/// Who may call, and how.
#[derive(Clone, Default)]
pub(crate) struct Security {
    pub token: Option<Token>,
    pub tls: Option<Arc<rustls::ServerConfig>>,
    /// Whether other machines may call without TLS.
    pub plaintext: bool,
}

pub(crate) struct Listener {
    socket: TcpListener,
    pub address: SocketAddr,
}

impl Listener {
    pub(crate) fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.set_reuseaddr(true)?;
        socket.bind(address)?;
        let socket = socket.listen(BACKLOG)?;
        Ok(Self { address: socket.local_addr()?, socket })
    }

    /// Serves until `closing` is set and the open calls have ended. The standard health service
    /// answers anyone, because Kubernetes' probes can send neither TLS nor a token.
    pub(crate) async fn serve(
        self,
        service: impl Coordinator,
        security: Security,
        lease: Duration,
        closing: watch::Receiver<bool>,
    ) {
        let service = CoordinatorServer::new(service).max_decoding_message_size(MOST_MESSAGE_BYTES);
        let (_reporter, health) = tonic_health::server::health_reporter();
        let router = |loopback_only| {
            let gate = Gate { token: security.token.clone(), loopback_only };
            Server::builder()
                .http2_keepalive_interval(Some(KEEPALIVE))
                // The lease judges workers. This only clears away other dead connections.
                .http2_keepalive_timeout(Some(lease.max(KEEPALIVE)))
                .add_service(health.clone())
                .add_service(InterceptedService::new(service.clone(), gate))
        };
        let closed = || {
            let mut closing = closing.clone();
            async move { drop(closing.wait_for(|closing| *closing).await) }
        };
        let (plain, plain_streams) = mpsc::channel(64);
        let (secure, secure_streams) = mpsc::channel(64);
        let plain_streams = ReceiverStream::new(plain_streams).map(io::Result::Ok);
        let secure_streams = ReceiverStream::new(secure_streams).map(io::Result::Ok);
        let servers = async {
            tokio::try_join!(
                router(!security.plaintext).serve_with_incoming_shutdown(plain_streams, closed()),
                router(false).serve_with_incoming_shutdown(secure_streams, closed()),
            )
        };
        let sorter = Sorter { plain, secure, tls: security.tls.clone().map(TlsAcceptor::from) };
        tokio::select! {
            () = self.accept(sorter) => {}
            ended = servers => if let Err(error) = ended {
                tracing::error!("the server stopped: {error}");
            }
        }
    }

    async fn accept(&self, sorter: Sorter) {
        let (most_files, mut has_warned) = (most_open_files(), false);
        loop {
            match self.socket.accept().await {
                Ok((stream, _)) if !is_among_the_first(most_files, &stream) => {
                    if !std::mem::replace(&mut has_warned, true) {
                        tracing::warn!(
                            "workers are turned away at the limit on open files; raise `ulimit -n`, \
                             or start fewer workers with more slots each"
                        );
                    }
                }
                Ok((stream, _)) => {
                    tokio::spawn(tokio::time::timeout(GREETING, sorter.clone().sort(stream)));
                }
                Err(error) => {
                    tracing::warn!("cannot accept a connection: {error}");
                    tokio::time::sleep(Duration::from_secs(1)).await;
                }
            }
        }
    }
}

/// Hands a connection to the plain or the encrypted server, by its first byte.
#[derive(Clone)]
struct Sorter {
    plain: mpsc::Sender<TcpStream>,
    secure: mpsc::Sender<TlsStream<TcpStream>>,
    tls: Option<TlsAcceptor>,
}

impl Sorter {
    async fn sort(self, stream: TcpStream) -> Option<()> {
        stream.set_nodelay(true).ok()?;
        let mut first = [0];
        stream.peek(&mut first).await.ok()?;
        match self.tls {
            Some(tls) if first[0] == TLS_HANDSHAKE => {
                self.secure.send(tls.accept(stream).await.ok()?).await.ok()
            }
            _ => self.plain.send(stream).await.ok(),
        }
    }
}
