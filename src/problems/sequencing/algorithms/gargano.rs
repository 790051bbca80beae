//! Michael L. Gargano and Louis V. Quintas, "Feasible Task Schedules With Minimum Project Cost
//! Solved By A Genetic Algorithm".
//!
//! The paper gives no numbers, so the sizes and the stagnation limit are guesses, as is reading
//! "one of the fitter members" as one of the best tenth. Its Theorem 2 and its worked example
//! make different second children; the example's is the default. It is silent on copies of a
//! member, and does far better when the grim reaper takes those first.

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::evolve::{Context, Member, Parameter, Search, Setup, Stop, Variation};
use crate::problems::sequencing::Sequencing;
use crate::problems::sequencing::model::Order;

const POPULATION: Parameter =
    Parameter::integer("population", 2, 100_000).default("100").help("members that survive");
const MATINGS: Parameter = Parameter::integer("matings", 0, 100_000)
    .default("25")
    .help("matings in a generation, each with two children");
const MUTANTS: Parameter =
    Parameter::integer("mutants", 0, 100_000).default("50").help("mutants in a generation");
const SECOND_CHILD: Parameter = Parameter::choice("second_child", &["example", "theorem"])
    .default("example")
    .help("follow the paper's worked example or its Theorem 2");
const COPIES: Parameter = Parameter::choice("copies", &["drop", "keep"])
    .default("drop")
    .help("whether the grim reaper takes copies of a member before any other");
const STAGNATION: Parameter = Parameter::integer("stagnation", 0, 1_000_000_000)
    .default("100")
    .help("stop after this many generations without improvement; 0 never stops");
const SATISFICING: Parameter =
    Parameter::real("satisficing", -1e16, 1e16).help("stop at this cost or less");

#[derive(Serialize, Deserialize)]
pub(crate) struct Gargano {
    size: usize,
    matings: usize,
    mutants: usize,
    by_theorem: bool,
    drops_copies: bool,
    stagnation: u64,
    satisficing: Option<f64>,
    members: Vec<Member<Order>>,
    generations_without_improvement: u64,
}

/// `tasks` in the order that they have in `model`.
fn ordered_as(tasks: &[usize], model: &[usize]) -> impl Iterator<Item = usize> {
    let mut wanted = vec![false; model.len()];
    tasks.iter().for_each(|&task| wanted[task] = true);
    model.iter().copied().filter(move |&task| wanted[task])
}

fn crossover(first: &[usize], second: &[usize], cut: usize, by_theorem: bool) -> [Order; 2] {
    let keep_head = |parent: &[usize], other: &[usize]| {
        let mut child = parent.to_vec();
        child.splice(cut.., ordered_as(&parent[cut..], other));
        child
    };
    if by_theorem {
        return [keep_head(first, second), keep_head(second, first)];
    }
    let mut keeps_tail = second.to_vec();
    keeps_tail.splice(..cut, ordered_as(&second[..cut], first));
    [keep_head(first, second), keeps_tail]
}

impl Gargano {
    fn add(&mut self, genome: Order, context: &mut Context<'_, Sequencing>) -> Result<(), Stop> {
        let score = context.evaluator.evaluate(&genome)?;
        self.members.push(Member { genome, score });
        Ok(())
    }

    fn breed(&mut self, context: &mut Context<'_, Sequencing>) -> Result<(), Stop> {
        let tasks = context.problem.tasks();
        for _ in 0..self.matings {
            let fit = &self.members[context.random.random_range(0..self.size.div_ceil(10))];
            let other = &self.members[context.random.random_range(0..self.size)];
            let cut = context.random.random_range(1..tasks.max(2));
            for child in crossover(&fit.genome, &other.genome, cut, self.by_theorem) {
                self.add(child, context)?;
            }
        }
        for _ in 0..self.mutants {
            let original = &self.members[context.random.random_range(0..self.size)].genome;
            let (head, tail) = original.split_at(context.random.random_range(1..=tasks));
            let mut mutant = context.problem.shuffled(head, context.random);
            mutant.extend(tail);
            self.add(mutant, context)?;
        }
        Ok(())
    }

    /// The grim reaper. Returns the least cost.
    fn reap(&mut self) -> f64 {
        self.members.sort_by(|a, b| a.score.compare(&b.score));
        if self.drops_copies {
            let mut distinct: Vec<Member<Order>> = Vec::with_capacity(self.members.len());
            let mut copies = Vec::new();
            for member in self.members.drain(..) {
                let mut equals =
                    distinct.iter().rev().take_while(|held| held.score == member.score);
                let is_copy = equals.any(|held| held.genome == member.genome);
                if is_copy { &mut copies } else { &mut distinct }.push(member);
            }
            // Copies fill the places that are left on an instance with few orders.
            self.members.extend(distinct.into_iter().chain(copies));
        }
        self.members.truncate(self.size);
        self.members[0].score.values[0]
    }
}

impl Search<Sequencing> for Gargano {
    const NAME: &'static str = "gargano";
    const SUMMARY: &'static str = "the genetic algorithm of Gargano and Quintas";
    const PARAMETERS: &'static [Parameter] =
        &[POPULATION, MATINGS, MUTANTS, SECOND_CHILD, COPIES, STAGNATION, SATISFICING];

    type Genome = Order;

    fn start(setup: &Setup<'_, Sequencing>) -> Result<Self, String> {
        let parameters = setup.parameters;
        let (matings, mutants) = (parameters.value(&MATINGS), parameters.value(&MUTANTS));
        if matings + mutants == 0 {
            return Err("with no matings and no mutants nothing is searched".to_owned());
        }
        Ok(Self {
            size: parameters.value(&POPULATION),
            matings,
            mutants,
            by_theorem: parameters.value::<String>(&SECOND_CHILD) == "theorem",
            drops_copies: parameters.value::<String>(&COPIES) == "drop",
            stagnation: parameters.value(&STAGNATION),
            satisficing: parameters.get(&SATISFICING),
            members: Vec::new(),
            generations_without_improvement: 0,
        })
    }

    fn step(&mut self, context: &mut Context<'_, Sequencing>) -> Result<(), Stop> {
        if self.members.len() < self.size {
            return self.add(context.problem.random_order(context.random), context);
        }
        let best = self.reap();
        let stagnant = (1..=self.generations_without_improvement).contains(&self.stagnation);
        if stagnant || self.satisficing.is_some_and(|enough| best <= enough) {
            return Err(Stop::Converged);
        }
        self.breed(context)?;
        self.generations_without_improvement += 1;
        if self.reap() < best {
            self.generations_without_improvement = 0;
        }
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, Sequencing>,
    ) -> Result<(), Stop> {
        if self.members.len() < self.size / 2
            && let Some(order) = context.problem.genome_of(solution)
        {
            self.add(order, context)?;
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Order>> {
        &mut self.members
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::{Problem, random_from};
    use crate::problems::Family;
    use crate::problems::sequencing::tests::generated;

    /// The paper's parents, cut after 6, with tasks numbered from 1.
    fn children_of_the_example(by_theorem: bool) -> [Order; 2] {
        let first: Order = (0..12).collect();
        let second = [3, 1, 7, 2, 4, 6, 5, 8, 10, 9, 12, 11].map(|task| task - 1);
        let children = crossover(&first, &second, 6, by_theorem);
        children.map(|child| child.iter().map(|task| task + 1).collect())
    }

    #[test]
    fn the_crossover_gives_the_children_printed_in_the_paper() {
        let [first, second] = children_of_the_example(false);
        assert_eq!(first, [1, 2, 3, 4, 5, 6, 7, 8, 10, 9, 12, 11]);
        assert_eq!(second, [1, 2, 3, 4, 6, 7, 5, 8, 10, 9, 12, 11]);
    }

    #[test]
    fn the_theorem_gives_another_second_child_than_the_printed_one() {
        let [first, second] = children_of_the_example(true);
        assert_eq!(first, children_of_the_example(false)[0]);
        assert_eq!(second, [3, 1, 7, 2, 4, 6, 5, 8, 9, 10, 11, 12]);
    }

    #[test]
    fn both_crossovers_and_the_mutation_keep_precedence() {
        let (problem, random) = (generated(15, 1), &mut random_from(1));
        for cut in 0..=15 {
            let (first, second) = (problem.random_order(random), problem.random_order(random));
            let mutant = [&problem.shuffled(&first[..cut], random), &first[cut..]].concat();
            let children = [false, true].map(|theorem| crossover(&first, &second, cut, theorem));
            for order in children.iter().flatten().chain([&mutant]) {
                problem.check(&problem.export(order)).unwrap();
            }
        }
    }
}
