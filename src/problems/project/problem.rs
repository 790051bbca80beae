//! What the island model asks of the family.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::decoder;
use super::model::Model;
use super::prepared::{Mode, Prepared};
use crate::evolve::{Objective, Problem, Score};
use crate::problems::Network;
use crate::problems::decoding::{self, Direction, Schedule, Sorter, Task, Time, Vectors};

/// One or several projects, whose tasks may have modes, time lags and time windows.
///
/// Tasks and modes are indexed from 0 in the order of their file, and the methods that take either
/// panic if there is no such one. Only an instance with no
/// [`impossibility`](crate::Family::impossibility) can be decoded or asked for predecessors.
#[derive(Clone)]
pub struct Project {
    pub(super) model: Model,
    /// Made on first use: reading, checking and drawing need none of it.
    prepared: OnceLock<Result<Arc<Prepared>, String>>,
    network: OnceLock<Network>,
}

/// In which order the tasks of a [`Project`] are placed, and in which modes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    /// Every task once, each after its [`Project::predecessors`].
    pub list: Vec<usize>,
    /// The index of each task's mode.
    pub modes: Vec<usize>,
}

/// A [`Plan`] in the tasks and modes of the prepared instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Genotype {
    pub list: Vec<Task>,
    pub modes: Vec<Mode>,
}

/// By task of the prepared instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub(crate) starts: Vec<Time>,
    pub(crate) modes: Vec<Mode>,
}

pub struct Decoders {
    pub(super) general: decoder::Decoder,
    /// The quicker one, made on first use where there are no lags and no modes to choose.
    pub(super) single_mode: Option<decoding::Decoder>,
    /// What [`Problem::decode`] built last.
    pub(super) last: (Schedule, Vec<Mode>),
    /// What the last plan took beyond one placement for each task.
    pub(super) overrun: Option<(usize, usize)>,
    pub(super) sorter: Sorter,
}

impl Project {
    pub(super) fn new(model: Model) -> Self {
        Self { model, prepared: OnceLock::new(), network: OnceLock::new() }
    }

    /// The precedence among the file's tasks that their links imply.
    pub(super) fn network(&self) -> &Network {
        self.network.get_or_init(|| {
            let (all, tasks) = (&self.prepared().least.network, self.tasks());
            let in_file =
                |before: &Vec<usize>| before[..before.partition_point(|&t| t < tasks)].to_vec();
            let predecessors = all.predecessors[..tasks].iter().map(in_file).collect();
            Network::new(all.ids[..tasks].to_vec(), predecessors).expect("a part has no new cycle")
        })
    }

    /// The error proves that there is no schedule.
    pub(super) fn try_prepared(&self) -> Result<&Prepared, &String> {
        self.prepared.get_or_init(|| Prepared::new(&self.model).map(Arc::new)).as_deref()
    }

    pub(super) fn prepared(&self) -> &Prepared {
        self.try_prepared().expect("no search starts on an instance that has no schedule")
    }
}

impl Solution {
    pub(super) fn of(instance: &Prepared, schedule: &Schedule, modes: &[Mode]) -> Self {
        let durations = instance.modes.durations_in(modes);
        Self { starts: schedule.starts(&durations), modes: modes.to_vec() }
    }
}

impl Problem for Project {
    const OBJECTIVES: &'static [Objective] = &[Objective::minimise("makespan")];

    /// An order of the tasks, and a mode for each.
    type Genotype = Plan;
    type Decoder = Decoders;
    type Solution = Solution;

    fn decoder(&self) -> Decoders {
        let instance = self.prepared();
        Decoders {
            general: decoder::Decoder::new(instance, Vectors::from_environment()),
            single_mode: None,
            last: (Schedule::new(Direction::Forward, instance.tasks()), Vec::new()),
            overrun: None,
            sorter: Sorter::default(),
        }
    }

    /// The serial scheme. An overdraft is a violation, and so is getting stuck on time lags.
    ///
    /// # Panics
    /// If the plan is not as [`Plan`] describes it.
    fn decode(&self, decoders: &mut Decoders, plan: &Plan) -> Score {
        let built = self.build(decoders, plan, Direction::Forward);
        let score = built.score();
        decoders.last = (built.times, built.modes);
        score
    }

    fn overrun(&self, decoders: &Decoders) -> Option<(usize, usize)> {
        decoders.overrun
    }

    fn solution(&self, Decoders { last: (schedule, modes), .. }: &Decoders) -> Solution {
        Solution::of(self.prepared(), schedule, modes)
    }

    fn export(&self, Solution { starts, modes }: &Solution) -> Value {
        let (tasks, numbers) = (self.model.tasks.len(), &self.prepared().modes.numbers);
        let modes = Vec::from_iter(modes[..tasks].iter().map(|&mode| numbers[mode as usize]));
        json!({ "start": starts[..tasks], "mode": modes })
    }

    fn bound(&self) -> Option<f64> {
        Some(self.try_prepared().ok()?.bound.into())
    }
}
