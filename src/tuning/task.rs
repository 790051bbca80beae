//! What is to be tuned, on which instances and with how many runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::axis::Axis;
use super::space::Named;
use crate::evolve::{Parameters, Seed};
use crate::experiment::{Experiment, ExperimentError, Grid};
use crate::problems::Registry;

/// Winner and defaults each get at most one in so many runs for the test.
const TEST_PART: usize = 10;
/// With fewer test instances than this, they are repeated.
const ENOUGH_PAIRS: usize = 30;

#[derive(clap::Args)]
pub(crate) struct TuningOptions {
    /// Runs in all, those of the test included
    #[arg(long, value_name = "N", help_heading = "Tuning")]
    #[arg(value_parser = clap::value_parser!(u32).range(20..=10_000_000))]
    runs: u32,
    /// Tune KEY over LOW..HIGH, over A,B,C or over its declared range (repeatable)
    /// [default: each parameter of the algorithm that is not set]
    #[arg(long, value_name = "KEY[=RANGE]", help_heading = "Tuning")]
    range: Vec<String>,
    /// Instances for the test, on which no race is run (repeatable)
    #[arg(long, value_name = "INPUT", help_heading = "Tuning")]
    test: Vec<PathBuf>,
    /// Without --test: the share of the instances that is kept for the test
    #[arg(long, value_name = "SHARE", default_value_t = 0.3, conflicts_with = "test")]
    #[arg(help_heading = "Tuning")]
    test_share: f64,
}

pub(crate) struct Task {
    /// It has the defaults as its one configuration, and no runs.
    pub grid: Grid,
    pub runs: usize,
    pub(super) axes: Vec<Axis>,
    /// Positions in the grid, in a random order.
    pub(super) training: Vec<u32>,
    pub(super) test: Vec<u32>,
}

impl Task {
    /// Leaves the experiment with the defaults, and with the test's instances among its own.
    pub(crate) fn new(
        experiment: &mut Experiment,
        tuning: &TuningOptions,
        registry: &Arc<Registry>,
    ) -> Result<Self, ExperimentError> {
        let usage = |cause: &str| Err(ExperimentError::Usage(cause.to_owned()));
        if experiment.options.algorithms.len() > 1 {
            return usage("one algorithm is tuned at a time; pick it with --algorithm");
        }
        if !(0.0..1.0).contains(&tuning.test_share) {
            return usage("--test-share must be at least 0 and below 1");
        }
        if experiment.options.repeats.take().is_some() {
            tracing::warn!("repeats has no effect here: the races decide what is repeated");
        }
        let named =
            Named::take(&mut experiment.options, &tuning.range).map_err(ExperimentError::Usage)?;
        let given_test = test_digests(experiment, &tuning.test, registry)?;
        let mut grid = Grid::build(experiment, Arc::clone(registry))?;
        grid.repeats = 0;
        if grid.configurations.len() > 1 {
            return usage("the instances are of several families; tune on one at a time");
        }
        if grid.conditions.len() > 1 {
            return usage("the best parameters depend on the budget; tune for one at a time");
        }
        let axes = named.axes(&grid, experiment).map_err(ExperimentError::Usage)?;

        // The order follows from the content, and copies of an instance count once.
        let seed = grid.conditions[0].seed;
        let lots =
            (0..).zip(grid.instances.iter()).map(|(at, i)| (i.digest.with_number(seed).0, at));
        let order: Vec<u32> = BTreeMap::from_iter(lots).into_values().collect();
        let (test, training): (Vec<u32>, Vec<u32>) = if tuning.test.is_empty() {
            let kept = ((order.len() as f64 * tuning.test_share - 1e-9).ceil() as usize)
                .min(order.len() - 1);
            (order[..kept].to_vec(), order[kept..].to_vec())
        } else {
            order
                .iter()
                .partition(|&&at| given_test.contains(&grid.instances[at as usize].digest.0))
        };
        if training.is_empty() {
            return usage("every instance is one of --test, which leaves none for the races");
        }
        if test.is_empty() && tuning.test_share > 0.0 {
            tracing::warn!("no instance is left for a test, so the winner may suit these only");
        }
        Ok(Self { grid, runs: tuning.runs as usize, axes, training, test })
    }

    /// The runs of the winner in the test, and of the defaults.
    pub(super) fn test_pairs(&self) -> usize {
        let count = self.test.len();
        let wanted = if count == 0 { 0 } else { ENOUGH_PAIRS.next_multiple_of(count) };
        wanted.min(self.runs / TEST_PART)
    }

    pub(super) fn racing_runs(&self) -> usize {
        self.runs - 2 * self.test_pairs()
    }

    /// All that a configuration sets, given the values of the tuned parameters.
    pub(super) fn parameters(&self, values: &Parameters) -> Parameters {
        let defaults = self.grid.configurations[0].parameters.0.clone();
        Parameters(defaults.into_iter().chain(values.0.clone()).collect())
    }

    /// What a later command must not change, in words.
    pub(crate) fn terms(&self) -> BTreeMap<String, String> {
        let (defaults, conditions) = (&self.grid.configurations[0], &self.grid.conditions[0]);
        let ranges = self.axes.iter().map(|axis| format!("{}={}", axis.name, axis.range_text()));
        let instances = |positions: &[u32]| {
            let digests = positions.iter().map(|&at| self.grid.instances[at as usize].digest.0);
            let digest = digests.fold(Seed::default(), Seed::with);
            format!("{} ({})", positions.len(), hex::encode(&digest.0[..4]))
        };
        let terms = [
            (
                "the algorithm",
                format!("{} {}", defaults.algorithm, defaults.parameters).trim_end().to_owned(),
            ),
            ("the budget", conditions.budget.to_string()),
            ("the seed", conditions.seed.to_string()),
            ("the start", conditions.start.clone().unwrap_or_else(|| "none".to_owned())),
            ("--runs", self.runs.to_string()),
            ("what is tuned", Vec::from_iter(ranges).join(" ")),
            ("the number of training instances", instances(&self.training)),
            ("the number of test instances", instances(&self.test)),
        ];
        terms.into_iter().map(|(what, value)| (what.to_owned(), value)).collect()
    }

    /// For `--dry-run`.
    pub(crate) fn describe(&self) -> String {
        let ranges = self.axes.iter().map(|axis| format!("{}={}", axis.name, axis.range_text()));
        format!(
            "{} (up to {} in races on {} instances, and {} in the test on {})\nTuned:    {}",
            self.runs,
            self.racing_runs(),
            self.training.len(),
            2 * self.test_pairs(),
            self.test.len().min(self.test_pairs()),
            Vec::from_iter(ranges).join(" "),
        )
    }
}

/// Reads the instances of `--test` by themselves, and adds them to the experiment's.
fn test_digests(
    experiment: &mut Experiment,
    inputs: &[PathBuf],
    registry: &Arc<Registry>,
) -> Result<BTreeSet<[u8; 32]>, ExperimentError> {
    if inputs.is_empty() {
        return Ok(BTreeSet::new());
    }
    let own = experiment.options.clone();
    let options = &mut experiment.options;
    (options.instances, options.only, options.bounds) = (inputs.to_vec(), Vec::new(), Vec::new());
    let test = Grid::build(experiment, Arc::clone(registry))?;
    experiment.options = own;
    experiment.options.instances.extend_from_slice(inputs);
    Ok(test.instances.iter().map(|instance| instance.digest.0).collect())
}
