//! The generational scheme that `hga` and `dga` share: parents breed in pairs, and the best of
//! parents and children together survive.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Member, Parameter, Parameters, Random, Score, Stop};
use crate::problems::decoding::{Direction, Pass, Schedule, Task};
use crate::problems::rcpsp::Rcpsp;

// The defaults are the settings of Diana, Ganapathy and Pundir.
pub(super) const POPULATION: Parameter =
    Parameter::integer("population", 2, 100_000).default("200").help("members on each island");
pub(super) const GENERATIONS: Parameter = Parameter::integer("generations", 0, 1_000_000_000)
    .default("500")
    .help("stop after this many generations; 0 spends the whole budget");
pub(super) const CROSSOVER: Parameter = Parameter::real("crossover", 0.0, 1.0)
    .default("0.95")
    .help("chance that a child comes from two parents, and is not a copy of one");
pub(super) const MUTATION: Parameter =
    Parameter::real("mutation", 0.0, 1.0).default("0.95").help("chance that a child mutates");

/// What differs between the two algorithms.
pub(super) trait Operators {
    type Genome: Clone;

    fn first_member(&mut self, instance: &Rcpsp, random: &mut Random) -> Self::Genome;
    /// Arranges the parents, which come best first, so that neighbours are mates.
    fn pair(parents: &mut [Member<Self::Genome>], random: &mut Random);
    /// The number of genes, between any two of which a crossover may cut.
    fn genes(instance: &Rcpsp) -> usize;
    /// Replaces the child's genes from `cut` on with the help of the other parent.
    fn cross(&mut self, child: &mut Self::Genome, other: &Self::Genome, cut: usize);
    fn mutate(&self, child: &mut Self::Genome, instance: &Rcpsp, random: &mut Random);
    fn express(
        &mut self,
        genome: &Self::Genome,
        list: &mut [Task],
        instance: &Rcpsp,
        random: &mut Random,
    );
}

#[derive(Serialize, Deserialize)]
pub(super) struct Generations<G> {
    size: usize,
    /// The last generation, or 0.
    last: u64,
    crossover: f64,
    mutation: f64,
    completed: u64,
    pub parents: Vec<Member<G>>,
    children: Vec<Member<G>>,
    schedule: Schedule,
    /// Members that did not survive, whose memory later children reuse.
    #[serde(skip, default = "Vec::new")]
    discarded: Vec<Member<G>>,
}

impl<G: Clone> Generations<G> {
    pub(super) fn new(instance: &Rcpsp, parameters: &Parameters) -> Self {
        Self {
            size: parameters.value(&POPULATION),
            last: parameters.value(&GENERATIONS),
            crossover: parameters.value(&CROSSOVER),
            mutation: parameters.value(&MUTATION),
            completed: 0,
            parents: Vec::new(),
            children: Vec::new(),
            schedule: Schedule::new(Direction::Forward, instance.activities()),
            discarded: Vec::new(),
        }
    }

    /// Makes one member of the first population, or the children of one pair.
    pub(super) fn step<O: Operators<Genome = G>>(
        &mut self,
        operators: &mut O,
        context: &mut Context<'_, Rcpsp>,
    ) -> Result<(), Stop> {
        if self.parents.len() < self.size {
            let genome = operators.first_member(context.problem, context.random);
            let member = self.evaluate(genome, operators, context)?;
            self.parents.push(member);
            return Ok(());
        }
        if self.children.is_empty() {
            self.parents.sort_by(|a, b| a.score.compare(&b.score));
            O::pair(&mut self.parents, context.random);
        }
        self.breed_pair(operators, context)?;
        if self.children.len() == self.size {
            // Children come first, so that they win ties and the search can cross a plateau.
            self.children.append(&mut self.parents);
            self.children.sort_by(|a, b| a.score.compare(&b.score));
            self.discarded.extend(self.children.drain(self.size..));
            std::mem::swap(&mut self.parents, &mut self.children);
            self.completed += 1;
            if self.completed == self.last {
                return Err(Stop::Converged);
            }
        }
        Ok(())
    }

    /// Adds a member to the first population, unless half of it is taken.
    pub(super) fn found_with<O: Operators<Genome = G>>(
        &mut self,
        genome: G,
        operators: &mut O,
        context: &mut Context<'_, Rcpsp>,
    ) -> Result<(), Stop> {
        if self.parents.len() < self.size / 2 {
            let member = self.evaluate(genome, operators, context)?;
            self.parents.push(member);
        }
        Ok(())
    }

    /// In a population of odd size, the last parent has one child, with the first.
    fn breed_pair<O: Operators<Genome = G>>(
        &mut self,
        operators: &mut O,
        context: &mut Context<'_, Rcpsp>,
    ) -> Result<(), Stop> {
        let (mother, father) = (self.children.len(), (self.children.len() + 1) % self.size);
        let genes = O::genes(context.problem);
        let crosses = genes > 1 && context.random.random_bool(self.crossover);
        let cut = crosses.then(|| context.random.random_range(1..genes));
        for (first, second) in
            [(mother, father), (father, mother)].into_iter().take(self.size - mother)
        {
            let mut child = match self.discarded.pop() {
                Some(Member { mut genome, .. }) => {
                    genome.clone_from(&self.parents[first].genome);
                    genome
                }
                None => self.parents[first].genome.clone(),
            };
            if let Some(cut) = cut {
                operators.cross(&mut child, &self.parents[second].genome, cut);
            }
            if context.random.random_bool(self.mutation) {
                operators.mutate(&mut child, context.problem, context.random);
            }
            let member = self.evaluate(child, operators, context)?;
            self.children.push(member);
        }
        Ok(())
    }

    fn evaluate(
        &mut self,
        genome: G,
        operators: &mut impl Operators<Genome = G>,
        context: &mut Context<'_, Rcpsp>,
    ) -> Result<Member<G>, Stop> {
        operators.express(&genome, &mut self.schedule.order, context.problem, context.random);
        context.evaluator.serial(Pass::whole(self.schedule.order.len()), &mut self.schedule)?;
        Ok(Member { genome, score: Score::single(self.schedule.makespan.into()) })
    }
}
