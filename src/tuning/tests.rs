//! Racing on made-up costs, whose best parameters are known.

use std::collections::BTreeSet;

use rand::RngExt;

use super::axis::Axis;
use super::effects::Effects;
use super::racing::{Halted, Racing, Track, Trial};
use crate::evolve::{Parameter, Parameters, Seed, random_from};

const X: Parameter = Parameter::real("x", 0.0, 1.0).default("0.9");
const SIZE: Parameter = Parameter::integer("size", 2, 2_000).default("500");
const WAY: Parameter = Parameter::choice("way", &["a", "b", "c"]).default("a");
const IDLE: Parameter = Parameter::real("idle", 0.0, 1.0).default("0.5");

fn axes(parameters: &[Parameter]) -> Vec<Axis> {
    parameters.iter().map(|p| Axis::declared(p, Some(p.default.into()), u64::MAX)).collect()
}

/// 0 at x = 0.3, size = 40 and way = b. The defaults have about 11.
fn loss(values: &Parameters) -> f64 {
    let (x, size): (f64, f64) = (values.value(&X), values.value(&SIZE));
    let way = if values.value::<String>(&WAY) == "b" { 0.0 } else { 1.0 };
    10.0 * (x - 0.3).powi(2) + (size / 40.0).ln().powi(2) + way
}

/// Blocks differ tenfold in size, and noise is as large as the choice of a way.
struct Made<F> {
    loss: F,
    asked: BTreeSet<(Parameters, usize)>,
}

impl<F: Fn(&Parameters) -> Option<f64>> Track for Made<F> {
    fn costs(
        &mut self,
        needed: &[Trial<'_>],
        _: &mut dyn Iterator<Item = Trial<'_>>,
    ) -> Result<Vec<Option<f64>>, Halted> {
        let cost = |&(values, block): &Trial<'_>| {
            assert!(self.asked.insert((values.clone(), block)), "a run was asked for twice");
            let seed = Seed::default().with(values.to_string()).with_number(block as u64);
            let noise = seed.stream().random_range(-1.0..1.0);
            Some((1 + block % 10) as f64 * (100.0 + (self.loss)(values)? + noise))
        };
        Ok(needed.iter().map(cost).collect())
    }
}

fn race(
    axes: &[Axis],
    budget: usize,
    seed: u64,
    loss: impl Fn(&Parameters) -> Option<f64>,
) -> Racing<'_> {
    let mut racing = Racing::new(axes, budget, random_from(seed));
    let mut track = Made { loss, asked: BTreeSet::new() };
    while !racing.is_over() {
        racing.advance(&mut track).unwrap();
    }
    assert!(racing.spent == track.asked.len() && racing.spent <= budget);
    racing
}

#[test]
fn racing_finds_the_best_region_through_noise_and_tells_what_mattered() {
    let axes = axes(&[X, SIZE, WAY, IDLE]);
    let mut totals = [0.0; 4];
    for seed in 0..5 {
        let racing = race(&axes, 1_000, seed, |values| Some(loss(values)));
        assert!(loss(racing.leader()) < 0.3, "seed {seed}: {}", racing.leader());
        let shares = Effects::importance(&axes, &racing.field.observations(&racing.survivors));
        assert!(shares[0].min(shares[1]) > shares[3], "seed {seed}: {shares:?}");
        totals.iter_mut().zip(shares).for_each(|(total, share)| *total += share);
        let runs = racing.field.candidates.iter().map(|candidate| candidate.costs.len());
        assert!(runs.filter(|&runs| runs <= 5).count() * 2 > racing.field.candidates.len());
    }
    assert!(totals[0].min(totals[1]) > 3.0 * totals[3], "{totals:?}");
}

#[test]
fn every_budget_is_kept_and_gives_a_winner_that_ran_every_block() {
    let axes = axes(&[X, SIZE, WAY]);
    for budget in 16..200 {
        for racing in [race(&axes, budget, 1, |v| Some(loss(v))), race(&axes, budget, 2, |_| None)]
        {
            assert_eq!(racing.field.candidates[racing.survivors[0]].costs.len(), racing.blocks);
            assert!(racing.blocks >= 3);
        }
    }
}

#[test]
fn a_configuration_whose_runs_fail_loses() {
    let axes = axes(&[X, SIZE]);
    let racing = race(&axes, 400, 0, |v| (v.value::<f64>(&X) > 0.6).then(|| loss(v)));
    assert!(racing.leader().value::<f64>(&X) > 0.6);
}

#[test]
fn a_few_choices_are_each_raced_once() {
    let axes = axes(&[WAY]);
    let racing = race(&axes, 5_000, 0, |values| Some(loss(values)));
    assert_eq!((racing.field.candidates.len(), racing.leader().to_string()), (3, "way=b".into()));
}
