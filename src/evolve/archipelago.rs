//! The islands of one run that share a thread.

use std::collections::BTreeMap;

use super::post::LAG;
use super::{AnyIsland, Delivery, Glimpse, IslandReport, Letter, PostOffice, Routes, Snapshot};

/// What one call of [`Archipelago::advance`] led to.
#[derive(Debug, PartialEq)]
pub(crate) enum Advance {
    Worked,
    /// An island ended an epoch, and the office that takes its letter is elsewhere.
    Posted(Letter),
    /// Nothing can be done before the next delivery.
    Waiting,
    Over,
}

pub(crate) struct Archipelago {
    islands: Vec<Box<dyn AnyIsland>>,
    routes: Routes,
    /// The run's post office, when all its islands are here.
    office: Option<PostOffice>,
    deliveries: BTreeMap<u64, Delivery>,
    /// The position of the island that has the thread.
    current: usize,
}

impl Archipelago {
    /// `letters` are those of the checkpoint that the islands were restored from.
    pub(crate) fn new(
        islands: Vec<Box<dyn AnyIsland>>,
        routes: Routes,
        letters: Vec<Letter>,
    ) -> Self {
        let whole = islands.len() == routes.islands as usize;
        let office = whole.then(|| PostOffice::new(routes, letters));
        let mut archipelago =
            Self { islands, routes, office, deliveries: BTreeMap::new(), current: 0 };
        archipelago.choose_island();
        archipelago
    }

    pub(crate) fn deliver(&mut self, delivery: Delivery) {
        self.deliveries.insert(delivery.epoch, delivery);
    }

    /// Takes one step on the island that is furthest behind. `time_share` is the part of a time
    /// budget that has passed.
    pub(crate) fn advance(&mut self, time_share: Option<f64>) -> Result<Advance, String> {
        if self.islands[self.current].is_between_epochs()
            && let Some(held_up) = self.begin_epoch()?
        {
            return Ok(held_up);
        }
        let Some(letter) = self.islands[self.current].step(time_share)? else {
            return Ok(Advance::Worked);
        };
        self.choose_island();
        let Some(office) = &mut self.office else {
            return Ok(Advance::Posted(letter));
        };
        if office.post(letter) {
            office.prune();
        }
        Ok(Advance::Worked)
    }

    fn begin_epoch(&mut self) -> Result<Option<Advance>, String> {
        let island = &mut self.islands[self.current];
        let Some(epoch) = island.epoch().checked_sub(LAG) else {
            return island.begin_epoch(&[]).map(|()| None);
        };
        self.deliveries = self.deliveries.split_off(&epoch);
        if let Some(office) = &self.office
            && !self.deliveries.contains_key(&epoch)
        {
            let everyone: Vec<u32> = (0..self.routes.islands).collect();
            let delivery = office.delivery(epoch, &everyone);
            self.deliveries.insert(epoch, delivery.ok_or("the checkpoint lacks migrants")?);
        }
        match self.deliveries.get(&epoch) {
            None => Ok(Some(Advance::Waiting)),
            Some(delivery) if delivery.over => Ok(Some(Advance::Over)),
            Some(delivery) => {
                let sources = self.routes.sources(epoch, island.index());
                let for_this_island =
                    |letter: &&Letter| sources.binary_search(&letter.island).is_ok();
                let letters: Vec<_> = delivery.letters.iter().filter(for_this_island).collect();
                island.begin_epoch(&letters).map(|()| None)
            }
        }
    }

    fn choose_island(&mut self) {
        let positions = 0..self.islands.len();
        self.current = positions.min_by_key(|&at| self.islands[at].epoch()).unwrap_or(0);
    }

    /// The island that the next step works on.
    pub(crate) fn current(&self) -> usize {
        self.current
    }

    pub(crate) fn add_seconds(&mut self, position: usize, seconds: f64) {
        self.islands[position].add_seconds(seconds);
    }

    pub(crate) fn evaluations(&self) -> u64 {
        self.islands.iter().map(|island| island.evaluations()).sum()
    }

    pub(crate) fn time_share(&self) -> f64 {
        self.islands.iter().map(|island| island.time_share()).fold(0.0, f64::max)
    }

    /// The islands' states and, when the post office is here, the letters that replay needs.
    pub(crate) fn checkpoint(&self) -> Result<(Vec<Snapshot>, Vec<Letter>), String> {
        let snapshots: Vec<_> =
            self.islands.iter().map(|island| island.snapshot()).collect::<Result<_, _>>()?;
        let epochs: Vec<_> = snapshots.iter().map(|snapshot| snapshot.epoch).collect();
        let letters = self.office.as_ref().map(|office| office.letters_for_replay(&epochs));
        Ok((snapshots, letters.unwrap_or_default()))
    }

    /// Of the islands that are among the run's first `count`.
    pub(crate) fn glimpses(&self, count: u32) -> impl Iterator<Item = Glimpse> {
        self.islands.iter().take_while(move |island| island.index() < count).map(|i| i.glimpse())
    }

    pub(crate) fn reports(&mut self) -> Vec<IslandReport> {
        self.islands.iter_mut().map(|island| island.report()).collect()
    }
}
