//! One crossover of your own in the ready genetic algorithm, beside the standard one:
//!
//!     cargo run --release --example crossover -- run examples/instances/rcpsp \
//!         --algorithm uniform --algorithm one-point --repeats 5 --out out/crossover

use rand::RngExt;
use skerry::{Breeding, Genetic, Operators, Rcpsp, Registry};

struct Uniform;

impl Operators<Rcpsp> for Uniform {
    const NAME: &'static str = "uniform";

    /// A coin decides, place by place, which parent gives its first activity not yet taken.
    fn cross(pair: &mut [Vec<usize>; 2], breeding: &mut Breeding<'_, Rcpsp>) {
        let parents = pair.clone();
        for child in pair {
            let mut is_taken = vec![false; child.len()];
            let mut rests = parents.each_ref().map(|list| list.iter());
            for place in child {
                let rest = &mut rests[breeding.random.random_range(0..2)];
                *place = *rest.find(|&&activity| !is_taken[activity]).unwrap();
                is_taken[*place] = true;
            }
        }
    }
}

struct OnePoint;

impl Operators<Rcpsp> for OnePoint {
    const NAME: &'static str = "one-point";
}

fn main() -> std::process::ExitCode {
    let mut registry = Registry::default();
    registry.add::<Rcpsp, Genetic<Rcpsp, Uniform>>().add::<Rcpsp, Genetic<Rcpsp, OnePoint>>();
    skerry::main(registry)
}
