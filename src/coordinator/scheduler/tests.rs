use std::time::Duration;

use super::checkpoints;
use super::state::Scheduler;
use super::terms::*;
use crate::evolve::{Routes, Seed, Snapshot, Topology};
use crate::store::RunId;

const POLICY: Policy = Policy {
    lease: Duration::from_secs(15),
    checkpoint_interval: Duration::from_secs(10),
    expected_workers: Some(1),
    timed_runs: None,
};

fn scheduler(policy: Policy, runs: i64, islands: u32, slots: &[u32]) -> Scheduler<()> {
    let routes = Routes { topology: Topology::Ring, islands, seed: Seed::default() };
    let elastic = policy.timed_runs.is_some();
    let mut scheduler = Scheduler::new(policy, move |_| Shape { routes, elastic });
    (0..runs).for_each(|run| scheduler.add_run(RunId(run), None));
    for (id, &slots) in (0..).zip(slots) {
        scheduler.on_worker_joined(WorkerId(id), id, slots);
    }
    scheduler
}

fn assigned(actions: Vec<Action<()>>) -> Vec<(Ticket, Assignment)> {
    let assignment = |action| match action {
        Action::Assign(ticket, assignment) => Some((ticket, assignment)),
        _ => None,
    };
    actions.into_iter().filter_map(assignment).collect()
}

fn placed(scheduler: &mut Scheduler<()>) -> Vec<(i64, u32, u32)> {
    let all = assigned(scheduler.take_actions());
    all.into_iter().map(|(_, a)| (a.run.0, a.islands.start, a.islands.end)).collect()
}

fn only_ticket(scheduler: &mut Scheduler<()>) -> Ticket {
    let all = assigned(scheduler.take_actions());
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
    scheduler.on_worker_joined(WorkerId(1), 1, 1);
    assert_eq!(placed(&mut scheduler), [(0, 0, 1), (0, 1, 2)]);
}

#[test]
fn under_a_time_budget_runs_get_equal_shares_of_all_slots() {
    let policy = Policy { timed_runs: Some(2), ..POLICY };
    let placed = placed(&mut scheduler(policy, 2, 1, &[5]));
    assert_eq!(placed, [(0, 0, 1), (0, 1, 2), (1, 0, 1), (1, 1, 2)]);
}

#[test]
fn a_long_run_moves_onto_a_worker_that_joins_late() {
    let mut scheduler = scheduler(POLICY, 1, 2, &[1]);
    let ticket = only_ticket(&mut scheduler);
    scheduler.on_worker_joined(WorkerId(1), 1, 1);
    scheduler.on_tick(Duration::from_secs(2));
    answer_checkpoint(&mut scheduler, ticket, 7);
    let moved = assigned(scheduler.take_actions());
    assert_eq!(moved.len(), 2);
    assert!(moved.iter().all(|(_, part)| part.resumes));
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
        scheduler.on_worker_joined(WorkerId(id), id, 3);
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
        scheduler.on_worker_joined(WorkerId(id), id, 1);
        let ticket = only_ticket(&mut scheduler);
        scheduler.on_tick(Duration::from_millis(200));
        answer_checkpoint(&mut scheduler, ticket, id);
    }
    assert_eq!(scheduler.running(), 1);
}

#[test]
fn checkpoints_that_fall_due_together_are_taken_in_turns_as_the_disk_allows() {
    let mut scheduler = scheduler(POLICY, 20, 1, &[20]);
    scheduler.take_actions();
    scheduler.on_disk_load(true);
    scheduler.on_tick(POLICY.checkpoint_interval);
    assert_eq!(scheduler.take_actions(), []);
    scheduler.on_disk_load(false);
    for (pause, asked) in [(0, checkpoints::MOST_AT_ONCE), (1, 0), (2, 4)] {
        scheduler.on_tick(Duration::from_secs(pause));
        assert_eq!(scheduler.take_actions().len(), asked);
    }
}
