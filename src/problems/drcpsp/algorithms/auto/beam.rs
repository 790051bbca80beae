//! Spends period after period, keeping the partial schedules of greatest present value.

use serde::{Deserialize, Serialize};

use super::knapsack::{Demand, Item, Knapsack};
use super::prices::Prices;
use super::remainder::Remainder;
use crate::problems::lookahead::{Candidate, Partial, Shortlist};

const PLACEMENTS_PER_STEP: usize = 200_000;
/// One partial schedule may fill this many times its even share of the next beam.
const MOST_SHARES: usize = 20;
/// The placements that extending a partial schedule takes: usually, for each task, and at least.
const USUAL_WORK: f64 = 0.3;
const LEAST_WORK: usize = 20;
/// The most task entries in a beam's partial schedules together.
const MOST_ENTRIES: usize = 1 << 20;

#[derive(Clone, Serialize, Deserialize)]
struct State {
    partial: Partial,
    cash: i64,
    income: i64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Beam {
    /// For a period of usual work.
    width: usize,
    /// The period being decided.
    pub period: usize,
    outlooks: Vec<Vec<f64>>,
    /// Best first.
    states: Vec<State>,
    states_extended: usize,
    shortlist: Shortlist<Vec<usize>>,
}

impl Beam {
    pub(super) fn new(remainder: &Remainder, width: usize) -> Self {
        let partial = Partial::empty(&remainder.successors);
        let states = vec![State { partial, cash: remainder.cash, income: remainder.income }];
        let shortlist = Shortlist::new(width);
        Self { width, period: 0, outlooks: Vec::new(), states, states_extended: 0, shortlist }
    }

    /// Works on one period. Returns the placements to charge: each task that is priced and, for
    /// each partial schedule, the tasks that it has placed, those that it could place, and each
    /// try at filling a basket.
    pub(super) fn extend(&mut self, remainder: &Remainder, prices: &Prices) -> usize {
        if self.outlooks.is_empty() {
            self.outlooks = prices.outlooks();
        }
        let (period, outlook) = (self.period, &self.outlooks[self.period + 1]);
        let (cash_worth, income_worth) =
            (prices.worth.cash[period + 1], prices.worth.income[period]);
        let item = |task: usize| {
            let (cost, profit) = (remainder.tasks[task].cost, remainder.tasks[task].profit);
            let gain = profit as f64 * income_worth - cost as f64 * cash_worth + outlook[task];
            Item { task, cost, gain, ratio: gain / (cost as f64).max(1e-3) }
        };
        let in_reach = (0..outlook.len()).filter(|&task| remainder.windows[task].first <= period);
        let mut items: Vec<Item> = in_reach.map(item).collect();
        items.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        if self.states_extended == 0 {
            self.shortlist = Shortlist::new(self.next_width(&items));
        }
        let width = self.shortlist.places();
        let baskets = (MOST_SHARES * width / self.states.len()).min(width);

        let (mut knapsack, mut placements) = (Knapsack::default(), items.len());
        while self.states_extended < self.states.len() {
            if placements > items.len() + PLACEMENTS_PER_STEP {
                return placements;
            }
            let parent = self.states_extended;
            let State { partial, cash, income } = &self.states[parent];
            let mut value = *cash as f64 * cash_worth + *income as f64 * income_worth;
            for (_, outlook) in partial.periods().zip(outlook).filter(|(at, _)| at.is_some()) {
                value += outlook;
                placements += 1;
            }
            knapsack.items.clear();
            knapsack
                .items
                .extend(items.iter().filter(|i| partial.is_ready(i.task) && i.cost <= *cash));
            let floor = -self.shortlist.cutoff() - value;
            placements +=
                knapsack.items.len() + knapsack.solve(Demand { cash: *cash, baskets, floor });
            for basket in knapsack.baskets.drain(..) {
                let (estimate, key) = (-value - basket.gain, partial.key ^ basket.key);
                self.shortlist.push(Candidate { estimate, key, parent, addition: basket.tasks });
            }
            self.states_extended += 1;
        }
        self.end_period(remainder);
        placements
    }

    /// Gives every period about the same work. Early ones have few tasks to look at, and their
    /// choices matter most, so the beam is widest there.
    fn next_width(&self, items: &[Item]) -> usize {
        let State { partial, cash, .. } = &self.states[0];
        let choices = items.iter().filter(|item| partial.is_ready(item.task) && item.cost <= *cash);
        let work = partial.periods().flatten().count() + 2 * choices.count() + LEAST_WORK;
        let tasks = self.outlooks[0].len();
        let width = self.width as f64 * USUAL_WORK * tasks as f64 / work as f64;
        (width as usize).min(MOST_ENTRIES / tasks)
    }

    fn end_period(&mut self, remainder: &Remainder) {
        let extended = |candidate: Candidate<Vec<usize>>| {
            let mut state = self.states[candidate.parent].clone();
            for task in candidate.addition {
                state.partial.place(task, self.period, &remainder.successors[task]);
                state.cash -= remainder.tasks[task].cost;
                state.income += remainder.tasks[task].profit;
            }
            state.cash += state.income;
            state
        };
        self.states = self.shortlist.take().into_iter().map(extended).collect();
        self.states_extended = 0;
        self.period += 1;
    }

    pub(super) fn best(&self) -> &Partial {
        &self.states[0].partial
    }
}
