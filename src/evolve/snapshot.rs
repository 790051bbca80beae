//! An island's whole state between two steps, compressed.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// On a population, higher levels save a few percent more and take much longer.
const COMPRESSION: Compression = Compression::new(4);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub island: u32,
    pub epoch: u64,
    #[serde(with = "serde_bytes")]
    pub state: Vec<u8>,
}

pub(super) fn encode(value: &impl Serialize) -> Result<Vec<u8>, String> {
    postcard::to_stdvec(value).map_err(|error| format!("cannot serialise the search: {error}"))
}

impl Snapshot {
    pub(super) fn of(island: u32, epoch: u64, state: &impl Serialize) -> Result<Self, String> {
        let mut encoder = ZlibEncoder::new(Vec::new(), COMPRESSION);
        let state = encoder.write_all(&encode(state)?).and_then(|()| encoder.finish());
        let state = state.map_err(|error| format!("cannot compress the search: {error}"))?;
        Ok(Self { island, epoch, state })
    }

    pub(super) fn open<T: DeserializeOwned>(&self) -> Result<T, String> {
        let unreadable = |cause: &dyn std::error::Error| format!("unreadable checkpoint: {cause}");
        let mut bytes = Vec::new();
        ZlibDecoder::new(&*self.state).read_to_end(&mut bytes).map_err(|e| unreadable(&e))?;
        postcard::from_bytes(&bytes).map_err(|error| unreadable(&error))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_snapshot_never_opens_as_another_state() {
        let state = Vec::from_iter((0..1_000_u32).map(|number| number * number % 7));
        let whole = Snapshot::of(0, 0, &state).unwrap();
        assert!(whole.state.len() < 100);
        assert_eq!(whole.open().as_ref(), Ok(&state));
        for place in 0..whole.state.len() {
            let (mut changed, mut cut) = (whole.clone(), whole.clone());
            changed.state[place] ^= 4;
            cut.state.truncate(place);
            for damaged in [changed, cut] {
                assert!(damaged.open::<Vec<u32>>().ok().is_none_or(|opened| opened == state));
            }
        }
    }
}
