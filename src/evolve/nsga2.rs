//! Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm:
//! NSGA-II" (2002), with its constrained dominance. Each family supplies the operators.
//!
//! One departure: a child with the same score as a member ranks behind all distinct members.
//! Schedules tie so often that copies would otherwise fill the population.

use rand::RngExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::migration::replacement::replace_worst;
use super::ranking::pareto_order;
use super::{Context, Member, Parameter, Problem, Random, Score, Search, Setup, Stop};

/// The genetic operators of a problem whose genotype can serve as a genome.
pub(crate) trait Variation: Problem<Genotype: Sized> {
    fn random_genotype(&self, random: &mut Random) -> Self::Genotype;
    /// Turns copies of two parents into their children.
    fn cross(&self, pair: &mut [Self::Genotype; 2], random: &mut Random);
    /// Changes `genes` genes on average.
    fn mutate(&self, genotype: &mut Self::Genotype, genes: f64, random: &mut Random);
}

const POPULATION: Parameter =
    Parameter::integer("population", 2, 10_000).default("100").help("members on each island");
const CROSSOVER: Parameter =
    Parameter::real("crossover", 0.0, 1.0).default("0.9").help("chance that parents are crossed");
const MUTATED_GENES: Parameter = Parameter::real("mutated_genes", 0.0, 1000.0)
    .default("1")
    .help("mean number of genes that mutate in a child");

/// Keeps a step short however large the population is.
const PAIRS_PER_STEP: usize = 8;

#[derive(Serialize, Deserialize)]
pub(crate) struct Nsga2<G> {
    size: usize,
    crossover: f64,
    mutated_genes: f64,
    /// Best first by layer and then by crowding, so a tournament compares positions.
    members: Vec<Member<G>>,
    children: Vec<Member<G>>,
}

impl<G: Clone> Nsga2<G> {
    fn tournament(&self, random: &mut Random) -> G {
        let [a, b] = [(); 2].map(|()| random.random_range(0..self.members.len()));
        self.members[a.min(b)].genome.clone()
    }

    fn breed<P: Variation<Genotype = G>>(&self, problem: &P, random: &mut Random) -> [G; 2] {
        if self.members.is_empty() {
            return [(); 2].map(|()| problem.random_genotype(random));
        }
        let mut pair = [(); 2].map(|()| self.tournament(random));
        if random.random_bool(self.crossover) {
            problem.cross(&mut pair, random);
        }
        for child in &mut pair {
            problem.mutate(child, self.mutated_genes, random);
        }
        pair
    }
}

/// The `size` best members, best first.
fn survivors<G>(members: Vec<Member<G>>, size: usize) -> Vec<Member<G>> {
    let scores: Vec<Score> = members.iter().map(|member| member.score).collect();
    let mut members: Vec<_> = members.into_iter().map(Some).collect();
    pareto_order(&scores).into_iter().take(size).filter_map(|index| members[index].take()).collect()
}

impl<P, G> Search<P> for Nsga2<G>
where
    P: Variation<Genotype = G>,
    G: Clone + PartialEq + Send + Serialize + DeserializeOwned + 'static,
{
    const NAME: &'static str = "nsga2";
    const SUMMARY: &'static str = "NSGA-II (Deb et al.), the usual baseline for a front";
    const PARAMETERS: &'static [Parameter] = &[POPULATION, CROSSOVER, MUTATED_GENES];

    type Genome = G;

    fn start(setup: &Setup<'_, P>) -> Result<Self, String> {
        Ok(Self {
            size: setup.parameters.value(&POPULATION),
            crossover: setup.parameters.value(&CROSSOVER),
            mutated_genes: setup.parameters.value(&MUTATED_GENES),
            members: Vec::new(),
            children: Vec::new(),
        })
    }

    fn step(&mut self, context: &mut Context<'_, P>) -> Result<(), Stop> {
        for _ in 0..PAIRS_PER_STEP {
            let room = self.size - self.children.len();
            for genome in self.breed(context.problem, context.random).into_iter().take(room) {
                let score = context.evaluator.evaluate(&genome)?;
                self.children.push(Member { genome, score });
            }
            if self.children.len() == self.size {
                // Children come first and so win ties, which lets the search cross plateaus.
                self.children.append(&mut self.members);
                self.members = survivors(std::mem::take(&mut self.children), self.size);
            }
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<G>> {
        &mut self.members
    }

    fn admit(&mut self, immigrants: Vec<Member<G>>, _: &mut Context<'_, P>) -> Result<usize, Stop> {
        let stayed = replace_worst::<P, Self>(self, immigrants);
        self.members = survivors(std::mem::take(&mut self.members), self.size);
        Ok(stayed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn survival_prefers_earlier_layers_then_room_and_puts_copies_last() {
        let points = [(0.0, 9.0), (1.0, 8.0), (1.0, 8.0), (2.0, 2.0), (9.0, 0.0), (9.0, 9.0)];
        let member = |(genome, (a, b))| Member { genome, score: Score::pair(a, b) };
        let kept = survivors(points.into_iter().enumerate().map(member).collect(), 5);
        assert_eq!(kept.iter().map(|member| member.genome).collect::<Vec<_>>(), [0, 4, 3, 1, 5]);
    }
}
