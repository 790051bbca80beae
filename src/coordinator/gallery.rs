//! The few runs whose islands the live page draws. Only their workers send glimpses.

use std::collections::BTreeMap;

use super::dispatch::Catalogue;
use crate::evolve::{Objective, Routes};
use crate::rpc::proto;
use crate::store::RunId;

const MOST_RUNS: usize = 4;
const MOST_POINTS: usize = 200;

#[derive(Default)]
pub(super) struct Gallery(BTreeMap<RunId, Exhibit>);

struct Exhibit {
    islands: u32,
    /// By island, with the share of its assignment that is done. Most runs end before the first.
    glimpses: BTreeMap<u32, (f64, proto::IslandStatus)>,
    /// Evaluations, and the best value that they had led to, from the first glimpse to the latest.
    history: Vec<[f64; 2]>,
}

impl Exhibit {
    fn extend_history(&mut self, objective: Objective) {
        let islands = || self.glimpses.values().map(|(_, island)| island);
        let spent = islands().map(|island| island.evaluations as f64).sum();
        let values = islands().filter_map(|island| Some(objective.orient(*island.front.first()?)));
        let Some(best) = values.reduce(f64::min).map(|best| objective.orient(best)) else { return };
        // A level stretch needs only its ends.
        if matches!(self.history[..], [.., [_, a], [_, b]] if a == best && b == best) {
            self.history.pop();
        }
        if self.history.len() >= MOST_POINTS {
            self.history = self.history.iter().copied().step_by(2).collect();
        }
        self.history.push([spent, best]);
    }
}

impl Gallery {
    /// Says whether there is room for a run that is being assigned.
    pub(super) fn admit(&mut self, run: RunId, islands: u32) -> bool {
        if self.0.len() < MOST_RUNS {
            self.0.entry(run).or_insert(Exhibit {
                islands,
                glimpses: BTreeMap::new(),
                history: Vec::new(),
            });
        }
        self.0.contains_key(&run)
    }

    pub(super) fn keep(&mut self, is_running: impl Fn(RunId) -> bool) {
        self.0.retain(|&run, _| is_running(run));
    }

    pub(super) fn note(
        &mut self,
        run: RunId,
        worker: &str,
        glimpse: proto::Glimpse,
        objective: Objective,
    ) {
        let Some(exhibit) = self.0.get_mut(&run) else { return };
        for island in glimpse.islands.into_iter().filter(|island| island.island < exhibit.islands) {
            let island = proto::IslandStatus { worker: worker.to_owned(), ..island };
            exhibit.glimpses.insert(island.island, (glimpse.progress, island));
        }
        exhibit.extend_history(objective);
    }

    pub(super) fn show(&self, catalogue: &Catalogue) -> Vec<proto::RunStatus> {
        let status = |(&run, Exhibit { islands, glimpses, history }): (&RunId, &Exhibit)| {
            let routes = Routes { islands: *islands, ..catalogue.shape(run).routes };
            let objectives = catalogue.model(run).objectives();
            let with_sources = |(_, island): &(f64, proto::IslandStatus)| {
                let mut sources = routes.sources(island.epoch, island.island);
                sources.retain(|source| glimpses.contains_key(source));
                proto::IslandStatus { sources, ..island.clone() }
            };
            proto::RunStatus {
                run: run.0,
                name: catalogue.describe(run),
                progress: glimpses.values().map(|glimpse| glimpse.0).sum::<f64>()
                    / glimpses.len() as f64,
                objectives: objectives.iter().map(|objective| objective.name.to_owned()).collect(),
                maximised: objectives.iter().map(|objective| objective.maximised).collect(),
                topology: routes.topology.name().to_owned(),
                history: history.concat(),
                island_count: *islands,
                islands: glimpses.values().map(with_sources).collect(),
            }
        };
        self.0.iter().filter(|(_, exhibit)| !exhibit.glimpses.is_empty()).map(status).collect()
    }
}
