//! A tiny problem and search for tests of the machinery. Each step depends on all migrants so far,
//! so one lost, repeated or reordered letter changes the result.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::{Context, Member, Objective, Problem, Score, Search, Setup, Stop};

/// Find a number whose remainder is small.
pub(crate) struct Remainder(pub u64);

impl Problem for Remainder {
    const OBJECTIVES: &'static [Objective] = &[Objective::minimise("remainder")];
    type Genotype = u64;
    type Decoder = u64;
    type Solution = u64;

    fn decoder(&self) -> u64 {
        0
    }

    fn decode(&self, decoder: &mut u64, number: &u64) -> Score {
        *decoder = *number;
        Score::single((number % self.0) as f64)
    }

    fn solution(&self, decoder: &u64) -> u64 {
        *decoder
    }

    fn export(&self, number: &u64) -> serde_json::Value {
        serde_json::json!({ "number": number })
    }

    fn bound(&self) -> Option<f64> {
        Some(0.0)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Stir {
    mixture: u64,
    population: Vec<Member<u64>>,
}

impl Search<Remainder> for Stir {
    const NAME: &'static str = "stir";
    const SUMMARY: &'static str = "mixes its immigrants into its next guess";
    type Genome = u64;

    fn start(_: &Setup<'_, Remainder>) -> Result<Self, String> {
        Ok(Self { mixture: 0, population: Vec::new() })
    }

    fn step(&mut self, context: &mut Context<'_, Remainder>) -> Result<(), Stop> {
        self.mixture = self.mixture.wrapping_add(context.random.random());
        let score = context.evaluator.evaluate(&self.mixture)?;
        self.population = vec![Member { genome: self.mixture, score }];
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<u64>> {
        &mut self.population
    }

    fn admit(
        &mut self,
        immigrants: Vec<Member<u64>>,
        _: &mut Context<'_, Remainder>,
    ) -> Result<usize, Stop> {
        for immigrant in &immigrants {
            self.mixture = self.mixture.rotate_left(7) ^ immigrant.genome;
        }
        Ok(immigrants.len())
    }
}

/// Find a number whose two last digits are small.
pub(super) struct Point;

impl Problem for Point {
    const OBJECTIVES: &'static [Objective] =
        &[Objective::minimise("tens"), Objective::minimise("ones")];
    type Genotype = u64;
    type Decoder = ();
    type Solution = ();

    fn decoder(&self) {}

    fn decode(&self, (): &mut (), number: &u64) -> Score {
        Score::pair((number / 10 % 10) as f64, (number % 10) as f64)
    }

    fn solution(&self, (): &()) {}

    fn export(&self, (): &()) -> serde_json::Value {
        serde_json::json!({})
    }
}

/// A population that never searches, for tests of the default migration.
#[derive(Serialize, Deserialize)]
pub(super) struct Herd {
    pub members: Vec<Member<u64>>,
    pub ranks_by_sum: bool,
}

impl Herd {
    pub fn with(members: Vec<Member<u64>>) -> Self {
        Self { members, ranks_by_sum: false }
    }

    /// Each member's genome is its position.
    pub fn at(points: &[(u8, u8)]) -> Self {
        let member = |(genome, &(a, b)): (u64, &(u8, u8))| Member {
            genome,
            score: Score::pair(a.into(), b.into()),
        };
        Self::with((0..).zip(points).map(member).collect())
    }
}

pub(super) fn genomes(members: &[Member<u64>]) -> Vec<u64> {
    members.iter().map(|member| member.genome).collect()
}

impl<P: Problem> Search<P> for Herd {
    const NAME: &'static str = "herd";
    const SUMMARY: &'static str = "stands still";
    type Genome = u64;

    fn start(_: &Setup<'_, P>) -> Result<Self, String> {
        Ok(Self::with(Vec::new()))
    }

    fn step(&mut self, _: &mut Context<'_, P>) -> Result<(), Stop> {
        Err(Stop::Converged)
    }

    fn population(&mut self) -> &mut Vec<Member<u64>> {
        &mut self.members
    }

    fn rank(&self, a: &Member<u64>, b: &Member<u64>) -> std::cmp::Ordering {
        let sum = |member: &Member<u64>| member.score.values[0] + member.score.values[1];
        if self.ranks_by_sum { sum(a).total_cmp(&sum(b)) } else { a.score.compare(&b.score) }
    }
}
