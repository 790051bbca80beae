//! The generations of Silva and Ochi's evolutionary algorithms, whatever the representation.
//!
//! The best fifth of the population is class A, the worst fifth class C, the rest class B. Each
//! mating takes a parent from A and one from B, and the best of parents and children survive.
//! Then each member may mutate, and keeps the mutation only if it improves.
//!
//! A guess: a generation has as many matings as members. The paper does not say, but in its
//! Table 4 a population of 10,000 has 10,000 matings.
//!
//! `clean_up` is not the paper's. It shows how much of `auto`'s lead is had by merely leaving out
//! the tasks that lose money, and changes the answer only, never a member.

use rand::RngExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Member, Parameter, Parameters, Search, Setup, Stop};
use crate::problems::drcpsp::Drcpsp;

pub(super) const POPULATION: Parameter =
    Parameter::integer("population", 2, 100_000).default("100").help("members that survive");
pub(super) const MUTATION: Parameter = Parameter::real("mutation", 0.0, 1.0)
    .default("0.05")
    .help("the chance that a member mutates in a generation");
pub(super) const GENERATIONS: Parameter = Parameter::integer("generations", 0, 1_000_000_000)
    .default("50")
    .help("stop after this many generations; 0 never stops");
pub(super) const CLEAN_UP: Parameter = Parameter::flag("clean_up")
    .default("false")
    .help("drop from each best schedule the last tasks that do not earn their cost");

const MATINGS_PER_STEP: usize = 10;

pub(super) type Born<G> = Result<Member<G>, Stop>;

/// A representation with its operators. Each member that they make costs one evaluation.
pub(crate) trait Operators: Send + Serialize + DeserializeOwned + 'static {
    const NAME: &'static str;
    const SUMMARY: &'static str;
    const PARAMETERS: &'static [Parameter];
    /// Children of one mating.
    const CHILDREN: usize;

    type Genome: Clone + PartialEq + Send + Serialize + DeserializeOwned;

    fn new(parameters: &Parameters) -> Self;

    fn create(&self, context: &mut Context<'_, Drcpsp>) -> Born<Self::Genome>;

    fn cross(
        &self,
        parents: [&Self::Genome; 2],
        context: &mut Context<'_, Drcpsp>,
    ) -> Born<Self::Genome>;

    fn mutate(
        &self,
        genome: &Self::Genome,
        generation: u64,
        context: &mut Context<'_, Drcpsp>,
    ) -> Born<Self::Genome>;
}

/// Cleans up each schedule that is better than all before it, if asked to.
#[derive(Serialize, Deserialize)]
struct Cleaner {
    is_on: bool,
    record: f64,
}

impl Cleaner {
    /// `born` must be the last that was evaluated.
    fn pass<G>(&mut self, born: Born<G>, context: &mut Context<'_, Drcpsp>) -> Born<G> {
        let member = born?;
        if self.is_on && member.score.values[0] < self.record {
            self.record = member.score.values[0];
            context.evaluator.clean_up(context.evaluator.solution())?;
        }
        Ok(member)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct ClassEa<O: Operators> {
    operators: O,
    cleaner: Cleaner,
    size: usize,
    mutation: f64,
    last_generation: u64,
    generation: u64,
    members: Vec<Member<O::Genome>>,
    children: Vec<Member<O::Genome>>,
}

impl<O: Operators> ClassEa<O> {
    fn select(&mut self) {
        self.members.sort_by(|a, b| a.score.compare(&b.score));
        self.members.truncate(self.size);
    }

    fn mate(&mut self, context: &mut Context<'_, Drcpsp>) -> Result<(), Stop> {
        let fifth = self.size / 5;
        let classes = [0..fifth.max(1), fifth.max(1)..self.size - fifth];
        let parents = classes.map(|class| &self.members[context.random.random_range(class)].genome);
        for _ in 0..O::CHILDREN {
            self.children.push(self.cleaner.pass(self.operators.cross(parents, context), context)?);
        }
        Ok(())
    }

    fn end_generation(&mut self, context: &mut Context<'_, Drcpsp>) -> Result<(), Stop> {
        self.members.append(&mut self.children);
        self.select();
        self.generation += 1;
        for member in &mut self.members {
            if context.random.random_bool(self.mutation) {
                let mutant = self.operators.mutate(&member.genome, self.generation, context);
                let mutant = self.cleaner.pass(mutant, context)?;
                if mutant.score.compare(&member.score).is_lt() {
                    *member = mutant;
                }
            }
        }
        if self.generation == self.last_generation { Err(Stop::Converged) } else { Ok(()) }
    }
}

impl<O: Operators> Search<Drcpsp> for ClassEa<O> {
    const NAME: &'static str = O::NAME;
    const SUMMARY: &'static str = O::SUMMARY;
    const PARAMETERS: &'static [Parameter] = O::PARAMETERS;

    type Genome = O::Genome;

    fn start(Setup { parameters, .. }: &Setup<'_, Drcpsp>) -> Result<Self, String> {
        Ok(Self {
            operators: O::new(parameters),
            cleaner: Cleaner { is_on: parameters.value(&CLEAN_UP), record: f64::INFINITY },
            size: parameters.value(&POPULATION),
            mutation: parameters.value(&MUTATION),
            last_generation: parameters.value(&GENERATIONS),
            generation: 0,
            members: Vec::new(),
            children: Vec::new(),
        })
    }

    fn step(&mut self, context: &mut Context<'_, Drcpsp>) -> Result<(), Stop> {
        if self.members.len() < self.size {
            self.members.push(self.cleaner.pass(self.operators.create(context), context)?);
            return Ok(());
        }
        if self.children.is_empty() {
            self.select();
        }
        for _ in 0..MATINGS_PER_STEP {
            self.mate(context)?;
            if self.children.len() == self.size * O::CHILDREN {
                return self.end_generation(context);
            }
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<O::Genome>> {
        &mut self.members
    }
}
