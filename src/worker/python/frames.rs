//! The protocol's messages between a worker and a host, each after its length.

use std::io::{self, Read, Write};

use prost::Message;

pub(in crate::worker) fn write(mut socket: impl Write, message: &impl Message) -> io::Result<()> {
    let mut frame = (message.encoded_len() as u64).to_le_bytes().to_vec();
    message.encode(&mut frame)?;
    socket.write_all(&frame)
}

pub(in crate::worker) fn read<M: Message + Default>(mut socket: impl Read) -> io::Result<M> {
    let (mut length, mut frame) = ([0; 8], Vec::new());
    socket.read_exact(&mut length)?;
    let length = u64::from_le_bytes(length);
    if socket.take(length).read_to_end(&mut frame)? as u64 != length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(M::decode(&frame[..])?)
}
