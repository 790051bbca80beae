//! What the island model asks of the family.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::decoder::{self, Chooser};
use super::model::Model;
use super::prepared::{Mode, Prepared, overdraft};
use crate::evolve::{Objective, Problem, Score};
use crate::problems::decoding::{self, Direction, Pass, Schedule, Task, Time, Vectors};

/// One or several projects, whose tasks may have modes, time lags and time windows.
#[derive(Clone)]
pub(crate) struct Project {
    pub(super) model: Model,
    /// Made on first use: reading, checking and drawing need none of it.
    prepared: OnceLock<Result<Arc<Prepared>, String>>,
}

/// A list of all tasks, each after its predecessors, and a mode for each task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Genotype {
    pub list: Vec<Task>,
    pub modes: Vec<Mode>,
}

/// By task of the prepared instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Solution {
    pub starts: Vec<Time>,
    pub modes: Vec<Mode>,
}

pub(crate) struct Decoders {
    pub(super) general: decoder::Decoder,
    /// The quicker one, made on first use where there are no lags and no modes to choose.
    pub(super) single_mode: Option<decoding::Decoder>,
    /// What [`Problem::decode`] built last.
    last: (Schedule, Vec<Mode>),
}

impl Project {
    pub(super) fn new(model: Model) -> Self {
        Self { model, prepared: OnceLock::new() }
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

    type Genotype = Genotype;
    type Decoder = Decoders;
    type Solution = Solution;

    fn decoder(&self) -> Decoders {
        let instance = self.prepared();
        Decoders {
            general: decoder::Decoder::new(instance, Vectors::from_environment()),
            single_mode: None,
            last: (Schedule::new(Direction::Forward, instance.tasks()), Vec::new()),
        }
    }

    /// The serial scheme, for an instance without lags. An overdraft is a violation.
    fn decode(&self, decoders: &mut Decoders, genotype: &Genotype) -> Score {
        let (instance, (schedule, modes)) = (self.prepared(), &mut decoders.last);
        assert!(instance.lags.is_none(), "a pass under lags has no fixed cost");
        schedule.order.copy_from_slice(&genotype.list);
        modes.clone_from(&genotype.modes);
        let chooser = &mut Chooser::new(&instance.modes, modes, None);
        decoders.general.serial(chooser, Pass::whole(instance.tasks()), schedule);
        let violation = overdraft(instance.modes.left_by(modes)) as f64;
        Score { violation, ..Score::single(schedule.makespan.into()) }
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
