//! From a run's id to what a worker needs to run it.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::scheduler::{Assignment, AssignmentId, Shape};
use crate::evolve::Budget;
use crate::experiment::{Cell, Code, Grid};
use crate::problems::Instance;
use crate::rpc::proto;
use crate::store::RunId;

/// The scheduler holds it too, to ask for shapes.
pub(super) struct Catalogue(RwLock<BTreeMap<RunId, (Arc<Grid>, Cell)>>);

impl Catalogue {
    pub(super) fn new(grid: &Arc<Grid>, runs: &[(RunId, Cell)]) -> Self {
        Self(RwLock::new(runs.iter().map(|&(run, cell)| (run, (Arc::clone(grid), cell))).collect()))
    }

    pub(super) fn add(&self, run: RunId, grid: Arc<Grid>, cell: Cell) {
        self.0.write().unwrap_or_else(PoisonError::into_inner).insert(run, (grid, cell));
    }

    fn find(&self, run: RunId) -> (Arc<Grid>, Cell) {
        self.0.read().unwrap_or_else(PoisonError::into_inner)[&run].clone()
    }

    pub(super) fn shape(&self, run: RunId) -> Shape {
        let (grid, cell) = self.find(run);
        let (spec, elastic) = grid.spec(cell);
        let threads = grid.configuration(cell).program().map(|p| p.threads);
        Shape { routes: spec.routes(), elastic, threads }
    }

    /// The user's code that the run needs, with its digest.
    pub(super) fn code(&self, run: RunId) -> Option<(String, Arc<Code>)> {
        let (grid, cell) = self.find(run);
        let configuration = grid.configuration(cell);
        configuration.digest().map(str::to_owned).zip(configuration.code.clone())
    }

    pub(super) fn model(&self, run: RunId) -> Arc<dyn Instance> {
        let (grid, cell) = self.find(run);
        Arc::clone(grid.model(cell))
    }

    pub(super) fn start(&self, run: RunId) -> Arc<[serde_json::Value]> {
        let (grid, cell) = self.find(run);
        grid.start(cell)
    }

    pub(super) fn describe(&self, run: RunId) -> String {
        let (grid, cell) = self.find(run);
        grid.describe(cell)
    }
}

pub(super) fn assign_message(
    catalogue: &Catalogue,
    id: AssignmentId,
    assignment: &Assignment,
    is_shown: bool,
) -> proto::Assign {
    let (grid, cell) = catalogue.find(assignment.run);
    let (mut spec, _) = grid.spec(cell);
    spec.model.islands = assignment.run_islands;
    if let Budget::Time(time) = &mut spec.budget {
        *time = time.mul_f64(assignment.stretch);
    }
    let islands = &assignment.islands;
    let whole = islands.len() == assignment.run_islands as usize;
    let checkpoint = assignment.from.iter();
    let snapshots = checkpoint.clone().flat_map(|checkpoint| &checkpoint.snapshots);
    let letters = checkpoint.filter(|_| whole).flat_map(|checkpoint| &checkpoint.letters);
    let code = catalogue.code(assignment.run);
    let program = grid.configuration(cell).program();
    let asks_for_file = program.is_some_and(|program| program.uses("instance"));
    let file = grid.instance(cell).file.as_ref().filter(|_| asks_for_file);
    let (instance_name, instance_file) = file.cloned().unwrap_or_default();
    proto::Assign {
        code: code.map(|(digest, _)| digest).unwrap_or_default(),
        program: program.cloned().map(Into::into),
        is_shown,
        instance_name,
        instance_file,
        assignment: id.0,
        family: grid.configuration(cell).family.clone(),
        instance_json: grid.instance(cell).json.clone(),
        algorithm: grid.configuration(cell).algorithm.clone(),
        spec: Some(spec.into()),
        first_island: islands.start,
        island_count: islands.end - islands.start,
        snapshots: snapshots
            .filter(|s| islands.contains(&s.island))
            .map(|s| s.clone().into())
            .collect(),
        letters: letters.map(|letter| letter.clone().into()).collect(),
    }
}
