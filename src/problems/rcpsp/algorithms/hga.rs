//! Hartmann, "A competitive genetic algorithm for resource-constrained project scheduling", 1998:
//! activity lists, the serial scheme, one-point crossover, swaps of neighbours, ranking selection.
//!
//! The defaults are those with which Diana, Ganapathy and Pundir ran it. They give a "mutation
//! probability" of 0.95, read here as the chance that a child mutates at all; a child that does
//! swaps each pair of neighbours with chance `swap`. A child wins a tie with a parent.
//!
//! Hartmann draws the first population by a priority rule, and `dga` draws it at random. Diana et
//! al. do not say which their HGA did; `initial=random` takes that head start away.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::generations::{CROSSOVER, GENERATIONS, Generations, MUTATION, Operators, POPULATION};
use super::lists::{list_by_regret, swap_neighbours};
use crate::evolve::{Context, Member, Parameter, Random, Search, Setup, Stop, Variation};
use crate::problems::decoding::{Direction, Positions, Task, Time, Vectors};
use crate::problems::rcpsp::Rcpsp;

const SWAP: Parameter = Parameter::real("swap", 0.0, 1.0)
    .default("0.05")
    .help("chance that a mutation swaps each activity with the next");
const INITIAL: Parameter = Parameter::choice("initial", &["rule", "random"])
    .default("rule")
    .help("the first lists: biased by latest finish time, or drawn evenly");

#[derive(Serialize, Deserialize)]
pub(super) struct Hga {
    generations: Generations<Vec<Task>>,
    operators: OnLists,
}

#[derive(Serialize, Deserialize)]
struct OnLists {
    swap: f64,
    /// By activity: the longest chain that must follow it. The more, the earlier its latest finish.
    /// All are 0 for a random start.
    tails: Vec<Time>,
    #[serde(skip)]
    positions: Positions,
    #[serde(skip, default = "Vectors::from_environment")]
    vectors: Vectors,
}

impl Operators for OnLists {
    type Genome = Vec<Task>;

    fn first_member(&mut self, instance: &Rcpsp, random: &mut Random) -> Vec<Task> {
        list_by_regret(instance, &self.tails, random)
    }

    fn pair(parents: &mut [Member<Vec<Task>>], random: &mut Random) {
        parents.shuffle(random);
    }

    fn genes(instance: &Rcpsp) -> usize {
        instance.activities()
    }

    /// The activities from `cut` on take the order that they have in the other parent.
    fn cross(&mut self, child: &mut Vec<Task>, other: &Vec<Task>, cut: usize) {
        self.positions.read(child);
        self.positions.select(self.vectors, other, cut..other.len(), &mut child[cut..]);
    }

    fn mutate(&self, list: &mut Vec<Task>, instance: &Rcpsp, random: &mut Random) {
        swap_neighbours(list, instance, self.swap, random);
    }

    fn express(&mut self, genome: &Vec<Task>, list: &mut [Task], _: &Rcpsp, _: &mut Random) {
        list.copy_from_slice(genome);
    }
}

impl Search<Rcpsp> for Hga {
    const NAME: &'static str = "hga";
    const SUMMARY: &'static str = "Hartmann's GA on activity lists";
    const PARAMETERS: &'static [Parameter] =
        &[POPULATION, GENERATIONS, CROSSOVER, MUTATION, SWAP, INITIAL];

    type Genome = Vec<Task>;

    fn start(setup: &Setup<'_, Rcpsp>) -> Result<Self, String> {
        let mut tails = Direction::Backward.heads(&setup.problem.network, &setup.problem.durations);
        if setup.parameters.value::<String>(&INITIAL) == "random" {
            tails.fill(0);
        }
        let operators = OnLists {
            swap: setup.parameters.value(&SWAP),
            tails,
            positions: Positions::default(),
            vectors: Vectors::from_environment(),
        };
        Ok(Self { generations: Generations::new(setup.problem, setup.parameters), operators })
    }

    fn step(&mut self, context: &mut Context<'_, Rcpsp>) -> Result<(), Stop> {
        self.generations.step(&mut self.operators, context)
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Rcpsp>,
    ) -> Result<(), Stop> {
        if let Some(list) = context.problem.genome_of(solution) {
            let list = list.into_iter().map(|task| task as Task).collect();
            self.generations.found_with(list, &mut self.operators, context)?;
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Vec<Task>>> {
        &mut self.generations.parents
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_keeps_one_parents_head_and_the_others_order() {
        let mut operators = OnLists {
            swap: 0.0,
            tails: Vec::new(),
            positions: Positions::default(),
            vectors: Vectors::from_environment(),
        };
        let mut child = vec![0, 2, 1, 4, 3, 5];
        operators.cross(&mut child, &vec![1, 3, 5, 0, 2, 4], 3);
        assert_eq!(child, [0, 2, 1, 3, 5, 4]);
    }
}
