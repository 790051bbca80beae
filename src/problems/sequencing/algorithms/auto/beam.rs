//! Fills period after period, keeping the partial orders whose cost and outlook are least.

use serde::{Deserialize, Serialize};

use crate::problems::lookahead::{Candidate, Partial, Shortlist, Window, key_of};
use crate::problems::sequencing::precedence::Precedence;
use crate::problems::sequencing::prices::Prices;

#[derive(Serialize, Deserialize)]
pub(super) struct Beam {
    successors: Vec<Vec<usize>>,
    windows: Vec<Window>,
    costs: Vec<Vec<f64>>,
    outlooks: Vec<Vec<f64>>,
    /// The period to fill next.
    period: usize,
    /// Each with its cost so far, best first.
    partials: Vec<(Partial, f64)>,
    shortlist: Shortlist<usize>,
}

impl Beam {
    pub(super) fn new(precedence: Precedence, costs: Vec<Vec<f64>>, width: usize) -> Self {
        let Precedence { successors, windows } = precedence;
        let partials = vec![(Partial::empty(&successors), 0.0)];
        Self {
            successors,
            windows,
            costs,
            outlooks: Vec::new(),
            period: 0,
            partials,
            shortlist: Shortlist::new(width),
        }
    }

    /// Fills one period. Returns the placements to charge: each unplaced task of each partial.
    pub(super) fn extend(&mut self, prices: &Prices) -> usize {
        let (period, tasks) = (self.period, self.costs.len());
        if self.outlooks.is_empty() {
            self.outlooks = prices.outlooks();
        }
        let outlook = &self.outlooks[period + 1];
        let is_open =
            |&task: &usize| (self.windows[task].first..=self.windows[task].last).contains(&period);
        let open: Vec<usize> = (0..tasks).filter(is_open).collect();
        let mut due = open.clone();
        due.retain(|&task| self.windows[task].last == period);
        for (parent, (partial, cost)) in self.partials.iter().enumerate() {
            let mut overdue = due.iter().filter(|&&task| !partial.is_placed(task));
            let choices = match (overdue.next(), overdue.next()) {
                (None, _) => &open[..],
                (Some(task), None) => std::slice::from_ref(task),
                (Some(_), Some(_)) => continue,
            };
            let unplaced = partial.periods().zip(outlook).filter(|(period, _)| period.is_none());
            let expected = cost + unplaced.map(|(_, outlook)| outlook).sum::<f64>();
            for &task in choices.iter().filter(|&&task| partial.is_ready(task)) {
                let estimate = expected + self.costs[task][period] - outlook[task];
                if estimate < self.shortlist.cutoff() {
                    let key = partial.key ^ key_of(task);
                    self.shortlist.push(Candidate { estimate, key, parent, addition: task });
                }
            }
        }
        let placements = self.partials.len() * (tasks - period);
        let extended = |Candidate { parent, addition: task, .. }: Candidate<usize>| {
            let (mut partial, cost) = self.partials[parent].clone();
            partial.place(task, period, &self.successors[task]);
            (partial, cost + self.costs[task][period])
        };
        self.partials = self.shortlist.take().into_iter().map(extended).collect();
        self.period += 1;
        placements
    }

    pub(super) fn is_done(&self) -> bool {
        self.period == self.costs.len()
    }

    /// Each task's period at the end, unless every partial order let some task's window pass.
    pub(super) fn result(&self) -> Option<impl Iterator<Item = usize>> {
        self.partials.first().map(|(partial, _)| partial.periods().flatten())
    }
}
