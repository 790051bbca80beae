//! From a run's id to what a worker needs to run it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::scheduler::{Assignment, AssignmentId, Shape};
use crate::evolve::Budget;
use crate::experiment::{Cell, Code, Grid};
use crate::problems::Instance;
use crate::rpc::proto;
use crate::store::RunId;

pub(super) struct Catalogue {
    grid: Arc<Grid>,
    cells: BTreeMap<RunId, Cell>,
}

impl Catalogue {
    pub(super) fn new(grid: Arc<Grid>, runs: &[(RunId, Cell)]) -> Self {
        Self { grid, cells: runs.iter().copied().collect() }
    }

    pub(super) fn shape(&self, run: RunId) -> Shape {
        let (spec, elastic) = self.grid.spec(self.cells[&run]);
        let threads = self.grid.configuration(self.cells[&run]).program().map(|p| p.threads);
        Shape { routes: spec.routes(), elastic, threads }
    }

    /// The user's code that the run needs, with its digest.
    pub(super) fn code(&self, run: RunId) -> Option<(&str, &Code)> {
        let configuration = self.grid.configuration(self.cells[&run]);
        configuration.digest().zip(configuration.code.as_deref())
    }

    pub(super) fn model(&self, run: RunId) -> &dyn Instance {
        &**self.grid.model(self.cells[&run])
    }

    pub(super) fn start(&self, run: RunId) -> Arc<[serde_json::Value]> {
        self.grid.start(self.cells[&run])
    }

    pub(super) fn describe(&self, run: RunId) -> String {
        self.grid.describe(self.cells[&run])
    }
}

pub(super) fn assign_message(
    catalogue: &Catalogue,
    id: AssignmentId,
    assignment: &Assignment,
) -> proto::Assign {
    let (grid, cell) = (&catalogue.grid, catalogue.cells[&assignment.run]);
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
        code: code.map(|(digest, _)| digest.to_owned()).unwrap_or_default(),
        program: program.cloned().map(Into::into),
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
