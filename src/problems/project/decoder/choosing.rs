//! Placing a task in the best of its modes.

use crate::problems::decoding::{Placer, Profile, Time};
use crate::problems::project::prepared::{Mode, Modes};

/// Places each task in its mode, or under [`Tastes`] in a better one.
pub(crate) struct Chooser<'a> {
    pub table: &'a Modes,
    /// By task.
    pub modes: &'a mut [Mode],
    pub tastes: Option<Tastes<'a>>,
    /// How many modes were fitted beyond one for each task.
    pub trials: usize,
    pub has_changed: bool,
}

/// What makes one mode better than another that the budgets allow too.
pub(crate) struct Tastes<'a> {
    /// By mode, in periods.
    pub prices: &'a [f32],
    /// What is left of each budget.
    pub left: &'a mut [i64],
    /// By task: the finish after which it would hold up others, or `None` to keep its mode.
    pub due: &'a [Option<f32>],
    /// What each period of its finish costs, and each period after it is due.
    pub finish: f32,
    pub lateness: f32,
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(table: &'a Modes, modes: &'a mut [Mode], tastes: Option<Tastes<'a>>) -> Self {
        Self { table, modes, tastes, trials: 0, has_changed: false }
    }
}

impl Tastes<'_> {
    #[inline(always)]
    fn cost(&self, mode: Mode, finish: Time, due: f32) -> f32 {
        let (mode, finish) = (mode as usize, finish.cast_signed() as f32);
        let late = if finish > due { finish - due } else { 0.0 };
        self.prices[mode] + self.finish * finish + self.lateness * late
    }
}

impl Placer for Chooser<'_> {
    #[inline(always)]
    fn placed(&self, task: usize) -> (usize, Time) {
        (self.modes[task] as usize, self.table.duration(self.modes[task]))
    }

    #[inline(always)]
    fn place(&mut self, profile: &mut impl Profile, task: usize, earliest: Time) -> Time {
        let (table, own) = (self.table, self.modes[task]);
        let open = self.tastes.as_mut().and_then(|tastes| Some((tastes.due[task]?, tastes)));
        let Some((due, tastes)) = open else {
            return profile.place(own as usize, earliest, table.duration(own))
                + table.duration(own);
        };
        let duration = table.duration(own);
        let (mut best, mut finish) =
            (own, profile.find(own as usize, earliest, duration) + duration);
        let mut least = tastes.cost(own, finish, due);
        for mode in table.of(task) {
            // Most modes would lose even if the resources let them start at once.
            let duration = table.duration(mode);
            let at_best = tastes.cost(mode, earliest + duration, due);
            if (at_best < least) & (mode != own) && table.affords(tastes.left, own, mode) {
                self.trials += 1;
                let its_finish = profile.find(mode as usize, earliest, duration) + duration;
                let cost = tastes.cost(mode, its_finish, due);
                if cost < least {
                    (best, finish, least) = (mode, its_finish, cost);
                }
            }
        }
        if best != own {
            table.change(&mut self.modes[task], best, tastes.left);
            self.has_changed = true;
        }
        profile.book(best as usize, finish - table.duration(best), table.duration(best));
        finish
    }
}
