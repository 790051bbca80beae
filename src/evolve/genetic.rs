//! An elitist genetic algorithm with binary tournaments. With two objectives it is Deb, Pratap,
//! Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm: NSGA-II" (2002),
//! with its constrained dominance.
//!
//! One departure: a child with the same score as a member ranks behind all distinct members.
//! Schedules tie so often that copies would otherwise fill the population.

use std::marker::PhantomData;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::migration::replacement::replace_worst;
use super::{
    Breeding, Context, Member, Operators, Parameter, Parameters, Random, Score, Search, Setup,
    Stop, Variation, best_first,
};

const POPULATION: Parameter =
    Parameter::integer("population", 2, 10_000).default("100").help("members on each island");
const CROSSOVER: Parameter =
    Parameter::real("crossover", 0.0, 1.0).default("0.9").help("chance that parents are crossed");
const MUTATED_GENES: Parameter = Parameter::real("mutated_genes", 0.0, 1000.0)
    .default("1")
    .help("mean number of genes that mutate in a child");
const OWN_PARAMETERS: [Parameter; 3] = [POPULATION, CROSSOVER, MUTATED_GENES];
const MOST_PARAMETERS: usize = 32;

/// Keeps a step short however large the population is.
const PAIRS_PER_STEP: usize = 8;

/// A ready genetic algorithm for problem `P`, into which you plug the [`Operators`] `O`.
///
/// Parents win binary tournaments, and the best of parents and children survive. With two
/// objectives, best is by non-dominated layer and crowding, which makes it NSGA-II.
#[doc(alias = "Nsga2")]
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Genetic<P: Variation, O> {
    parameters: Parameters,
    size: usize,
    crossover: f64,
    mutated_genes: f64,
    /// Best first, so a tournament compares positions.
    members: Vec<Member<P::Genome>>,
    children: Vec<Member<P::Genome>>,
    operators: PhantomData<fn() -> O>,
}

/// The baseline of the families with two objectives.
pub(crate) type Nsga2<P> = Genetic<P, Standard>;

pub(crate) struct Standard;

impl<P: Variation> Operators<P> for Standard {
    const NAME: &'static str = "nsga2";
    const SUMMARY: &'static str = "NSGA-II (Deb et al.), the usual baseline for a front";
}

impl<P: Variation, O: Operators<P>> Genetic<P, O> {
    /// Its own parameters, then those of the operators, then filler.
    const DECLARED: &'static [Parameter; MOST_PARAMETERS] = &{
        let (mut all, own) = ([POPULATION; MOST_PARAMETERS], OWN_PARAMETERS.len());
        let (first, rest) = all.split_at_mut(own);
        first.copy_from_slice(&OWN_PARAMETERS);
        rest.split_at_mut(O::PARAMETERS.len()).0.copy_from_slice(O::PARAMETERS);
        all
    };

    fn tournament(&self, random: &mut Random) -> P::Genome {
        let [a, b] = [(); 2].map(|()| random.random_range(0..self.members.len()));
        self.members[a.min(b)].genome.clone()
    }

    fn breed(&self, problem: &P, random: &mut Random) -> [P::Genome; 2] {
        if self.members.is_empty() {
            return [(); 2].map(|()| problem.random_genome(random));
        }
        let mut pair = [(); 2].map(|()| self.tournament(random));
        let (parameters, mutated_genes) = (&self.parameters, self.mutated_genes);
        let breeding = &mut Breeding { problem, random, parameters, mutated_genes };
        if breeding.random.random_bool(self.crossover) {
            O::cross(&mut pair, breeding);
        }
        for child in &mut pair {
            O::mutate(child, breeding);
        }
        pair
    }
}

/// The `size` best members, best first. With one objective, copies of a member come last.
fn survivors<G: PartialEq>(
    members: Vec<Member<G>>,
    size: usize,
    objectives: usize,
) -> Vec<Member<G>> {
    let scores: Vec<Score> = members.iter().map(|member| member.score).collect();
    let order = best_first(&scores, objectives, |a, b| members[a].genome == members[b].genome);
    let mut members: Vec<_> = members.into_iter().map(Some).collect();
    order.into_iter().take(size).filter_map(|index| members[index].take()).collect()
}

impl<P: Variation, O: Operators<P>> Search<P> for Genetic<P, O> {
    const NAME: &'static str = O::NAME;
    const SUMMARY: &'static str = O::SUMMARY;
    const PARAMETERS: &'static [Parameter] =
        Self::DECLARED.split_at(OWN_PARAMETERS.len() + O::PARAMETERS.len()).0;

    type Genome = P::Genome;

    fn start(setup: &Setup<'_, P>) -> Result<Self, String> {
        Ok(Self {
            parameters: setup.parameters.clone(),
            size: setup.parameters.value(&POPULATION),
            crossover: setup.parameters.value(&CROSSOVER),
            mutated_genes: setup.parameters.value(&MUTATED_GENES),
            members: Vec::new(),
            children: Vec::new(),
            operators: PhantomData,
        })
    }

    fn step(&mut self, context: &mut Context<'_, P>) -> Result<(), Stop> {
        for _ in 0..PAIRS_PER_STEP {
            let room = self.size - self.children.len();
            for mut genome in self.breed(context.problem, context.random).into_iter().take(room) {
                let score = O::develop(&mut genome, context)?;
                self.children.push(Member { genome, score });
            }
            if self.children.len() == self.size {
                // Children come first and so win ties, which lets the search cross plateaus.
                self.children.append(&mut self.members);
                let all = std::mem::take(&mut self.children);
                self.members = survivors(all, self.size, P::OBJECTIVES.len());
            }
        }
        Ok(())
    }

    fn start_from(&mut self, solution: &Value, context: &mut Context<'_, P>) -> Result<(), Stop> {
        if self.children.len() < self.size / 2
            && let Some(mut genome) = context.problem.genome_of(solution)
        {
            let score = O::develop(&mut genome, context)?;
            self.children.push(Member { genome, score });
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<P::Genome>> {
        &mut self.members
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<P::Genome>>,
        _: &mut Context<'_, P>,
    ) -> Result<usize, Stop> {
        let stayed = replace_worst::<P, Self>(self, immigrants);
        self.members = survivors(std::mem::take(&mut self.members), self.size, P::OBJECTIVES.len());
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
        let kept = survivors(points.into_iter().enumerate().map(member).collect(), 5, 2);
        assert_eq!(kept.iter().map(|member| member.genome).collect::<Vec<_>>(), [0, 4, 3, 1, 5]);
    }

    #[test]
    fn with_one_objective_equal_scores_stay_in_order_and_equal_genomes_come_last() {
        let member = |(genome, value)| Member { genome, score: Score::single(value) };
        let all = [('a', 5.0), ('b', 5.0), ('a', 5.0), ('c', 9.0), ('d', 1.0)].map(member);
        let kept = survivors(all.into(), 5, 1);
        assert_eq!(String::from_iter(kept.iter().map(|member| member.genome)), "dabca");
    }
}
