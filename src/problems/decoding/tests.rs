use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::json;

use super::choice::choose_kernel;
use super::cpu::Baseline;
use super::profiles::skyline::Skyline;
use super::*;
use crate::evolve::{Problem, Random, random_from};
use crate::input::Source;
use crate::problems::Family;
use crate::problems::rcpsp::Rcpsp;
use crate::problems::rcpsp::samples::{awkward_instance, random_list, usual_instance};

fn every_choice_of_vectors() -> [Vectors; 4] {
    #[cfg(target_arch = "x86_64")]
    {
        static SAID: std::sync::Once = std::sync::Once::new();
        let Vectors { avx2, avx512, .. } = Vectors::up_to("avx512");
        let kernels = [("AVX2", avx2.is_some()), ("AVX-512", avx512.is_some())];
        SAID.call_once(|| {
            for (name, _) in kernels.iter().filter(|(_, present)| !present) {
                // The test harness would hide `eprintln!`.
                let notice = format!("NOT TESTED: the {name} kernel, which this CPU lacks\n");
                std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
            }
        });
    }
    ["avx512", "avx2", "portable", "off"].map(Vectors::up_to)
}

/// Every other one is of the kind that has kernels of its own.
fn some_instance(seed: u64, random: &mut Random) -> Rcpsp {
    if seed.is_multiple_of(2) { awkward_instance(49, random) } else { usual_instance(80, random) }
}

fn every_decoder(instance: &Rcpsp) -> Vec<Decoder> {
    let (network, workload) = (&instance.network, instance.workload());
    let chosen =
        every_choice_of_vectors().map(|vectors| choose_kernel(network, &workload, vectors));
    let kernels = chosen.into_iter().chain([Box::new((Baseline, Skyline::new(&workload))) as _]);
    kernels.map(|kernel| Decoder::with(network, workload.clone(), kernel)).collect()
}

/// The serial scheme as a textbook has it: a task can only start, or clash, when another starts or ends.
fn textbook_starts(instance: &Rcpsp, list: &[usize]) -> Vec<Time> {
    let mut starts = vec![0; list.len()];
    for (position, &task) in list.iter().enumerate() {
        let placed = &list[..position];
        let finish = |&other: &usize| starts[other] + instance.duration(other);
        let has_room_at = |time: Time| {
            let running =
                placed.iter().filter(|&other| (starts[*other]..finish(other)).contains(&time));
            let running: Vec<usize> = running.copied().chain([task]).collect();
            instance.capacities.iter().enumerate().all(|(resource, &capacity)| {
                let used =
                    running.iter().map(|&other| u64::from(instance.demands(other)[resource]));
                used.sum::<u64>() <= u64::from(capacity)
            })
        };
        let fits = |&start: &Time| {
            let changes = placed.iter().map(|&other| starts[other]).chain([start]);
            let span = start..start + instance.duration(task);
            changes.filter(|time| span.contains(time)).all(has_room_at)
        };
        let ready = instance.predecessors(task).iter().map(finish).max().unwrap_or(0);
        let mut candidates: Vec<Time> = placed.iter().map(finish).filter(|&t| t > ready).collect();
        candidates.sort_unstable();
        starts[task] = [ready].into_iter().chain(candidates).find(fits).unwrap();
    }
    starts
}

fn assert_valid(instance: &Rcpsp, schedule: &Schedule) {
    let starts = schedule.starts(&instance.durations);
    let solution = json!({ "objectives": { "makespan": schedule.makespan }, "start": starts });
    assert_eq!(instance.check(&solution), Ok(vec![f64::from(schedule.makespan)]));
}

/// A forward schedule in the order of its starts.
fn some_schedule(instance: &Rcpsp, random: &mut Random) -> Schedule {
    let mut decoder = instance.decoder();
    decoder.decode(&random_list(instance, random));
    Sorter::new(Vectors::from_environment()).by_start(&mut decoder.last, &instance.durations);
    decoder.last
}

#[test]
fn every_kernel_builds_the_textbook_schedule() {
    for seed in 0..600 {
        let random = &mut random_from(seed);
        let instance = some_instance(seed, random);
        let mut decoders = every_decoder(&instance);
        for _ in 0..3 {
            let list = random_list(&instance, random);
            let expected = textbook_starts(&instance, &list);
            for (kernel, decoder) in decoders.iter_mut().enumerate() {
                decoder.decode(&list);
                assert_eq!(decoder.starts(), expected, "seed {seed}, kernel {kernel}");
                assert_valid(&instance, &decoder.last);
            }
        }
    }
}

#[test]
fn resuming_after_a_kept_head_equals_decoding_the_whole_list() {
    for seed in 0..400 {
        let random = &mut random_from(seed);
        let instance = some_instance(seed, random);
        let mut schedule = some_schedule(&instance, random);
        let (from, to) = (random.random_range(0..instance.activities()), instance.activities());
        let pass = Pass { from, to, time: schedule.start_at(from, &instance.durations) };
        let mut list: Vec<usize> =
            schedule.order[..from].iter().map(|&task| task as usize).collect();
        let mut rest = random_list(&instance, random);
        rest.retain(|task| !list.contains(task));
        list.extend(rest);
        schedule.order = list.iter().map(|&task| task as Task).collect();
        for mut decoder in every_decoder(&instance) {
            let mut resumed = schedule.clone();
            decoder.serial(pass, &mut resumed);
            assert_valid(&instance, &resumed);
            decoder.decode(&list);
            assert_eq!(resumed, decoder.last, "seed {seed}");
        }
    }
}

#[test]
fn the_parallel_scheme_builds_the_same_valid_schedule_on_every_kernel() {
    for seed in 0..400 {
        let random = &mut random_from(seed);
        let instance =
            if seed % 8 == 0 { usual_instance(560, random) } else { some_instance(seed, random) };
        let schedule = some_schedule(&instance, random);
        let (from, to) = (random.random_range(0..instance.activities()), instance.activities());
        let how = Packing {
            pass: Pass { from, to, time: schedule.start_at(from, &instance.durations) },
            lookahead: random.random_range(0..80),
            head_start: random.random(),
        };
        let pack = |mut decoder: Decoder| {
            let mut packed = schedule.clone();
            decoder.parallel(how, &mut packed);
            packed
        };
        let packed: Vec<Schedule> = every_decoder(&instance).into_iter().map(pack).collect();
        assert_valid(&instance, &packed[0]);
        assert!(packed.iter().all(|other| *other == packed[0]), "seed {seed}");
    }
}

#[test]
fn justification_never_lengthens_a_schedule() {
    for seed in 0..400 {
        let random = &mut random_from(seed);
        let instance = some_instance(seed, random);
        let (forward, tasks) = (some_schedule(&instance, random), instance.activities());
        let mut backward = Schedule::new(Direction::Backward, tasks);
        backward.order = forward.order.iter().rev().copied().collect();
        Sorter::new(Vectors::from_environment()).by_late_finish(&mut backward.order, &forward);
        let mut decoder = instance.decoder();
        decoder.serial(Pass::whole(tasks), &mut backward);
        assert_valid(&instance, &backward);
        assert!(backward.makespan <= forward.makespan, "seed {seed}");
    }
}

#[test]
fn a_partial_packing_places_the_same_tasks_on_every_kernel_and_leaves_the_rest_unplaced() {
    for seed in 0..400 {
        let random = &mut random_from(seed);
        let instance = some_instance(seed, random);
        let mut schedule = some_schedule(&instance, random);
        let from = random.random_range(0..instance.activities());
        let to = random.random_range(from..=instance.activities());
        let pass = Pass { from, to, time: schedule.start_at(from, &instance.durations) };
        let how = Packing { pass, lookahead: random.random_range(0..80), head_start: 9 };
        schedule.order[from..].iter().for_each(|&task| schedule.finish[task as usize] = UNPLACED);
        let pack = |mut decoder: Decoder| {
            let mut packed = schedule.clone();
            decoder.parallel(how, &mut packed);
            packed.order.truncate(to);
            packed.finish.iter_mut().for_each(|finish| *finish = UNPLACED.min(*finish));
            packed
        };
        let packed: Vec<Schedule> = every_decoder(&instance).into_iter().map(pack).collect();
        assert_eq!(packed[0].finish.iter().filter(|&&finish| finish < UNPLACED).count(), to);
        assert!(packed.iter().all(|other| *other == packed[0]), "seed {seed}");
    }
}

fn shuffled_list(tasks: usize, random: &mut Random) -> Vec<Task> {
    let mut list: Vec<Task> = (0..tasks as Task).collect();
    list.shuffle(random);
    list
}

#[test]
fn every_sorter_is_stable_and_puts_the_unplaced_first() {
    let mut sorters = every_choice_of_vectors().map(Sorter::new);
    for tasks in 1..=560 {
        let random = &mut random_from(tasks as u64);
        let mut schedule = Schedule::new(Direction::Forward, tasks);
        schedule.makespan = [3, 200, 510, 511, 16_382, 16_383, 70_000][tasks % 7];
        schedule.finish.fill_with(|| match random.random_range(0..10) {
            0 => random.random_range(UNPLACED..=Time::MAX),
            1 => [0, schedule.makespan][random.random_range(0..2)],
            _ => random.random_range(0..=schedule.makespan),
        });
        let list = shuffled_list(tasks, random).split_off(random.random_range(0..=tasks / 2));
        let mut expected = list.clone();
        expected.sort_by_key(|&task| UNPLACED.saturating_sub(schedule.finish[task as usize]));
        for sorter in &mut sorters {
            let mut sorted = list.clone();
            sorter.by_late_finish(&mut sorted, &schedule);
            assert_eq!(sorted, expected, "{tasks} tasks");
        }
    }
}

#[test]
fn selecting_keeps_the_tasks_at_the_wanted_positions_in_their_own_order() {
    for tasks in 1..=560 {
        let random = &mut random_from(tasks as u64);
        let (list, mut positions) = (shuffled_list(tasks, random), Positions::default());
        positions.read(&list);
        let from = random.random_range(0..=tasks);
        let wanted = from..random.random_range(from..=tasks);
        let offered = shuffled_list(tasks, random).split_off(random.random_range(0..=tasks / 2));
        let mut expected = offered.clone();
        expected.retain(|task| list[wanted.clone()].contains(task));
        for vectors in every_choice_of_vectors() {
            let mut selected = vec![0; expected.len()];
            let count = positions.select(vectors, &offered, wanted.clone(), &mut selected);
            assert_eq!((count, &selected), (expected.len(), &expected), "{tasks} tasks");
        }
    }
}

/// Decodes a list for a chain of three activities.
fn decode_for_a_chain(list: &[usize]) {
    let chain = Source::new("chain.rcp", "3 1\n1\n1 1 1 2\n1 1 1 3\n1 1 0\n");
    Rcpsp::read(&chain).unwrap().decoder().decode(list);
}

#[test]
#[should_panic(expected = "activity 2 before one of its predecessors")]
fn a_list_against_precedence_is_refused() {
    decode_for_a_chain(&[0, 2, 1]);
}

#[test]
#[should_panic(expected = "activity 1 twice")]
fn a_list_with_a_repeat_is_refused() {
    decode_for_a_chain(&[0, 1, 1]);
}

#[test]
#[should_panic(expected = "activity 7, which does not exist")]
fn a_list_with_a_stranger_is_refused() {
    decode_for_a_chain(&[0, 1, 7]);
}

#[test]
#[should_panic(expected = "must name every activity once")]
fn a_short_list_is_refused() {
    decode_for_a_chain(&[0, 1]);
}
