//! The gRPC protocol, and who may speak it.

mod client;
mod convert;
mod gate;
mod listener;
mod open_files;
mod pieces;
mod tls;
mod token;

pub(crate) use client::{Access, CallError, Dialer};
pub(crate) use gate::Gate;
pub(crate) use listener::{Listener, Security};
pub(crate) use open_files::most_open_files;
pub(crate) use pieces::{Assembler, file_parts, in_pieces};
pub(crate) use tls::server_config;
pub(crate) use token::Token;

#[allow(clippy::large_enum_variant, reason = "generated code")]
pub(crate) mod proto {
    tonic::include_proto!("skerry.v1");
}

/// The largest message, far above gRPC's usual 4 MiB, because a checkpoint is one.
pub(crate) const MOST_MESSAGE_BYTES: usize = 512 << 20;

/// The most slots that one worker may offer.
pub(crate) const MOST_SLOTS: u32 = 4_096;

/// How workers and coordinators name an algorithm to each other.
pub(crate) fn capability(family: &str, algorithm: &str) -> String {
    format!("{family}/{algorithm}")
}
