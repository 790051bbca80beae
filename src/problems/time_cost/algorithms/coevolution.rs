//! Budylskiy and Kvyatkovskaya, "Using Coevolution Genetic Algorithm with Pareto Principles to
//! Solve Project Scheduling Problem under Duration and Cost Constraints".
//!
//! One population minimises duration and one cost. A genome gives each task a resource.
//!
//! Guesses, where the paper only says that the operators are the usual ones:
//! - Selection is by roulette, every pair is crossed at one point, and the fittest member survives.
//! - The mutation rate is per child and redraws one gene. Per gene, the paper's best rate of 25%
//!   would be close to random search.
//! - Tasks are placed level by level, the order in which the paper prints its schedules.
//! - A member that misses the deadline or the budget has its fitness divided by one plus ten times
//!   its relative excess.
//!
//! One departure: the answer is the front of all schedules seen, not of the last generation.

use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::evolve::{
    Context, Member, Parameter, Random, Score, Search, Setup, Stop, Variation, Wheel,
};
use crate::problems::time_cost::{Plan, TimeCost};

const POPULATION: Parameter = Parameter::integer("population", 2, 10_000)
    .default("100")
    .help("members of each of the two populations");
const GENERATIONS: Parameter = Parameter::integer("generations", 0, 1_000_000_000)
    .default("50")
    .help("stop after this many generations; 0 spends the whole budget");
const MUTATION: Parameter =
    Parameter::real("mutation", 0.0, 1.0).default("0.05").help("chance that a child mutates");

const CHILDREN_PER_STEP: usize = 16;

type Assignment = Vec<u16>;

#[derive(Serialize, Deserialize)]
pub(crate) struct Coevolution {
    size: usize,
    generations: u64,
    mutation: f64,
    /// Generations completed, the random one included.
    completed: u64,
    /// Its order is fixed, and its resources are those of the last child.
    plan: Plan,
    /// The duration population, then the cost population.
    members: Vec<Member<Assignment>>,
    children: Vec<Member<Assignment>>,
    /// The wheel of the population that is breeding.
    wheel: Wheel,
}

/// The paper's f = f_int · f_ext for each of `own`, which minimises `objective`. f_ext is the share
/// of `partners` that do no better in their own objective.
fn fitness(own: &[Score], partners: &[Score], objective: usize) -> Vec<f64> {
    let mut theirs: Vec<f64> = partners.iter().map(|score| score.values[1 - objective]).collect();
    theirs.sort_by(f64::total_cmp);
    let total = |score: &Score| {
        let internal = 1.0 / score.values[objective].max(1e-9);
        let better = theirs.partition_point(|&value| value < score.values[1 - objective]);
        let external = (theirs.len() - better) as f64 / theirs.len() as f64;
        internal * external / (1.0 + 10.0 * score.violation)
    };
    own.iter().map(total).collect()
}

fn level_order(problem: &TimeCost) -> Vec<usize> {
    let mut level = vec![0; problem.tasks.len()];
    for &task in &problem.network.order {
        let above = problem.network.predecessors[task].iter().map(|&other| level[other] + 1);
        level[task] = above.max().unwrap_or(0);
    }
    problem.network.order_by(|task| level[task])
}

impl Coevolution {
    /// Sets the wheel for one population and carries its fittest member over.
    fn begin_breeding(&mut self, objective: usize) {
        let scores: Vec<Score> = self.members.iter().map(|member| member.score).collect();
        let half = |which: usize| &scores[which * self.size..][..self.size];
        let fitness = fitness(half(objective), half(1 - objective), objective);
        let fittest = (0..self.size).max_by(|&a, &b| fitness[a].total_cmp(&fitness[b]));
        self.children.push(self.members[objective * self.size + fittest.unwrap_or(0)].clone());
        self.wheel = Wheel::new(fitness);
    }

    fn breed(&mut self, problem: &TimeCost, random: &mut Random) -> Assignment {
        if self.members.is_empty() {
            return problem.random_assignment(random);
        }
        let objective = self.children.len() / self.size;
        if self.children.len().is_multiple_of(self.size) {
            self.begin_breeding(objective);
        }
        let parents = &self.members[objective * self.size..];
        let [mother, father] = [(); 2].map(|()| &parents[self.wheel.spin(random)].genome);
        let cut = random.random_range(1..mother.len().max(2));
        let mut child = [&mother[..cut], &father[cut..]].concat();
        if random.random_bool(self.mutation) {
            child[random.random_range(0..mother.len())] = problem.random_resource(random);
        }
        child
    }
}

impl Search<TimeCost> for Coevolution {
    const NAME: &'static str = "coevolution";
    const SUMMARY: &'static str =
        "Budylskiy and Kvyatkovskaya: one population for duration and one for cost";
    const PARAMETERS: &'static [Parameter] = &[POPULATION, GENERATIONS, MUTATION];

    type Genome = Assignment;

    fn start(setup: &Setup<'_, TimeCost>) -> Result<Self, String> {
        Ok(Self {
            size: setup.parameters.value(&POPULATION),
            generations: setup.parameters.value(&GENERATIONS),
            mutation: setup.parameters.value(&MUTATION),
            completed: 0,
            plan: Plan { resource: Vec::new(), order: level_order(setup.problem) },
            members: Vec::new(),
            children: Vec::new(),
            wheel: Wheel::default(),
        })
    }

    fn step(&mut self, context: &mut Context<'_, TimeCost>) -> Result<(), Stop> {
        for _ in 0..CHILDREN_PER_STEP {
            self.plan.resource = self.breed(context.problem, context.random);
            let score = context.evaluator.evaluate(&self.plan)?;
            self.children.push(Member { genome: std::mem::take(&mut self.plan.resource), score });
            if self.children.len() == 2 * self.size {
                self.members = std::mem::take(&mut self.children);
                self.completed += 1;
                if self.generations > 0 && self.completed > self.generations {
                    return Err(Stop::Converged);
                }
            }
        }
        Ok(())
    }

    fn start_from(
        &mut self,
        solution: &Value,
        context: &mut Context<'_, TimeCost>,
    ) -> Result<(), Stop> {
        if self.children.len() < self.size
            && let Some(Plan { resource, .. }) = context.problem.genome_of(solution)
        {
            self.plan.resource = resource.clone();
            let score = context.evaluator.evaluate(&self.plan)?;
            self.children.push(Member { genome: resource, score });
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Assignment>> {
        &mut self.members
    }

    /// In each population, an immigrant replaces the member that is worst in that population's
    /// objective, if it is better.
    fn admit(
        &mut self,
        immigrants: Vec<Member<Assignment>>,
        _: &mut Context<'_, TimeCost>,
    ) -> Result<usize, Stop> {
        let mut stayed = 0;
        for immigrant in immigrants {
            let mut stays = false;
            for (objective, population) in self.members.chunks_mut(self.size).enumerate() {
                let key = |score: &Score| (score.violation, score.values[objective]);
                let worst = population.iter_mut().reduce(|worst, member| {
                    if key(&member.score) > key(&worst.score) { member } else { worst }
                });
                if let Some(worst) = worst.filter(|worst| key(&immigrant.score) < key(&worst.score))
                {
                    worst.clone_from(&immigrant);
                    stays = true;
                }
            }
            stayed += usize::from(stays);
        }
        Ok(stayed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::time_cost::tests::example;

    #[test]
    fn fitness_is_the_inverse_objective_times_the_share_of_partners_matched() {
        let own = [Score::pair(10.0, 200.0), Score::pair(20.0, 100.0), Score::pair(5.0, 999.0)];
        let partners = [150.0, 200.0, 250.0, 100.0].map(|cost| Score::pair(1.0, cost));
        assert_eq!(fitness(&own, &partners, 0), [0.1 * 0.5, 0.05, 0.0]);
    }

    #[test]
    fn tasks_are_placed_in_the_order_that_the_paper_prints() {
        let ids: Vec<usize> = level_order(&example()).iter().map(|task| task + 1).collect();
        assert_eq!(ids, [1, 2, 3, 7, 9, 4, 5, 6, 8, 15, 10, 11, 12, 13, 14, 16, 18, 20, 17, 19]);
    }
}
