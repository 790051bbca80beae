//! A genetic algorithm whose children a beam search builds, guided by Lagrangian prices.
//!
//! A child keeps the periods on which its parents agree, and a round fills the others. The fewer
//! are open, the truer the prices, so a narrow beam finds what a wide one on the whole order
//! misses. Strangers, built whole under blurred costs, bring the variety that this feeds on, and
//! so do immigrants.

mod beam;
mod reopening;
mod round;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use self::reopening::Reopening;
use self::round::{Effort, Round};
use crate::evolve::{
    Budget, Context, IslandModel, Member, Parameters, Search, Setup, Stop, Variation,
};
use crate::problems::sequencing::Sequencing;
use crate::problems::sequencing::model::Order;

const POPULATION: usize = 6;
/// Of two members that differ in at most this share of the periods, only the better stays.
const ALIKE: f64 = 0.1;
/// The share of the budget for the first members, and that of the rest for strangers.
const FOUNDING: f64 = 0.3;
const STRANGERS: f64 = 0.2;
/// A stranger costs the root of this many times the tasks times the budget, in evaluations.
const STRANGER_EFFORT: u64 = 12;
/// The most evaluations for each task that it may cost, beyond which its beam gets no wider.
const MOST_EFFORT: u64 = 8_192;
/// The most by which strangers and children misjudge costs, in typical steps.
const STRANGER_BLUR: f64 = 0.1;
const CHILD_BLUR: f64 = 0.03;
/// Placements for each open task and period of a child.
const CHILD_EFFORT: f64 = 30.0;
/// The most that one child may cost, as a share of the budget.
const DEAREST_CHILD: f64 = 0.2;
const CROSSOVER: f64 = 0.8;
/// The share of the periods that a child has open at least, and the range that this is kept in.
const MUTATION: f64 = 0.3;
const MUTATED_PERIODS: [f64; 2] = [30.0, 200.0];
/// The evaluations for each task that an island needs.
const ISLAND_EFFORT: u64 = 500;
/// The most cells in a round's tables, which bounds memory and the length of a step.
const MOST_CELLS: usize = 4_000_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Auto {
    /// Best first.
    members: Vec<Member<Order>>,
    /// A stranger that has not been a father yet.
    stranger: Option<Order>,
    round: Option<Round>,
    budget: Option<u64>,
    /// What rounds on the whole order were allowed so far.
    spent_on_strangers: u64,
    is_alone: bool,
    /// The random order that is a member until the first round has built on it.
    scaffold: Option<Order>,
}

/// The most periods that one round may have open.
fn most_open(problem: &Sequencing) -> usize {
    let arcs: usize = problem.network.successors.iter().map(Vec::len).sum();
    (MOST_CELLS / (1 + arcs.div_ceil(problem.tasks()))).isqrt().min(problem.tasks())
}

impl Auto {
    fn next_round(&mut self, context: &mut Context<'_, Sequencing>) -> Round {
        let (tasks, spent) = (context.problem.tasks() as u64, context.evaluator.spent());
        let left = self.budget.map_or(u64::MAX, |all| (all - spent).saturating_sub(1));
        // Under a time budget the plan grows with what was spent.
        let planned = self.budget.unwrap_or(2 * spent.max(16 * tasks));
        let allowance = (planned.saturating_mul(STRANGER_EFFORT * tasks)).isqrt();
        let allowance = allowance.min(MOST_EFFORT * tasks);
        let founding = planned as f64 * FOUNDING;
        let due = founding + (spent as f64 - founding).max(0.0) * STRANGERS;
        let is_first = self.spent_on_strangers == 0;
        let is_due = (self.spent_on_strangers + allowance) as f64 <= due && 2 * allowance < left;
        if !is_first && !is_due {
            return self.breed(planned, left, context);
        }
        let allowance = allowance.min(left - left / 4).max(1);
        self.spent_on_strangers += allowance;
        // If the whole order is too dear, the stranger is the best with a long stretch rebuilt.
        let affordable = (allowance * tasks / 2).isqrt() as usize;
        let (best, length) =
            (&self.members[0].genome, affordable.clamp(1, most_open(context.problem)));
        let periods = Reopening::of(best, context.random).stretch(length).periods();
        let blur = if is_first && self.is_alone { 0.0 } else { STRANGER_BLUR };
        Round::new(context, best, periods, Effort { allowance, blur })
    }

    fn breed(&mut self, planned: u64, left: u64, context: &mut Context<'_, Sequencing>) -> Round {
        let (problem, random) = (context.problem, &mut *context.random);
        let (tasks, count) = (problem.tasks(), self.members.len());
        let mother = random.random_range(0..count).min(random.random_range(0..count));
        let father = self.stranger.take().or_else(|| {
            let crosses = count > 1 && random.random_bool(CROSSOVER);
            crosses.then(|| {
                self.members[(mother + random.random_range(1..count)) % count].genome.clone()
            })
        });
        let mother = &self.members[mother].genome;
        let placements = (planned as f64 * DEAREST_CHILD).min(left as f64) * tasks as f64;
        let most = ((placements / CHILD_EFFORT).sqrt() as usize).max(8).min(most_open(problem));
        let mut reopening = Reopening::of(mother, random);
        if let Some(father) = father {
            reopening.cross(&father, most);
        }
        let least = (tasks as f64 * MUTATION).clamp(MUTATED_PERIODS[0], MUTATED_PERIODS[1]);
        let least = least * random.random_range(0.7..1.3);
        reopening.mutate((least as usize).min(most), problem, random);
        let periods = reopening.periods();
        let placements = CHILD_EFFORT * (periods.len() * periods.len()) as f64;
        let allowance = ((placements / tasks as f64).ceil() as u64).min(left);
        let blur = CHILD_BLUR * random.random::<f64>();
        Round::new(context, mother, periods, Effort { allowance, blur })
    }

    /// Says whether the newcomer stayed. It wins a tie, which lets the search cross plateaus.
    fn enter(&mut self, newcomer: Member<Order>) -> bool {
        let is_better = |member: &Member<Order>| member.score.compare(&newcomer.score).is_lt();
        let is_alike = |member: &Member<Order>| {
            let unlike = member.genome.iter().zip(&newcomer.genome).filter(|(a, b)| a != b);
            unlike.count() as f64 <= ALIKE * newcomer.genome.len() as f64
        };
        if self.members.iter().any(|held| *held == newcomer || (is_better(held) && is_alike(held)))
        {
            return false;
        }
        self.members.retain(|member| !is_alike(member));
        let place = self.members.partition_point(is_better);
        self.members.insert(place, newcomer);
        self.members.truncate(POPULATION);
        place < self.members.len()
    }
}

impl Search<Sequencing> for Auto {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str = "GA whose children a beam search builds, under Lagrangian prices";

    type Genome = Order;

    fn start(setup: &Setup<'_, Sequencing>) -> Result<Self, String> {
        Ok(Self {
            members: Vec::new(),
            stranger: None,
            round: None,
            budget: setup.budget.evaluations(),
            spent_on_strangers: 0,
            is_alone: setup.islands == 1,
            scaffold: None,
        })
    }

    fn step(&mut self, context: &mut Context<'_, Sequencing>) -> Result<(), Stop> {
        if self.members.is_empty() {
            let genome = context.problem.random_order(context.random);
            let score = context.evaluator.evaluate(&genome)?;
            self.scaffold = Some(genome.clone());
            self.members.push(Member { genome, score });
            return Ok(());
        }
        let mut round = self.round.take().unwrap_or_else(|| self.next_round(context));
        let Some(genome) = round.advance(context)? else {
            self.round = Some(round);
            return Ok(());
        };
        let score = context.evaluator.evaluate(&genome)?;
        if let Some(scaffold) = self.scaffold.take() {
            self.members.retain(|member| member.genome != scaffold);
        } else if round.is_whole() {
            self.stranger = Some(genome.clone());
        }
        self.enter(Member { genome, score });
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Sequencing>,
    ) -> Result<(), Stop> {
        if let Some(genome) = context.problem.genome_of(solution) {
            let score = context.evaluator.evaluate(&genome)?;
            self.enter(Member { genome, score });
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Order>> {
        &mut self.members
    }

    fn island_model(problem: &Sequencing, _: &Parameters, budget: Budget) -> IslandModel {
        IslandModel::cooperating(budget, ISLAND_EFFORT * problem.tasks() as u64)
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<Order>>,
        _: &mut Context<'_, Sequencing>,
    ) -> Result<usize, Stop> {
        Ok(immigrants.into_iter().map(|immigrant| usize::from(self.enter(immigrant))).sum())
    }
}
