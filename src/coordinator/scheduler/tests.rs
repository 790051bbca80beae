use std::sync::Arc;
use std::time::Duration;

use super::checkpoints;
use super::state::Scheduler;
use super::terms::*;
use crate::evolve::{Routes, Seed, Snapshot, Topology};
use crate::store::{Checkpoint, RunId};

const POLICY: Policy = Policy {
    lease: Duration::from_secs(15),
    checkpoint_interval: Duration::from_secs(10),
    expected_workers: Some(1),
    timing: None,
};

fn scheduler(policy: Policy, runs: i64, islands: u32, slots: &[u32]) -> Scheduler<()> {
    let routes = Routes { topology: Topology::Ring, islands, seed: Seed::default() };
    let elastic = policy.timing.is_some();
    let mut scheduler = Scheduler::new(policy, move |_| Shape { routes, elastic, threads: None });
    (0..runs).for_each(|run| scheduler.add_run(RunId(run), None));
    for (id, &slots) in (0..).zip(slots) {
        join(&mut scheduler, id, slots);
    }
    scheduler
}

fn join(scheduler: &mut Scheduler<()>, id: u64, slots: u32) {
    scheduler.on_worker_joined(WorkerId(id), Profile { process: id, slots, ..Profile::default() });
}

/// A load is answered with what was just saved, or else with an empty checkpoint.
fn assignments(scheduler: &mut Scheduler<()>) -> Vec<(Ticket, Assignment)> {
    let (mut actions, mut stored) = (scheduler.take_actions(), Checkpoint::default());
    for action in &actions {
        match action {
            Action::SaveCheckpoint(_, saved) => stored = saved.clone(),
            Action::Load(ticket, _) => scheduler.on_loaded(*ticket, Some(Arc::new(stored.clone()))),
            _ => {}
        }
    }
    actions.extend(scheduler.take_actions());
    assigned(actions)
}

fn assigned(actions: Vec<Action<()>>) -> Vec<(Ticket, Assignment)> {
    let assignment = |action| match action {
        Action::Assign(ticket, assignment) => Some((ticket, assignment)),
        _ => None,
    };
    actions.into_iter().filter_map(assignment).collect()
}

fn placed(scheduler: &mut Scheduler<()>) -> Vec<(i64, u32, u32)> {
    let all = assignments(scheduler);
    all.into_iter().map(|(_, a)| (a.run.0, a.islands.start, a.islands.end)).collect()
}

fn only_ticket(scheduler: &mut Scheduler<()>) -> Ticket {
    let all = assignments(scheduler);
    assert_eq!(all.len(), 1);
    all[0].0
}

fn answer_checkpoint(scheduler: &mut Scheduler<()>, ticket: Ticket, epoch: u64) {
    assert!(scheduler.take_actions().contains(&Action::RequestCheckpoint(ticket)));
    let islands = scheduler.islands_of(ticket).unwrap();
    let snapshots =
        islands.map(|island| Snapshot { island, epoch, state: epoch.to_le_bytes().into() });
    scheduler.on_checkpoint(ticket, snapshots.collect(), Vec::new());
}

#[test]
fn with_more_runs_than_slots_each_run_stays_on_one() {
    assert_eq!(placed(&mut scheduler(POLICY, 3, 4, &[2])), [(0, 0, 4), (1, 0, 4)]);
}

#[test]
fn with_fewer_runs_than_slots_islands_spread() {
    let placed = placed(&mut scheduler(POLICY, 2, 4, &[1, 1, 1]));
    assert_eq!(placed, [(0, 0, 2), (0, 2, 4), (1, 0, 4)]);
}

#[test]
fn a_lone_run_waits_for_all_the_workers_that_were_launched() {
    let mut scheduler = scheduler(Policy { expected_workers: Some(2), ..POLICY }, 1, 2, &[1]);
    assert_eq!(placed(&mut scheduler), []);
    join(&mut scheduler, 1, 1);
    assert_eq!(placed(&mut scheduler), [(0, 0, 1), (0, 1, 2)]);
}

#[test]
fn under_a_time_budget_runs_get_equal_shares_of_all_slots() {
    let policy = Policy { timing: Some(Timing { runs: 2, share: None }), ..POLICY };
    let placed = placed(&mut scheduler(policy, 2, 1, &[5]));
    assert_eq!(placed, [(0, 0, 1), (0, 1, 2), (1, 0, 1), (1, 1, 2)]);
}

#[test]
fn under_a_time_budget_workers_that_join_later_give_no_run_more() {
    let policy = Policy { timing: Some(Timing { runs: 2, share: None }), ..POLICY };
    let mut scheduler = scheduler(policy, 2, 4, &[1]);
    assert_eq!(scheduler.take_actions()[0], Action::SaveShare(1));
    join(&mut scheduler, 1, 8);
    assert_eq!(placed(&mut scheduler), [(1, 0, 4)]);
    scheduler.on_tick(Duration::from_secs(2));
    assert!(scheduler.take_actions().iter().all(|action| matches!(action, Action::Poll(_))));
}

#[test]
fn under_a_time_budget_a_run_that_lacks_slots_gets_more_time() {
    let policy = Policy { timing: Some(Timing { runs: 2, share: Some(3) }), ..POLICY };
    let parts = assignments(&mut scheduler(policy, 2, 5, &[4]));
    let sizes: Vec<_> = parts.iter().map(|(_, part)| (part.islands.len(), part.stretch)).collect();
    assert_eq!(sizes, [(3, 1.5); 4]);
}

#[test]
fn workers_that_trickle_in_hold_a_run_back_only_so_long() {
    for expected_workers in [Some(64), None] {
        let mut scheduler = scheduler(Policy { expected_workers, ..POLICY }, 1, 1, &[]);
        let started = (0..60).find(|&id| {
            join(&mut scheduler, id, 1);
            scheduler.on_tick(Duration::from_millis(400));
            !placed(&mut scheduler).is_empty()
        });
        assert_eq!(started, Some(if expected_workers.is_some() { 24 } else { 4 }));
    }
}

#[test]
fn a_run_moves_from_a_slow_processor_to_an_idle_fast_one() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[]);
    let machine = |process, speed| Profile { process, slots: 1, speed, ..Profile::default() };
    scheduler.on_worker_joined(WorkerId(0), machine(0, 1.0));
    let ticket = only_ticket(&mut scheduler);
    scheduler.on_worker_joined(WorkerId(1), machine(1, 1.1));
    scheduler.on_worker_joined(WorkerId(2), machine(2, 3.0));
    scheduler.on_tick(Duration::from_secs(1));
    scheduler.on_heard_from(WorkerId(0));
    scheduler.on_tick(Duration::from_millis(50));
    answer_checkpoint(&mut scheduler, ticket, 1);
    assert_eq!(only_ticket(&mut scheduler).worker, WorkerId(2));
}

#[test]
fn a_run_counts_the_cpu_time_of_its_checkpoint_and_not_of_lost_work() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[1]);
    let ticket = only_ticket(&mut scheduler);
    scheduler.on_tick(POLICY.checkpoint_interval);
    scheduler.on_cpu_time(ticket, 3.0);
    answer_checkpoint(&mut scheduler, ticket, 1);
    scheduler.on_cpu_time(ticket, 50.0);
    scheduler.on_worker_lost(ticket.worker);
    join(&mut scheduler, 1, 1);
    let ticket = only_ticket(&mut scheduler);
    scheduler.on_cpu_time(ticket, 4.0);
    scheduler.on_finished(ticket, ());
    let [Action::Finish { effort, .. }] = &scheduler.take_actions()[..] else { panic!() };
    assert_eq!((effort.cpu_seconds, effort.processes.len()), (7.0, 2));
}

#[test]
fn no_run_starts_while_results_swamp_the_disk() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[1]);
    scheduler.on_disk_load(DiskLoad::Swamped);
    assert_eq!(placed(&mut scheduler), []);
    scheduler.on_disk_load(DiskLoad::Behind);
    assert_eq!(placed(&mut scheduler), [(0, 0, 1)]);
}

#[test]
fn a_long_run_moves_onto_a_worker_that_joins_late() {
    let mut scheduler = scheduler(POLICY, 1, 2, &[1]);
    let ticket = only_ticket(&mut scheduler);
    join(&mut scheduler, 1, 1);
    scheduler.on_tick(Duration::from_secs(2));
    answer_checkpoint(&mut scheduler, ticket, 7);
    let moved = assignments(&mut scheduler);
    assert_eq!(moved.len(), 2);
    assert!(moved.iter().all(|(_, part)| part.from.is_some()));
}

#[test]
fn a_silent_worker_loses_its_run_and_its_late_result_is_dropped() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[1, 1]);
    let ticket = only_ticket(&mut scheduler);
    for _ in 0..2 {
        scheduler.on_heard_from(WorkerId(1));
        scheduler.on_tick(Duration::from_secs(8));
    }
    let actions = scheduler.take_actions();
    assert!(actions.contains(&Action::Expel(WorkerId(0))));
    assert_eq!(assigned(actions)[0].0.worker, WorkerId(1));
    scheduler.on_finished(ticket, ());
    assert_eq!(scheduler.take_actions(), []);
}

#[test]
fn a_leaving_worker_is_dismissed_only_after_its_checkpoint() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[1]);
    let ticket = only_ticket(&mut scheduler);
    scheduler.on_worker_leaving(ticket.worker);
    answer_checkpoint(&mut scheduler, ticket, 3);
    let actions = scheduler.take_actions();
    assert!(matches!(
        actions[..],
        [Action::SaveCheckpoint(..), Action::Revoke(_), Action::Dismiss(_)]
    ));
}

#[test]
fn a_run_that_errs_is_tried_on_other_workers_and_then_fails() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[2, 1]);
    let mut workers = Vec::new();
    for _ in 0..3 {
        let ticket = only_ticket(&mut scheduler);
        workers.push(ticket.worker);
        scheduler.on_failed(ticket, Failure::Error("boom".to_owned()));
    }
    assert_ne!(workers[0], workers[1]);
    assert!(
        scheduler.take_actions().contains(&Action::Fail(RunId(0), "boom (tried 3 times)".into()))
    );
    assert!(scheduler.is_over());
}

#[test]
fn a_run_that_kills_its_workers_fails_without_its_neighbours() {
    let mut scheduler = scheduler(POLICY, 3, 1, &[]);
    let (mut failed, mut finished) = (Vec::new(), Vec::new());
    for id in 0..20 {
        join(&mut scheduler, id, 3);
        loop {
            let actions = scheduler.take_actions();
            for action in &actions {
                match action {
                    Action::Fail(run, _) => failed.push(run.0),
                    Action::Finish { run, .. } => finished.push(run.0),
                    _ => {}
                }
            }
            let running = assigned(actions);
            if running.is_empty() || running.iter().any(|(_, part)| part.run == RunId(1)) {
                break;
            }
            running.into_iter().for_each(|(ticket, _)| scheduler.on_finished(ticket, ()));
        }
        scheduler.on_worker_lost(WorkerId(id));
    }
    finished.sort_unstable();
    assert_eq!((failed, finished), (vec![1], vec![0, 2]));
}

#[test]
fn a_run_that_progresses_outlives_any_number_of_workers() {
    let mut scheduler = scheduler(POLICY, 1, 1, &[1]);
    only_ticket(&mut scheduler);
    for id in 1..50 {
        scheduler.on_worker_lost(WorkerId(id - 1));
        join(&mut scheduler, id, 1);
        let ticket = only_ticket(&mut scheduler);
        scheduler.on_tick(Duration::from_millis(200));
        answer_checkpoint(&mut scheduler, ticket, id);
    }
    assert_eq!(scheduler.running(), 1);
}

#[test]
fn checkpoints_that_fall_due_together_are_taken_in_turns_as_the_disk_allows() {
    let runs = checkpoints::MOST_AT_ONCE as u32 + 4;
    let mut scheduler = scheduler(POLICY, runs.into(), 1, &[runs]);
    scheduler.take_actions();
    scheduler.on_disk_load(DiskLoad::Behind);
    scheduler.on_tick(POLICY.checkpoint_interval);
    assert_eq!(scheduler.take_actions(), []);
    scheduler.on_disk_load(DiskLoad::Light);
    for (pause, asked) in [(0, checkpoints::MOST_AT_ONCE), (1, 0), (2, 4)] {
        scheduler.on_tick(Duration::from_secs(pause));
        assert_eq!(scheduler.take_actions().len(), asked);
    }
}

/// Runs of a program with three threads, and a worker for each of these CPUs and slots.
fn with_programs(runs: i64, workers: &[(&str, u32)]) -> Scheduler<()> {
    let routes = Routes { topology: Topology::None, islands: 1, seed: Seed::default() };
    let shape = Shape { routes, elastic: false, threads: Some(3) };
    let mut scheduler = Scheduler::new(POLICY, move |_| shape);
    (0..runs).for_each(|run| scheduler.add_run(RunId(run), None));
    for (process, &(cpus, slots)) in (0..).zip(workers) {
        let profile = Profile { process, slots, cpus: cpus.to_owned(), ..Profile::default() };
        scheduler.on_worker_joined(WorkerId(process), profile);
    }
    scheduler
}

#[test]
fn a_program_takes_its_slots_on_one_machine_and_gives_them_all_back() {
    let mut scheduler = with_programs(3, &[("a", 2), ("b", 1), ("b", 1), ("b", 2)]);
    let busy =
        |scheduler: &Scheduler<()>| [0, 1, 2, 3].map(|id| scheduler.busy_slots(WorkerId(id)));
    let first = only_ticket(&mut scheduler);
    assert_eq!(busy(&scheduler), [0, 1, 1, 1]);
    scheduler.on_finished(first, ());
    assert_eq!(busy(&scheduler), [0; 4]);
    let second = only_ticket(&mut scheduler);
    scheduler.on_failed(second, Failure::Refused("it crashed".to_owned()));
    assert_eq!(busy(&scheduler), [0; 4]);
    assert_eq!(scheduler.unplaceable_threads(), None);

    scheduler.on_worker_lost(WorkerId(3));
    assert!(placed(&mut scheduler).is_empty());
    assert_eq!(scheduler.unplaceable_threads(), Some(3));
}

#[test]
fn a_program_is_not_checkpointed_or_moved_and_outlasts_a_worker_that_lent_it_a_slot() {
    let mut scheduler = with_programs(1, &[("a", 2), ("a", 1), ("b", 8)]);
    let ticket = only_ticket(&mut scheduler);
    for _ in 0..12 {
        scheduler.on_tick(Duration::from_secs(1));
        assert_eq!(scheduler.take_actions(), []);
    }
    scheduler.on_worker_leaving(WorkerId(1));
    assert_eq!(scheduler.take_actions(), [Action::Dismiss(WorkerId(1))]);
    scheduler.on_stop();
    assert_eq!(scheduler.take_actions(), [Action::Revoke(ticket)]);
    assert!(scheduler.is_over());
}
