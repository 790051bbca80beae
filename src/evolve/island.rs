//! One deme: a search, its random stream and its archive.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::snapshot::{Snapshot, encode};
use super::trace::{Sample, next_mark};
use super::{
    Archive, Budget, Context, Evaluator, IslandModel, Letter, Member, Parameters, Problem, Random,
    Routes, Search, Seed, Setup, Standing, Stop, hypervolume,
};

/// A search that takes this many steps in a row without an evaluation has stalled for good.
const MOST_IDLE_STEPS: u32 = 100_000;

/// All that the islands of a run have in common, besides the instance and the algorithm.
#[derive(Clone, Debug)]
pub(crate) struct IslandSpec {
    pub parameters: Parameters,
    pub model: IslandModel,
    pub budget: Budget,
    pub seed: Seed,
    pub early_stop: bool,
    /// Checked solution objects to start from, the most wanted first.
    pub start: Arc<[Value]>,
}

impl IslandSpec {
    pub(crate) fn routes(&self) -> Routes {
        Routes { topology: self.model.topology, islands: self.model.islands, seed: self.seed }
    }
}

/// A solution that an island hands in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Found {
    /// The objectives, as users see them.
    pub objectives: Vec<f64>,
    /// Set when the search nominated this solution as its only answer; less is better.
    pub fitness: Option<f64>,
    pub solution: Value,
}

/// What an island did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct IslandReport {
    pub island: u32,
    pub evaluations: u64,
    pub seconds: f64,
    pub optimal: bool,
    /// What the search proved that no solution beats, beyond the family's own bound.
    pub bound: Option<f64>,
    pub immigrants: u64,
    pub immigrants_kept: u64,
    pub trace: Vec<Sample>,
    pub found: Vec<Found>,
}

/// How an island stands, for those who watch.
pub(crate) struct Glimpse {
    pub island: u32,
    pub epoch: u64,
    pub evaluations: u64,
    pub immigrants: u64,
    pub immigrants_kept: u64,
    /// Evenly spaced points of its front, ends included, as users see them.
    pub front: Vec<[f64; 2]>,
}

const GLIMPSED_POINTS: usize = 40;

/// An island of any problem and algorithm.
pub(crate) trait AnyIsland: Send {
    fn index(&self) -> u32;
    fn epoch(&self) -> u64;
    fn is_between_epochs(&self) -> bool;
    fn evaluations(&self) -> u64;
    /// The share of a time budget that was spent at the last step.
    fn time_share(&self) -> f64;
    fn begin_epoch(&mut self, letters: &[&Letter]) -> Result<(), String>;
    /// Takes one step. The step that ends the epoch returns its letter.
    fn step(&mut self, time_share: Option<f64>) -> Result<Option<Letter>, String>;
    fn add_seconds(&mut self, seconds: f64);
    fn snapshot(&self) -> Result<Snapshot, String>;
    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), String>;
    fn glimpse(&self) -> Glimpse;
    fn report(&mut self) -> IslandReport;
}

pub(crate) struct Island<P: Problem, S> {
    index: u32,
    problem: Arc<P>,
    model: IslandModel,
    sends_emigrants: bool,
    /// The score at which to stop early.
    bound: Option<f64>,
    evaluator: Evaluator<P>,
    search: S,
    state: State,
}

#[derive(Serialize, Deserialize)]
struct State {
    random: Random,
    epoch: u64,
    between_epochs: bool,
    standing: Standing,
    idle_steps: u32,
    time_share: Option<f64>,
    seconds: f64,
    immigrants: u64,
    immigrants_kept: u64,
    /// The front of all immigrants. An island that works on one stretch knows the rest from them.
    heard: Archive<()>,
    trace: Vec<Sample>,
}

impl<P: Problem, S: Search<P>> Island<P, S> {
    pub(crate) fn new(problem: Arc<P>, spec: &IslandSpec, index: u32) -> Result<Self, String> {
        let islands = spec.model.islands;
        let budget = spec.budget.share(index, islands);
        let parameters = &spec.parameters;
        let search =
            S::start(&Setup { problem: &*problem, parameters, budget, island: index, islands })?;
        let stops_at_bound = spec.early_stop && P::OBJECTIVES.len() == 1;
        let bound = stops_at_bound.then(|| problem.bound()).flatten();
        let mut island = Self {
            index,
            model: spec.model,
            sends_emigrants: spec.model.migrants > 0 && !spec.routes().sources(0, 0).is_empty(),
            bound: bound.map(|bound| P::OBJECTIVES[0].orient(bound)),
            evaluator: Evaluator::new(Arc::clone(&problem), budget).counting_as(parameters),
            problem,
            search,
            state: State {
                random: spec.seed.with("island").with_number(index.into()).stream(),
                epoch: 0,
                between_epochs: true,
                standing: Standing::Searching,
                idle_steps: 0,
                time_share: budget.evaluations().is_none().then_some(0.0),
                seconds: 0.0,
                immigrants: 0,
                immigrants_kept: 0,
                heard: Archive::default(),
                trace: Vec::new(),
            },
        };
        island.work(|search, context| {
            spec.start.iter().try_for_each(|solution| search.start_from(solution, context))
        });
        Ok(island)
    }

    /// Runs part of the search, and notes it if the search stops.
    fn work(&mut self, part: impl FnOnce(&mut S, &mut Context<'_, P>) -> Result<(), Stop>) {
        let mut context = Context {
            problem: &*self.problem,
            evaluator: &mut self.evaluator,
            random: &mut self.state.random,
            time_share: self.state.time_share,
        };
        self.state.standing = match part(&mut self.search, &mut context) {
            Ok(()) => Standing::Searching,
            Err(Stop::Optimal) => Standing::Optimal,
            Err(Stop::BudgetSpent | Stop::Converged) => Standing::Finished,
        };
    }

    fn search_one_step(&mut self) {
        let before = self.evaluator.spent_units();
        self.work(S::step);
        let idle = self.evaluator.spent_units() == before;
        self.state.idle_steps = if idle { self.state.idle_steps + 1 } else { 0 };
        if self.state.standing != Standing::Searching {
            return;
        }
        if self.evaluator.spent() >= next_mark(&self.state.trace) {
            let diversity = self.search.diversity();
            self.sample(diversity);
        }
        let out_of_time = self.state.time_share.is_some_and(|share| share >= 1.0);
        if out_of_time || self.state.idle_steps >= MOST_IDLE_STEPS {
            self.state.standing = Standing::Finished;
        }
    }

    fn sample(&mut self, diversity: Option<f64>) {
        let archive = self.evaluator.archive();
        let heard = self.state.heard.entries().iter().map(|(values, ())| *values);
        let front = archive.entries().iter().map(|(values, _)| *values).chain(heard);
        let reference = self.problem.reference_point();
        self.state.trace.push(Sample {
            evaluations: self.evaluator.spent(),
            best: archive.best().map(|best| P::OBJECTIVES[0].orient(best)),
            hypervolume: reference
                .map(|point| hypervolume(front, [0, 1].map(|i| P::OBJECTIVES[i].orient(point[i])))),
            diversity: diversity.filter(|value| value.is_finite()).map(|value| value as f32),
        });
    }

    fn end_epoch(&mut self) -> Result<Letter, String> {
        if let (Some(best), Some(bound)) = (self.evaluator.archive().best(), self.bound)
            && best <= bound
        {
            self.state.standing = Standing::Optimal;
        }
        let standing = self.state.standing;
        let mut emigrants = Vec::new();
        if self.sends_emigrants && standing == Standing::Searching {
            emigrants = encode(&self.search.emigrants(self.model.migrants as usize))?;
        }
        let letter = Letter { epoch: self.state.epoch, island: self.index, standing, emigrants };
        self.state.epoch += 1;
        self.state.between_epochs = true;
        Ok(letter)
    }

    fn found(&self, values: [f64; 2], fitness: Option<f64>, solution: &P::Solution) -> Found {
        let objectives = P::OBJECTIVES.iter().zip(values).map(|(o, v)| o.orient(v)).collect();
        Found { objectives, fitness, solution: self.problem.export(solution) }
    }
}

impl<P: Problem, S: Search<P>> AnyIsland for Island<P, S> {
    fn index(&self) -> u32 {
        self.index
    }

    fn epoch(&self) -> u64 {
        self.state.epoch
    }

    fn is_between_epochs(&self) -> bool {
        self.state.between_epochs
    }

    fn evaluations(&self) -> u64 {
        self.evaluator.spent()
    }

    fn time_share(&self) -> f64 {
        self.state.time_share.unwrap_or(0.0)
    }

    fn begin_epoch(&mut self, letters: &[&Letter]) -> Result<(), String> {
        self.state.between_epochs = false;
        let mut immigrants: Vec<Member<S::Genome>> = Vec::new();
        for letter in letters.iter().filter(|letter| !letter.emigrants.is_empty()) {
            let members: Vec<_> = postcard::from_bytes(&letter.emigrants)
                .map_err(|error| format!("unreadable migrants: {error}"))?;
            immigrants.extend(members);
        }
        if self.state.standing == Standing::Searching && !immigrants.is_empty() {
            self.state.immigrants += immigrants.len() as u64;
            for Member { score, .. } in immigrants.iter().filter(|member| member.score.is_valid()) {
                self.state.heard.offer(score.values, || ());
            }
            let mut kept = 0;
            self.work(|search, context| search.admit(immigrants, context).map(|n| kept = n));
            self.state.immigrants_kept += kept as u64;
        }
        Ok(())
    }

    fn step(&mut self, time_share: Option<f64>) -> Result<Option<Letter>, String> {
        let epoch_end = (self.state.epoch + 1).saturating_mul(self.model.interval);
        let goes_on = |island: &Self| {
            island.state.standing == Standing::Searching && island.evaluator.spent() < epoch_end
        };
        if goes_on(self) {
            self.state.time_share = time_share;
            self.search_one_step();
        }
        if goes_on(self) { Ok(None) } else { self.end_epoch().map(Some) }
    }

    fn add_seconds(&mut self, seconds: f64) {
        self.state.seconds += seconds;
    }

    fn snapshot(&self) -> Result<Snapshot, String> {
        Snapshot::of(
            self.index,
            self.state.epoch,
            &(&self.state, &self.evaluator.ledger, &self.search),
        )
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), String> {
        (self.state, self.evaluator.ledger, self.search) = snapshot.open()?;
        Ok(())
    }

    fn glimpse(&self) -> Glimpse {
        let entries = self.evaluator.archive().entries();
        let count = entries.len().min(GLIMPSED_POINTS);
        let point = |step: usize| {
            let values = entries[step * (entries.len() - 1) / (count - 1).max(1)].0;
            [0, 1]
                .map(|i| P::OBJECTIVES.get(i).map_or(0.0, |objective| objective.orient(values[i])))
        };
        let State { epoch, immigrants, immigrants_kept, .. } = self.state;
        let (evaluations, front) = (self.evaluator.spent(), (0..count).map(point).collect());
        Glimpse { island: self.index, epoch, evaluations, immigrants, immigrants_kept, front }
    }

    fn report(&mut self) -> IslandReport {
        let evaluations = self.evaluator.spent();
        let last = self.state.trace.pop_if(|last| last.evaluations == evaluations);
        self.sample(last.and_then(|last| last.diversity).map(f64::from));
        let ledger = &self.evaluator.ledger;
        let found = match &ledger.nominee {
            Some(best) => vec![self.found(best.values, Some(best.fitness), &best.solution)],
            None => ledger.archive.entries().iter().map(|(v, s)| self.found(*v, None, s)).collect(),
        };
        IslandReport {
            island: self.index,
            evaluations,
            seconds: self.state.seconds,
            optimal: self.state.standing == Standing::Optimal,
            bound: ledger.bound,
            immigrants: self.state.immigrants,
            immigrants_kept: self.state.immigrants_kept,
            trace: self.state.trace.clone(),
            found,
        }
    }
}
