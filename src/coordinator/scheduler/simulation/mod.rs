//! The scheduler with real islands, among simulated workers that join, die, freeze, leave, crawl
//! and break, over links that delay and repeat messages, while the disk stalls and the coordinator
//! restarts.

mod machine;
mod world;

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IteratorRandom;

use self::machine::{Health, Runs, Upward};
use self::world::{Tally, World};
use crate::evolve::toy::{Remainder, Stir};
use crate::evolve::{Topology, random_from, testing};

const SCHEDULES: u64 = 1_000;
const STORMY_ROUNDS: u32 = 1_500;

fn random_world(seed: u64) -> World {
    let mut random = random_from(seed);
    let problem = Arc::new(Remainder(400));
    let spec = |index| {
        let mut spec = testing::spec::<_, Stir>(&*problem, random.random_range(10..400), &[]);
        spec.seed = spec.seed.with_number(seed).with_number(index);
        spec.early_stop = random.random();
        spec.model.islands = random.random_range(1..=5);
        spec.model.interval = random.random_range(1..12);
        spec.model.topology = Topology::ALL[random.random_range(0..5)];
        spec
    };
    let specs = (0..=seed % 6).map(spec).collect();
    World::new(Runs { problem, specs }, random)
}

/// Runs that take this many rounds each on one sound slot.
fn plain_world(runs: u64, rounds: u64, islands: u32, interval: u64) -> World {
    let problem = Arc::new(Remainder(400));
    let spec = |index| {
        let mut spec = testing::spec::<_, Stir>(&*problem, rounds, &[]);
        spec.seed = spec.seed.with_number(index);
        (spec.early_stop, spec.model.islands, spec.model.interval) = (false, islands, interval);
        spec
    };
    let specs = (0..runs).map(spec).collect();
    World::new(Runs { problem, specs }, random_from(0))
}

fn storm(world: &mut World) {
    let is_stormy = world.round < STORMY_ROUNDS;
    if world.machines.len() < 5 && world.random.random_ratio(1, 25) {
        let health = match world.random.random_range(0..8) {
            0 if is_stormy => Health::Slow(world.random.random_range(2..25)),
            1 if is_stormy => Health::Distant(world.random.random_range(1..40)),
            2 if is_stormy => Health::Unable,
            _ => Health::Sound,
        };
        let slots = world.random.random_range(1..=3);
        world.join(health, slots);
    }
    let chosen = world.machines.iter_mut().choose(&mut world.random);
    let Some((&worker, machine)) = chosen.filter(|_| is_stormy) else { return };
    match world.random.random_range(0..700) {
        0..3 => world.kill(worker),
        3..6 => machine.frozen_until = world.round + world.random.random_range(1..200),
        6..9 => machine.say(Upward::Leaving, world.round),
        9..12 => world.redial(worker),
        12..14 => world.disk_stalled_until = world.round + world.random.random_range(1..400),
        14 => {
            world.count("restarts", true);
            world.restart_coordinator();
        }
        _ => {}
    }
}

#[test]
fn whatever_happens_each_run_finishes_once_with_the_undisturbed_result() {
    let mut tally = Tally::new();
    for seed in 0..SCHEDULES {
        println!("schedule {seed}");
        let mut world = random_world(seed);
        world.play(storm);
        world.tally.into_iter().for_each(|(what, count)| *tally.entry(what).or_default() += count);
    }
    let is_rich = tally.len() == 7 && tally.values().all(|&count| count > 100);
    assert!(is_rich, "too calm to prove much: {tally:?}");
}

#[test]
fn broken_workers_fail_no_run_while_one_is_sound() {
    for seed in 0..300 {
        println!("schedule {seed}");
        let mut world = random_world(seed);
        let mut healths = [Health::Erring, Health::Erring, Health::Unable, Health::Sound];
        healths.rotate_left(seed as usize % 4);
        for health in healths {
            world.join(health, 1 + seed as u32 % 3);
        }
        // A launcher replaces the one that crashes.
        world.play(|world| {
            if world.machines.values().all(|machine| machine.health != Health::Crashing) {
                world.join(Health::Crashing, 2);
            }
        });
    }
}

#[test]
fn a_broken_worker_is_sent_away_and_costs_no_run_even_if_a_sound_one_comes_late() {
    for health in [Health::Unable, Health::Erring] {
        let mut world = plain_world(200, 10, 1, 5);
        world.join(health, 1);
        world.play(|world| {
            if world.round == 300 {
                world.join(Health::Sound, 1);
            }
        });
        assert_eq!(world.tally["rejections"], 1, "{health:?}");
    }
}

#[test]
fn no_number_of_broken_links_is_taken_for_deaths() {
    let mut world = plain_world(1, 100, 2, 5);
    world.join(Health::Distant(10), 1);
    world.play(|world| {
        if world.round < 200 && world.round.is_multiple_of(15) {
            world.redial(*world.machines.keys().next().unwrap());
        }
    });
    assert!(world.tally["expulsions"] > 10);
}

/// The rounds that one sound worker needs, with another that joins in some round, first or second.
fn rounds(mut world: World, other: Option<(Health, u32)>) -> f64 {
    world.play(|world| {
        if let Some((health, _)) = other.filter(|&(_, round)| round == world.round) {
            world.join(health, 1);
        }
        if world.round == 2 {
            world.join(Health::Sound, 1);
        }
    });
    world.round.into()
}

#[test]
fn one_more_worker_never_costs_half_again() {
    let slow = [2, 3, 5, 20, 10_000].map(Health::Slow);
    let healths = slow.into_iter().chain([5, 20, 45].map(Health::Distant)).chain([Health::Unable]);
    // Spread with short and long epochs, whole and alone, and whole at the end of a queue.
    let grids =
        [(1, 400, 4, 2), (1, 400, 4, 10), (1, 400, 1, 10), (2, 200, 1, 10), (10, 40, 1, 10)];
    let mut too_dear = Vec::new();
    for health in healths {
        for grid @ (runs, length, islands, interval) in grids {
            let world = || plain_world(runs, length, islands, interval);
            let alone = rounds(world(), None);
            for joins in [1, 3, 100, 300] {
                let ratio = rounds(world(), Some((health, joins))) / alone;
                too_dear.extend((ratio >= 1.5).then_some((ratio, health, joins, grid)));
            }
        }
    }
    assert_eq!(too_dear, []);
}

#[test]
fn a_sound_worker_is_not_taken_for_a_straggler() {
    let world = || plain_world(1, 2_000, 4, 10);
    let ratio = rounds(world(), Some((Health::Sound, 3))) / rounds(world(), None);
    assert!(ratio < 0.6, "{ratio}");
}

#[test]
fn a_worker_that_was_cut_off_is_used_again_as_soon_as_it_is_back() {
    let mut world = plain_world(1, 2_000, 4, 10);
    let (cut_off, _) = (world.join(Health::Sound, 1), world.join(Health::Sound, 1));
    world.play(|world| match world.round {
        100 => world.machines.get_mut(&cut_off).unwrap().frozen_until = u32::MAX,
        300 => world.redial(cut_off),
        _ => {}
    });
    assert!(world.round < 1_400, "{} rounds", world.round);
}
