//! Choosing and changing modes so that they stay within the budgets.

use rand::RngExt;

use crate::evolve::{Random, exponential};
use crate::problems::memetic::draw;
use crate::problems::project::prepared::{Mode, Prepared};

/// The most noise on the prices of the first population, as a multiple of the mean price.
const NOISE: f64 = 1.5;
/// How many random modes a mutation compares, and a round of repair.
const MUTATION_DRAWS: usize = 3;
const REPAIR_DRAWS: usize = 8;

/// What the modes of one child leave of each budget.
pub(super) struct Purse {
    pub left: Vec<i64>,
    /// The modes of the tasks that have a choice.
    options: Vec<Mode>,
}

impl Purse {
    pub(super) fn new(instance: &Prepared) -> Self {
        let ranges = (0..instance.tasks()).map(|task| instance.modes.of(task));
        Self {
            left: Vec::new(),
            options: ranges.filter(|modes| modes.len() > 1).flatten().collect(),
        }
    }

    /// Any mode of a task with a choice, and that task.
    #[inline]
    fn option(&self, instance: &Prepared, random: &mut Random) -> (usize, Mode) {
        let mode = self.options[draw(0..self.options.len(), random)];
        (instance.modes.tasks[mode as usize] as usize, mode)
    }

    /// Draws modes that are cheap but for some noise, and says whether they are within the budgets.
    pub(super) fn draw_modes(
        &mut self,
        instance: &Prepared,
        modes: &mut [Mode],
        random: &mut Random,
    ) -> bool {
        let (table, prices) = (&instance.modes, &instance.prices.whole);
        modes.copy_from_slice(table.shortest());
        if !table.offer_a_choice() {
            return true;
        }
        let typical = prices.iter().sum::<f32>() / self.options.len() as f32;
        let noise = f64::from(typical) * NOISE * random.random::<f64>() + 1e-6;
        for (task, mode) in modes.iter_mut().enumerate() {
            let noisy = table
                .of(task)
                .map(|m| (m, f64::from(prices[m as usize]) - noise * exponential(random)));
            *mode = noisy.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(*mode, |best| best.0);
        }
        self.left = table.left_by(modes);
        if self.repair(instance, modes, None, |_, _| 0.0, 4 * modes.len(), random) {
            return true;
        }
        let Some(affordable) = &instance.affordable else { return false };
        modes.copy_from_slice(affordable);
        self.left = table.left_by(modes);
        true
    }

    /// Gives some task another mode, the cheapest of a few draws, and returns the task.
    pub(super) fn mutate(
        &mut self,
        instance: &Prepared,
        modes: &mut [Mode],
        random: &mut Random,
    ) -> Option<usize> {
        let draws = (0..MUTATION_DRAWS).map(|_| self.option(instance, random));
        let price = |&(_, mode): &(usize, Mode)| instance.prices.whole[mode as usize].to_bits();
        let (task, mode) = draws.filter(|&(task, mode)| modes[task] != mode).min_by_key(price)?;
        instance.modes.change(&mut modes[task], mode, &mut self.left);
        Some(task)
    }

    /// Changes modes, but not that of the task `spared`, until no budget is overdrawn or the rounds
    /// are over. Of a few random changes, each round takes the one that does least harm for the
    /// debt that it clears. `delay` says by how much a change may lengthen the schedule.
    pub(super) fn repair(
        &mut self,
        instance: &Prepared,
        modes: &mut [Mode],
        spared: Option<usize>,
        delay: impl Fn(usize, Mode) -> f32,
        rounds: usize,
        random: &mut Random,
    ) -> bool {
        let (table, prices) = (&instance.modes, &instance.prices);
        let owed = |(left, price): (i64, &f32)| (-left).max(0) as f32 * price;
        for _ in 0..rounds {
            if self.is_solvent() {
                break;
            }
            let debt: f32 = self.left.iter().copied().zip(&prices.units).map(owed).sum();
            let mut best = (f32::MAX, None);
            for _ in 0..REPAIR_DRAWS {
                let (task, mode) = self.option(instance, random);
                let after = table.left_after(&self.left, modes[task], mode).zip(&prices.units);
                let cleared = debt - after.map(owed).sum::<f32>();
                if cleared > 0.0 && spared != Some(task) {
                    let dearer = prices.whole[mode as usize] - prices.whole[modes[task] as usize];
                    let harm = (dearer + delay(task, mode)) / cleared;
                    if harm < best.0 {
                        best = (harm, Some((task, mode)));
                    }
                }
            }
            if let Some((task, mode)) = best.1 {
                table.change(&mut modes[task], mode, &mut self.left);
            }
        }
        self.is_solvent()
    }

    fn is_solvent(&self) -> bool {
        self.left.iter().all(|&left| left >= 0)
    }
}
