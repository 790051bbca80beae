//! What the nurseries for modes and for lags share: a child's list and modes, and its upkeep.

use rand::RngExt;

use super::budgeting::Purse;
use crate::evolve::{Context, Random, Stop};
use crate::problems::decoding::{Direction, Sorter, Time, Vectors};
use crate::problems::memetic::{Genome, cross, draw, glide, mutate};
use crate::problems::project::prepared::{Mode, Prepared};
use crate::problems::project::problem::Project;

/// The lengths of windows, as shares of the list. The longest shrinks as the budget is spent.
const SHORTEST_WINDOW: f32 = 0.05;
const LONGEST_WINDOW: [f64; 2] = [0.8, 0.4];
/// The share of the children that have a father, and of those the share with a new mode too.
const CROSSED: f64 = 0.9;
const MUTATED: f64 = 0.35;
const REPAIR_ROUNDS: usize = 12;
/// What a period counts in repair, by which a mode would overrun its task's slack in the mother.
const DELAY_WEIGHT: f32 = 0.6;
/// The shares of its modes' prices that count against a member, so that savings are progress.
const WORK_SURCHARGE: f32 = 0.12;
const SPENDING_SURCHARGE: f32 = 0.5;
/// How far apart a task's shortest and longest mode are, where the project's ends are 255 apart.
const MODE_DISTANCE: usize = 60;

/// A child that is not worth decoding costs one placement, so that even a search with nothing new
/// to try spends its budget and ends.
pub(super) fn give_up(context: &mut Context<'_, Project>) -> Result<Option<Direction>, Stop> {
    context.evaluator.surcharge(1, context.problem.prepared().tasks()).map(|()| None)
}

/// Working memory for one child at a time.
pub(super) struct Cradle {
    pub child: Genome,
    pub purse: Purse,
    pub sorter: Sorter,
    vectors: Vectors,
    /// By task, in the child's modes.
    durations: Vec<Time>,
    /// By mode: what stands for it in a signature.
    marks: Vec<u8>,
}

impl Cradle {
    pub(super) fn new(instance: &Prepared) -> Self {
        let (table, vectors) = (&instance.modes, Vectors::from_environment());
        let marks = (0..instance.tasks()).flat_map(|task| {
            let count = table.of(task).len();
            (0..count).map(move |rank| (rank * MODE_DISTANCE / (count - 1).max(1)) as u8)
        });
        Self {
            child: Genome::with_modes(
                instance.tasks(),
                table.shortest().to_vec(),
                table.offer_a_choice(),
            ),
            purse: Purse::new(instance),
            sorter: Sorter::new(vectors),
            vectors,
            durations: Vec::new(),
            marks: marks.collect(),
        }
    }

    /// Draws the modes of a first member and the direction to build it in. A draw that is over
    /// budget gives `None`, and costs an evaluation.
    pub(super) fn begin_member(
        &mut self,
        context: &mut Context<'_, Project>,
    ) -> Result<Option<Direction>, Stop> {
        let ahead = Direction::BOTH[context.random.random_range(0..2)];
        if self.purse.draw_modes(context.problem.prepared(), &mut self.child.modes, context.random)
        {
            return Ok(Some(ahead));
        }
        context.evaluator.charge(1, 1).map(|()| None)
    }

    /// Writes the child's list ahead and its modes: the mother's, with one window as the father has
    /// it, and a few changes. Says whether the modes are within the budgets.
    pub(super) fn conceive(
        &mut self,
        instance: &Prepared,
        [mother, father]: [&Genome; 2],
        ahead: Direction,
        progress: f64,
        random: &mut Random,
    ) -> bool {
        let (tasks, table) = (instance.tasks(), &instance.modes);
        let ([child, _], modes) = self.child.parts_mut(ahead);
        let longest = glide(LONGEST_WINDOW, progress) as f32;
        let length =
            ((random.random_range(SHORTEST_WINDOW..longest) * tasks as f32) as usize).max(2);
        // Windows may overhang the list, or its ends would seldom be in one.
        let middle = draw(0..tasks, random);
        let mut window =
            middle.saturating_sub(length / 2)..(middle + length.div_ceil(2)).min(tasks);
        let crosses = random.random_bool(CROSSED);
        let father = if crosses { father } else { mother };
        let sides = [mother.side(ahead), father.side(ahead)];
        window.end = cross(sides, window.clone(), self.vectors, &mut child.order);

        mutate(
            &mut child.order[window.clone()],
            ahead.predecessors(&instance.least.network),
            random,
        );
        modes.copy_from_slice(&mother.modes);
        if !table.offer_a_choice() {
            return true;
        }
        for &task in &child.order[window] {
            modes[task as usize] = father.modes[task as usize];
        }
        self.purse.left = table.left_by(modes);
        let mutates = !crosses || random.random_bool(MUTATED);
        let changed = mutates.then(|| self.purse.mutate(instance, modes, random)).flatten();
        let [early, late] = Direction::BOTH.map(|direction| &mother.schedule(direction).finish);
        let delay = |task: usize, mode: Mode| {
            let others = early[task] + late[task] - 2 * table.duration(mother.modes[task]);
            DELAY_WEIGHT * (others + table.duration(mode)).saturating_sub(mother.makespan()) as f32
        };
        self.purse.repair(instance, modes, changed, delay, REPAIR_ROUNDS, random)
    }

    /// Rebuilds the child's other schedule from the one in direction `from`, in the same modes.
    /// Returns the makespan.
    pub(super) fn justify(
        &mut self,
        from: Direction,
        context: &mut Context<'_, Project>,
    ) -> Result<Time, Stop> {
        let (schedules, modes) = self.child.parts_mut(from);
        context.evaluator.justify(schedules, modes, &mut self.sorter)?;
        Ok(self.child.schedule(from.opposite()).makespan)
    }

    /// Brings the child's signature and surcharge up to date.
    pub(super) fn sign(&mut self, instance: &Prepared) {
        self.vectors.widened(
            #[inline(always)]
            || self.child.sign(),
        );
        if instance.modes.offer_a_choice() {
            self.child.sign_modes(&self.marks);
            let prices = &instance.prices;
            let price = |&mode: &Mode| {
                WORK_SURCHARGE * prices.work[mode as usize]
                    + SPENDING_SURCHARGE * prices.spending[mode as usize]
            };
            self.child.surcharge = self.child.modes.iter().map(price).sum();
        }
    }

    /// Readies the child to be a parent.
    pub(super) fn settle(&mut self, instance: &Prepared) {
        let (schedules, modes) = self.child.parts_mut(Direction::Forward);
        self.durations.clear();
        self.durations.extend(modes.iter().map(|&mode| instance.modes.duration(mode)));
        for schedule in schedules {
            self.sorter.by_start(schedule, &self.durations);
        }
        self.child.locate();
    }
}
