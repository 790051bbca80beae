//! Skerry with a family of its own, whose instances say how the search should misbehave.

use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use skerry::{
    Context, Family, InputError, Member, Objective, Problem, Random, Registry, Score, Search,
    Setup, Source, Stop,
};

/// Find a small number.
#[derive(Clone, Deserialize)]
struct Lottery {
    fault: String,
}

impl Problem for Lottery {
    const OBJECTIVES: &'static [Objective] = &[Objective::minimise("number")];
    type Genotype = u32;
    type Decoder = u32;
    type Solution = u32;

    fn decoder(&self) -> u32 {
        0
    }

    fn decode(&self, decoder: &mut u32, number: &u32) -> Score {
        *decoder = *number;
        Score::single(f64::from(*number) - if self.fault == "lie" { 1.0 } else { 0.0 })
    }

    fn solution(&self, decoder: &u32) -> u32 {
        *decoder
    }

    fn export(&self, number: &u32) -> Value {
        json!({ "ticket": number })
    }
}

impl Family for Lottery {
    const NAME: &'static str = "lottery";
    const SUMMARY: &'static str = "find a small number";

    fn read(source: &Source) -> Result<Self, InputError> {
        source.document()
    }

    fn to_json(&self) -> Value {
        json!({ "problem": Self::NAME, "fault": self.fault })
    }

    fn check(&self, solution: &Value) -> Result<Vec<f64>, String> {
        Ok(vec![solution["ticket"].as_f64().ok_or("no ticket")?])
    }
}

#[derive(Serialize, Deserialize)]
struct Draw {
    population: Vec<Member<u32>>,
    ballast: Vec<u64>,
}

impl Search<Lottery> for Draw {
    const NAME: &'static str = "auto";
    const SUMMARY: &'static str = "draws at random";
    type Genome = u32;

    fn start(setup: &Setup<'_, Lottery>) -> Result<Self, String> {
        if setup.problem.fault == "refuse" {
            return Err("this instance is not to my taste".to_owned());
        }
        let bytes = match setup.problem.fault.as_str() {
            "heavy" => 20 << 20,
            "bulky" => 1 << 20,
            _ => 0,
        };
        // Random, or compression would take its weight away.
        let ballast = Random::seed_from_u64(0).random_iter().take(bytes / 8).collect();
        Ok(Self { population: Vec::new(), ballast })
    }

    fn step(&mut self, context: &mut Context<'_, Lottery>) -> Result<(), Stop> {
        let genome = context.random.random();
        self.population = vec![Member { genome, score: context.evaluator.evaluate(&genome)? }];
        match (context.problem.fault.as_str(), context.evaluator.spent()) {
            ("panic", 10) => panic!("as asked"),
            ("die", 10) => std::process::exit(70),
            ("dawdle", 10) => std::thread::sleep(std::time::Duration::from_secs(5)),
            ("plod", 100) if std::path::Path::new("stumble").exists() => panic!("stumbled"),
            ("heavy" | "bulky" | "plod", _) => {
                std::thread::sleep(std::time::Duration::from_millis(5))
            }
            _ => {}
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<u32>> {
        &mut self.population
    }
}

fn main() -> std::process::ExitCode {
    let mut registry = Registry::default();
    registry.add::<Lottery, Draw>();
    skerry::main(registry)
}
