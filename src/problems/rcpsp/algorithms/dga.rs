//! Diana, Ganapathy and Pundir, "An Improved Genetic Algorithm for Resource Constrained Project
//! Scheduling Problem": eight bits of priority for each activity, a roulette wheel that turns them
//! into an activity list, neighbours in rank as mates, and one-point crossover between any two bits.
//!
//! Guesses: an activity's share of the wheel is its priority plus one, so that 0 has a chance; a
//! mutation flips one bit; a member keeps the makespan of its one spin of the wheel; a child wins
//! a tie with a parent.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::generations::{CROSSOVER, GENERATIONS, Generations, MUTATION, Operators, POPULATION};
use super::lists::ListBuilder;
use crate::evolve::{Context, Member, Parameter, Random, Search, Setup, Stop};
use crate::problems::decoding::Task;
use crate::problems::rcpsp::Rcpsp;

const BITS: usize = u8::BITS as usize;

#[derive(Serialize, Deserialize)]
pub(super) struct Dga {
    generations: Generations<Vec<u8>>,
    #[serde(skip)]
    operators: OnBits,
}

#[derive(Default)]
struct OnBits(ListBuilder);

impl Operators for OnBits {
    type Genome = Vec<u8>;

    fn first_member(&mut self, instance: &Rcpsp, random: &mut Random) -> Vec<u8> {
        (0..instance.activities()).map(|_| random.random()).collect()
    }

    fn pair(_ranked: &mut [Member<Vec<u8>>], _: &mut Random) {}

    fn genes(instance: &Rcpsp) -> usize {
        instance.activities() * BITS
    }

    fn cross(&mut self, child: &mut Vec<u8>, other: &Vec<u8>, cut: usize) {
        let (activity, low_bits) = (cut / BITS, u8::MAX >> (cut % BITS));
        child[activity] = child[activity] & !low_bits | other[activity] & low_bits;
        child[activity + 1..].copy_from_slice(&other[activity + 1..]);
    }

    fn mutate(&self, child: &mut Vec<u8>, instance: &Rcpsp, random: &mut Random) {
        let bit = random.random_range(0..Self::genes(instance));
        child[bit / BITS] ^= 1 << (bit % BITS);
    }

    fn express(
        &mut self,
        priorities: &Vec<u8>,
        list: &mut [Task],
        instance: &Rcpsp,
        random: &mut Random,
    ) {
        self.0.build(instance, list, |eligible| spin(eligible, priorities, random));
    }
}

/// A roulette wheel by stochastic acceptance, which has the same odds and needs no totals.
fn spin(eligible: &[usize], priorities: &[u8], random: &mut Random) -> usize {
    loop {
        let position = random.random_range(0..eligible.len());
        if eligible.len() == 1 || random.random::<u8>() <= priorities[eligible[position]] {
            return position;
        }
    }
}

impl Search<Rcpsp> for Dga {
    const NAME: &'static str = "dga";
    const SUMMARY: &'static str = "Diana et al.'s GA on 8-bit priorities";
    const PARAMETERS: &'static [Parameter] = &[POPULATION, GENERATIONS, CROSSOVER, MUTATION];

    type Genome = Vec<u8>;

    fn start(setup: &Setup<'_, Rcpsp>) -> Result<Self, String> {
        let generations = Generations::new(setup.problem, setup.parameters);
        Ok(Self { generations, operators: OnBits::default() })
    }

    fn step(&mut self, context: &mut Context<'_, Rcpsp>) -> Result<(), Stop> {
        self.generations.step(&mut self.operators, context)
    }

    fn population(&mut self) -> &mut Vec<Member<Vec<u8>>> {
        &mut self.generations.parents
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evolve::random_from;

    #[test]
    fn a_crossover_can_cut_inside_a_priority() {
        let mut child = vec![0xFF; 3];
        OnBits::default().cross(&mut child, &vec![0; 3], 11);
        assert_eq!(child, [0xFF, 0b1110_0000, 0]);
    }

    #[test]
    fn the_wheel_picks_in_proportion_to_priority_plus_one() {
        let mut random = random_from(0);
        let firsts = (0..4_000).filter(|_| spin(&[0, 1], &[0, 2], &mut random) == 0).count();
        assert!((900..1_100).contains(&firsts), "{firsts}");
    }
}
