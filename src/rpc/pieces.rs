//! Large messages travel in pieces. A stream keeps a buffer as large as its largest message, which
//! thousands of streams cannot afford, and a slow transfer must not look like silence.

use std::collections::BTreeMap;

use super::MOST_MESSAGE_BYTES;
use super::proto::{FileEnd, FilePart, FromWorker, Piece, ToWorker, from_worker, to_worker};
use crate::experiment::CodeFile;

const PIECE_BYTES: usize = 16 << 10;
const FILE_PART_BYTES: usize = 64 << 10;

/// What travels in one direction.
pub(crate) trait Envelope: prost::Message + Default {
    fn of_piece(piece: Piece) -> Self;
    fn as_piece(&mut self) -> Option<&mut Piece>;
}

impl Envelope for FromWorker {
    fn of_piece(piece: Piece) -> Self {
        from_worker::Message::Piece(piece).into()
    }

    fn as_piece(&mut self) -> Option<&mut Piece> {
        let Some(from_worker::Message::Piece(piece)) = &mut self.message else { return None };
        Some(piece)
    }
}

impl Envelope for ToWorker {
    fn of_piece(piece: Piece) -> Self {
        to_worker::Message::Piece(piece).into()
    }

    fn as_piece(&mut self) -> Option<&mut Piece> {
        let Some(to_worker::Message::Piece(piece)) = &mut self.message else { return None };
        Some(piece)
    }
}

/// The message itself if it is small, and else its pieces.
pub(crate) fn in_pieces<E: Envelope>(assignment: u64, whole: E) -> Vec<E> {
    if whole.encoded_len() <= PIECE_BYTES {
        return vec![whole];
    }
    let bytes = whole.encode_to_vec();
    let piece = |(index, part): (usize, &[u8])| {
        let last = (index + 1) * PIECE_BYTES >= bytes.len();
        E::of_piece(Piece { assignment, bytes: part.to_vec(), last })
    };
    bytes.chunks(PIECE_BYTES).enumerate().map(piece).collect()
}

/// The parts in which a file of the code with this digest travels. They share its bytes.
pub(crate) fn file_parts(code: &str, file: &CodeFile) -> Vec<FilePart> {
    let CodeFile { path, executable, sha256, mut bytes } = file.clone();
    let mut parts = Vec::new();
    while bytes.len() > FILE_PART_BYTES {
        parts.push(FilePart { bytes: bytes.split_to(FILE_PART_BYTES), end: None });
    }
    let end = FileEnd { code: code.to_owned(), path, executable, sha256 };
    parts.push(FilePart { bytes, end: Some(end) });
    parts
}

/// Puts the pieces of one stream together again. Those of different assignments may alternate.
#[derive(Default)]
pub(crate) struct Assembler {
    unfinished: BTreeMap<u64, Vec<u8>>,
}

impl Assembler {
    /// A whole message, once there is one.
    pub(crate) fn take<E: Envelope>(&mut self, mut received: E) -> Result<Option<E>, String> {
        let Some(piece) = received.as_piece() else { return Ok(Some(received)) };
        let mut bytes = self.unfinished.remove(&piece.assignment).unwrap_or_default();
        if bytes.len() + piece.bytes.len() > MOST_MESSAGE_BYTES {
            return Err(format!("a message is over {} MiB", MOST_MESSAGE_BYTES >> 20));
        }
        bytes.append(&mut piece.bytes);
        if piece.last {
            return E::decode(&*bytes).map(Some).map_err(|error| error.to_string());
        }
        self.unfinished.insert(piece.assignment, bytes);
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rpc::proto::Failed;

    #[test]
    fn messages_of_any_size_arrive_whole_though_their_pieces_alternate() {
        for size in (PIECE_BYTES - 12..PIECE_BYTES + 2).chain(3 * PIECE_BYTES - 12..3 * PIECE_BYTES)
        {
            let message = |assignment: u64| {
                let reason = assignment.to_string().repeat(size);
                FromWorker::from(from_worker::Message::Failed(Failed {
                    assignment,
                    kind: 0,
                    reason,
                }))
            };
            let [first, second] = [1, 2].map(|id| in_pieces(id, message(id)));
            let mut assembler = Assembler::default();
            let alternating = first.into_iter().zip(second).flat_map(<[_; 2]>::from);
            let arrived: Vec<_> = alternating.filter_map(|m| assembler.take(m).unwrap()).collect();
            assert!(arrived == [message(1), message(2)], "at {size} bytes");
        }
    }
}
