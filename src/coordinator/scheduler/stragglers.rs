//! Moving islands off workers that hold them up, so that one more worker never costs much.

use std::collections::BTreeSet;
use std::time::Duration;

use super::state::Scheduler;
use super::terms::{Action, DiskLoad, WorkerId};
use crate::store::RunId;

/// An attempt is judged over this long, or over a part of its age: an old one has more to lose
/// by a move, and a hiccup is small beside it.
const SHORTEST_WINDOW: Duration = Duration::from_millis(300);
const WINDOWS_IN_AGE: u32 = 16;

/// A whole run moves if its worker has less than this share of an idle one's speed.
const TOO_SLOW: f64 = 0.7;

/// A move helped if an epoch then takes less than this share of the time.
const GAIN: f64 = 0.9;

/// The wait for a straggler's checkpoint, as a share of the work that a replay would repeat.
const LEAST_WAIT: f64 = 0.25;

impl<R> Scheduler<R> {
    pub(super) fn move_off_stragglers(&mut self) {
        if self.stopping || self.disk != DiskLoad::Light {
            return;
        }
        // While runs wait, a slow worker with whole runs only adds to what gets done.
        let idle = self.pool.fit_slots(self.now).filter(|_| self.queue.is_empty());
        let mut idle_speeds: Vec<_> = idle.map(|id| self.pool.worker(id).speed()).collect();
        idle_speeds.sort_by(f64::total_cmp);
        let moving = self.attempts.values().filter(|attempt| attempt.deadline.is_some()).count();
        idle_speeds.truncate(idle_speeds.len().saturating_sub(moving));
        let begun = self.attempts.iter().filter(|(_, attempt)| attempt.is_movable());
        for run in begun.map(|(&run, _)| run).collect::<Vec<_>>() {
            let attempt = &self.attempts[&run];
            match (attempt.deadline, idle_speeds.last()) {
                (Some(deadline), _) if self.now >= deadline => self.end_attempt(run, None),
                (None, _) if attempt.part_count() > 1 => self.review_spread_run(run),
                (None, Some(&speed)) if self.review_whole_run(run, speed) => {
                    idle_speeds.pop();
                }
                _ => {}
            }
        }
    }

    /// A run's islands may simply differ in cost, so each move in vain makes the next less likely.
    fn window(&self, run: RunId) -> Duration {
        let vain_moves = self.histories.get(&run).map_or(0, |history| history.vain_moves);
        let least = SHORTEST_WINDOW.saturating_mul(4u32.saturating_pow(vain_moves));
        least.max((self.now - self.attempts[&run].started) / WINDOWS_IN_AGE)
    }

    fn review_spread_run(&mut self, run: RunId) {
        let window = self.window(run);
        let Some(attempt) = self.attempts.get_mut(&run) else { return };
        let Some(reading) = attempt.pace.observe(self.now, window) else { return };
        let history = self.histories.entry(run).or_default();
        let before = history.pace_before_move.take();
        history.vain_moves += u32::from(before.is_some_and(|b| reading.epoch_seconds > GAIN * b));
        // Where one slot of a worker keeps up, the islands of its others are just heavier.
        let workers = |positions: &[usize]| -> BTreeSet<_> {
            let tickets = positions.iter().map(|&position| attempt.ticket(position));
            tickets.filter(|ticket| self.holdings.contains_key(ticket)).map(|t| t.worker).collect()
        };
        let stragglers = &workers(&reading.dropped) - &workers(&reading.kept);
        if !stragglers.is_empty() {
            history.pace_before_move = Some(reading.epoch_seconds);
            let delay = Duration::from_secs_f64(reading.epoch_seconds);
            self.leave(run, stragglers, delay, LEAST_WAIT);
        }
    }

    /// Asks the run's worker how it fares, and takes silence for no speed at all. Returns whether
    /// the run moves.
    fn review_whole_run(&mut self, run: RunId, idle_speed: f64) -> bool {
        let window = self.window(run);
        let Some(attempt) = self.attempts.get_mut(&run) else { return false };
        let (id, (asked, is_awaited)) = (attempt.ticket(0).worker, attempt.polled);
        let (worker, is_time) = (self.pool.worker(id), self.now >= asked + window);
        let speed = match is_awaited {
            true if worker.last_heard >= asked => worker.speed() / idle_speed,
            true if is_time => 0.0,
            false if is_time => {
                attempt.polled = (self.now, true);
                self.actions.push(Action::Poll(id));
                return false;
            }
            _ => return false,
        };
        attempt.polled = (asked, false);
        let moves = speed < TOO_SLOW;
        if moves {
            self.histories.entry(run).or_default().vain_moves += 1;
            self.leave(run, [id], window, LEAST_WAIT.max(2.0 * speed));
        }
        moves
    }

    /// Has the run placed anew: from a fresh checkpoint if that comes soon, else from its last.
    fn leave(
        &mut self,
        run: RunId,
        stragglers: impl IntoIterator<Item = WorkerId>,
        delay: Duration,
        wait: f64,
    ) {
        for worker in stragglers {
            let name = &self.pool.worker(worker).profile.name;
            tracing::info!("worker {name} holds up a run, which moves off it");
            self.pool.standing_mut(worker).note_straggling(delay.max(SHORTEST_WINDOW), self.now);
        }
        if let Some(attempt) = self.attempts.get_mut(&run) {
            let at_stake = (self.now - attempt.saved).max(SHORTEST_WINDOW);
            attempt.deadline = Some(self.now + at_stake.mul_f64(wait));
        }
        self.pause([run]);
    }
}
