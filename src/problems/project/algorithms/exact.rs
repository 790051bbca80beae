//! What the family brings to the [search that proves](crate::problems::proving).

use crate::evolve::Context;
use crate::problems::decoding::{Direction, Schedule, Task};
use crate::problems::project::prepared::Mode;
use crate::problems::project::problem::Project;
use crate::problems::proving::{Answer, Needs, Provable, Statement};

impl Provable for Project {
    fn statement(&self) -> Statement {
        let instance = self.prepared();
        let table = &instance.modes;
        let needs = |mode: Mode| Needs {
            duration: table.duration(mode),
            demands: table.demands[mode as usize].clone(),
            uses: table.uses(mode).to_vec(),
        };
        Statement {
            modes: (0..instance.tasks()).map(|task| table.of(task).map(needs).collect()).collect(),
            arcs: instance.arcs.clone(),
            capacities: table.capacities.clone(),
            budgets: table.budgets.clone(),
            horizon: self.model.horizon(),
        }
    }

    fn keep(Answer { starts, modes, makespan }: Answer, context: &mut Context<'_, Self>) {
        let instance = context.problem.prepared();
        let places = instance.modes.shortest().iter().zip(modes);
        let modes = Vec::from_iter(places.map(|(first, place)| first + place as Mode));
        let mut mirrored = Schedule::new(Direction::Backward, starts.len());
        mirrored.order =
            Direction::Backward.order(&instance.least.network).map(|task| task as Task).collect();
        mirrored.finish = starts.iter().map(|start| makespan - start).collect();
        mirrored.makespan = makespan;
        context.evaluator.keep_if_best(&mirrored, &modes);
    }
}
