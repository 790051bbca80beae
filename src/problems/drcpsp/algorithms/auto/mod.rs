//! Evolution of schedules whose later periods a beam search rebuilds, guided by interest rates.
//!
//! A child keeps the first periods and the interest rates of its mother. In the rest, prices urge
//! it to have each task by the time that both parents have it. It then matures through further
//! rounds that keep ever more of it, since prices are the more accurate the less is left to decide.
//! Members differ in their openings, which compound interest makes the choices that matter most.

mod beam;
mod climber;
mod knapsack;
mod plan;
mod prices;
mod remainder;
mod round;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use self::climber::Climber;
use self::plan::Plan;
use self::round::{Effort, Guide, Round};
use crate::evolve::{
    Budget, Context, IslandModel, Member, Parameters, Search, Setup, Stop, log_uniform,
};
use crate::problems::drcpsp::Drcpsp;
use crate::problems::drcpsp::bound::Growth;
use crate::problems::drcpsp::model::NEVER;

const POPULATION: usize = 4;
/// The share of children that keep nothing of their parent's schedule.
const FRESH_STARTS: f64 = 0.3;
/// A round may spend this share of what was spent before it, so beams widen as a run goes on.
const ROUND_SHARE: f64 = 0.03;
const MOST_SWEEPS: f64 = 30.0;
const WIDEST_BEAM: usize = 1_000;
/// The least that a round spends if it can, in evaluations for each period.
const LEAST_UNITS: f64 = 50.0;
/// The share of rounds that follow a guide, and the range of its pull.
const GUIDED: f64 = 0.7;
const PULLS: [f64; 2] = [0.015, 0.15];
/// The most cells in a round's tables, which bounds memory and the length of a step.
const MOST_CELLS: usize = 12_000_000;

#[derive(Serialize, Deserialize)]
pub(crate) struct Auto {
    budget: u64,
    /// The periods in which rounds activate tasks: all, unless growth ends long before the horizon.
    span: usize,
    growth: Growth,
    climber: Climber,
    members: Vec<Member<Plan>>,
    child: Option<Member<Plan>>,
    /// The first period that the current round rebuilds.
    cut: usize,
    round: Option<Round>,
    had_a_child: bool,
}

impl Auto {
    /// A share of the span in periods, at least one.
    fn periods(&self, share: f64) -> usize {
        (self.span as f64 * share).ceil() as usize
    }

    /// Makes sure that the span leaves ample room after the last activation of `plan`.
    fn widen_span(&mut self, plan: &Plan, horizon: usize) {
        let periods = plan.periods.iter().map(|&period| usize::from(period));
        let last =
            periods.chain(self.growth.earliest.iter().copied()).filter(|&at| at < horizon).max();
        self.span = self.span.max(last.unwrap_or(0) * 3 / 2 + 8).min(horizon);
    }

    fn can_start_a_round(&self, context: &Context<'_, Drcpsp>) -> bool {
        let arcs: usize = context.problem.network.successors.iter().map(Vec::len).sum();
        !self.members.is_empty()
            && (context.problem.tasks() + arcs) * self.span <= MOST_CELLS
            && self.budget - context.evaluator.spent() >= 6 * self.span as u64
    }

    fn next_round(&mut self, context: &mut Context<'_, Drcpsp>) -> Round {
        let random = &mut *context.random;
        let latest_cut = self.periods(0.6);
        let parent = self.child.as_ref().unwrap_or_else(|| {
            let fresh = !self.had_a_child || random.random_bool(FRESH_STARTS);
            self.cut = if fresh { 0 } else { random.random_range(0..latest_cut) };
            let [a, b] =
                [(); 2].map(|()| &self.members[random.random_range(0..self.members.len())]);
            if a.score.compare(&b.score).is_le() { a } else { b }
        });
        // A sweep costs at most an evaluation for each period, and a unit of width about as much.
        let (spent, span) = (context.evaluator.spent(), self.span as f64);
        let units = (spent as f64 * ROUND_SHARE / span).max(LEAST_UNITS);
        let units = units.min((self.budget - spent) as f64 * 0.4 / span);
        let sweeps = (units / 2.0).clamp(1.0, MOST_SWEEPS);
        let width = (((units - sweeps) * 1.5) as usize).clamp(1, WIDEST_BEAM);
        let father = &self.members[random.random_range(0..self.members.len())].genome;
        let guide = random.random_bool(GUIDED).then(|| Guide {
            due: parent
                .genome
                .periods
                .iter()
                .zip(&father.periods)
                .map(|(&a, &b)| a.max(b))
                .collect(),
            pull: log_uniform(PULLS[0], PULLS[1], random),
        });
        let effort = Effort { open: self.cut..self.span, sweeps: sweeps as u32, width, guide };
        Round::new(context, &self.growth.earliest, parent.genome.clone(), effort)
    }

    /// Keeps a round's result if it is the child's best, and decides whether the child goes on.
    fn mature(&mut self, result: Member<Plan>, context: &mut Context<'_, Drcpsp>) {
        let problem = context.problem;
        let better = self.child.take().filter(|child| child.score.compare(&result.score).is_lt());
        let child = better.unwrap_or(result);
        self.had_a_child = true;
        self.widen_span(&child.genome, problem.horizon);
        self.cut += context.random.random_range(1..=self.periods(0.3));
        let left = 1.0 - self.cut as f64 / self.span as f64;
        let best = self.members.iter().map(|member| -member.score.values[0]).fold(0.0, f64::max);
        let can_catch_up = -child.score.values[0] >= best * (1.0 - 0.1 * left * left);
        if left > 0.15 && can_catch_up {
            self.child = Some(child);
        } else {
            self.enter(child, problem);
        }
    }

    /// A newcomer competes with the member that opens like it, or else with the worst. Says
    /// whether it stayed.
    fn enter(&mut self, newcomer: Member<Plan>, problem: &Drcpsp) -> bool {
        self.widen_span(&newcomer.genome, problem.horizon);
        let opening = self.periods(0.35) as u16;
        let members = &mut self.members;
        let alike = members.iter().position(|m| m.genome.opens_like(&newcomer.genome, opening));
        members.push(newcomer);
        let newest = members.len() - 1;
        let rivals = match alike {
            Some(alike) => vec![newest, alike],
            None if members.len() > POPULATION => (0..=newest).rev().collect(),
            None => return true,
        };
        // Of equals the last, and so the older, loses.
        let loser = rivals.into_iter().max_by(|&a, &b| members[a].score.compare(&members[b].score));
        members.remove(loser.unwrap_or(newest));
        loser != Some(newest)
    }
}

impl Search<Drcpsp> for Auto {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str = "evolution by beam search, guided by interest rates";

    type Genome = Plan;

    fn start(Setup { problem, budget, .. }: &Setup<'_, Drcpsp>) -> Result<Self, String> {
        Ok(Self {
            budget: budget.evaluations().unwrap_or(u64::MAX),
            span: 0,
            growth: Growth::of(problem),
            climber: Climber::new(problem),
            members: Vec::new(),
            child: None,
            cut: 0,
            round: None,
            had_a_child: false,
        })
    }

    fn step(&mut self, context: &mut Context<'_, Drcpsp>) -> Result<(), Stop> {
        if self.round.is_none() && !self.can_start_a_round(context) {
            if let Some(member) = self.climber.climb(&self.growth.rates, context)? {
                self.enter(member, context.problem);
            }
            return Ok(());
        }
        let mut round = self.round.take().unwrap_or_else(|| self.next_round(context));
        match round.advance(context)? {
            None => self.round = Some(round),
            Some(result) => self.mature(result, context),
        }
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Drcpsp>,
    ) -> Result<(), Stop> {
        let from_zero = |period: &Value| period.as_u64().map_or(NEVER, |period| period as u16 - 1);
        let periods = solution["period"].as_array().into_iter().flatten().map(from_zero).collect();
        let member = Plan { periods, rates: self.growth.rates.clone() }.settle(context)?;
        self.enter(member, context.problem);
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Plan>> {
        &mut self.members
    }

    fn island_model(_: &Drcpsp, _: &Parameters, budget: Budget) -> IslandModel {
        IslandModel::cooperating(budget, 0)
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<Plan>>,
        context: &mut Context<'_, Drcpsp>,
    ) -> Result<usize, Stop> {
        let is_new = |search: &Self, immigrant: &Member<Plan>| {
            search.members.iter().all(|member| member.genome.periods != immigrant.genome.periods)
        };
        let stays = |immigrant| is_new(self, &immigrant) && self.enter(immigrant, context.problem);
        Ok(immigrants.into_iter().map(stays).filter(|&stayed| stayed).count())
    }
}
