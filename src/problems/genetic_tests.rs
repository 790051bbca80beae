//! The ready genetic algorithm, on every family.

use std::sync::Arc;

use super::checked_runs::generated;
use super::drcpsp::Drcpsp;
use super::project::Project;
use super::rcpsp::Rcpsp;
use super::sequencing::Sequencing;
use super::time_cost::TimeCost;
use super::{Family, staffing::Staffing};
use crate::evolve::testing::{assert_checkpoints_change_nothing, found};
use crate::evolve::{Breeding, Genetic, Operators, Parameter, Search, Variation};

struct Own;

impl<P: Variation> Operators<P> for Own {
    const NAME: &'static str = "own";
}

const IDLE: Parameter = Parameter::flag("idle").default("true");

/// Breeds nothing new, unless it is told to.
struct Idle;

impl<P: Variation> Operators<P> for Idle {
    const NAME: &'static str = "idle";
    const PARAMETERS: &'static [Parameter] = &[IDLE];

    fn cross(pair: &mut [P::Genome; 2], breeding: &mut Breeding<'_, P>) {
        if !breeding.parameters.value::<bool>(&IDLE) {
            <Own as Operators<P>>::cross(pair, breeding);
        }
    }

    fn mutate(genome: &mut P::Genome, breeding: &mut Breeding<'_, P>) {
        if !breeding.parameters.value::<bool>(&IDLE) {
            <Own as Operators<P>>::mutate(genome, breeding);
        }
    }
}

/// The least first objective, as a score holds it, after the checker has confirmed every solution.
fn best<F: Family + Variation, O: Operators<F>>(problem: &Arc<F>, set: &[(&str, &str)]) -> f64 {
    let set = [set, &[("population", "20")]].concat();
    let values = found::<F, Genetic<F, O>>(problem, 6_000, &set).into_iter().map(|found| {
        assert_eq!(problem.check(&found.solution), Ok(found.objectives.clone()));
        F::OBJECTIVES[0].orient(found.objectives[0])
    });
    values.fold(f64::INFINITY, f64::min)
}

fn assert_plugged_operators_decide<F: Family + Variation>(tasks: usize) {
    let problem = generated::<F>(tasks, 1, &[]);
    let own = best::<F, Own>(&problem, &[]);
    assert!(own < best::<F, Idle>(&problem, &[]), "{}", F::NAME);
    assert_eq!(own, best::<F, Idle>(&problem, &[("idle", "false")]));
    assert_checkpoints_change_nothing::<F, Genetic<F, Own>>(&problem, 900, &[("population", "9")]);
}

#[test]
fn on_every_family_the_plugged_operators_are_what_improves_the_first_population() {
    assert_plugged_operators_decide::<Rcpsp>(90);
    assert_plugged_operators_decide::<Project>(40);
    assert_plugged_operators_decide::<Sequencing>(30);
    assert_plugged_operators_decide::<Drcpsp>(100);
    assert_plugged_operators_decide::<TimeCost>(20);
    assert_plugged_operators_decide::<Staffing>(10);
}

#[test]
fn the_operators_parameters_follow_those_of_the_algorithm() {
    let names = <Genetic<Rcpsp, Idle>>::PARAMETERS.iter().map(|parameter| parameter.name);
    assert_eq!(Vec::from_iter(names), ["population", "crossover", "mutated_genes", "idle"]);
}
