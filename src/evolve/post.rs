//! The log of emigrants between the islands of one run.
//!
//! Every island posts one letter after each epoch. An island may begin epoch `e` once all letters
//! of epoch `e - LAG` are in. The same office serves islands that share a thread, where the worker
//! holds it, and islands spread over machines, where the coordinator does.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Routes;

/// Emigrants skip one epoch, so an island works while its letters travel.
pub(super) const LAG: u64 = 2;

/// How an island stood at the end of an epoch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Standing {
    Searching,
    Finished,
    Optimal,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Letter {
    pub epoch: u64,
    pub island: u32,
    pub standing: Standing,
    /// Serialised members; empty when nobody leaves.
    #[serde(with = "serde_bytes")]
    pub emigrants: Vec<u8>,
}

/// What some islands need to know of one complete epoch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Delivery {
    pub epoch: u64,
    /// The run ends here: every island has finished, or one has proved its result optimal.
    pub over: bool,
    pub letters: Vec<Letter>,
}

#[derive(Debug)]
pub(crate) struct PostOffice {
    routes: Routes,
    epochs: BTreeMap<u64, BTreeMap<u32, Letter>>,
}

impl PostOffice {
    pub(crate) fn new(routes: Routes, letters: Vec<Letter>) -> Self {
        let mut office = Self { routes, epochs: BTreeMap::new() };
        for letter in letters {
            office.post(letter);
        }
        office
    }

    /// Files a letter and says whether it completes its epoch. A second copy is ignored.
    pub(crate) fn post(&mut self, letter: Letter) -> bool {
        let letters = self.epochs.entry(letter.epoch).or_default();
        if letter.island >= self.routes.islands || letters.contains_key(&letter.island) {
            return false;
        }
        letters.insert(letter.island, letter);
        letters.len() == self.routes.islands as usize
    }

    pub(crate) fn complete_epochs(&self) -> impl DoubleEndedIterator<Item = u64> {
        let islands = self.routes.islands as usize;
        self.epochs.iter().filter(move |(_, letters)| letters.len() == islands).map(|(&e, _)| e)
    }

    /// The news of `epoch` for some islands, once the epoch is complete.
    pub(crate) fn delivery(&self, epoch: u64, recipients: &[u32]) -> Option<Delivery> {
        let all =
            self.epochs.get(&epoch).filter(|all| all.len() == self.routes.islands as usize)?;
        let standings = || all.values().map(|letter| letter.standing);
        let over = standings().any(|standing| standing == Standing::Optimal)
            || standings().all(|standing| standing == Standing::Finished);
        let senders: BTreeSet<u32> =
            recipients.iter().flat_map(|&island| self.routes.sources(epoch, island)).collect();
        let letters = senders.iter().map(|sender| all[sender].clone()).collect();
        Some(Delivery { epoch, over, letters })
    }

    /// Drops the letters that every island has read.
    pub(crate) fn prune(&mut self) {
        let latest = self.complete_epochs().next_back();
        if let Some(latest) = latest {
            self.epochs = self.epochs.split_off(&(latest + 1).saturating_sub(LAG));
        }
    }

    /// The letters needed to replay the run from islands that stand at these epochs.
    pub(crate) fn letters_for_replay(&self, epochs: &[u64]) -> Vec<Letter> {
        let oldest = epochs.iter().min().map_or(0, |epoch| epoch.saturating_sub(LAG));
        let already_written =
            |letter: &&Letter| epochs.get(letter.island as usize) > Some(&letter.epoch);
        let letters = self.epochs.range(oldest..).flat_map(|(_, letters)| letters.values());
        letters.filter(already_written).cloned().collect()
    }
}
