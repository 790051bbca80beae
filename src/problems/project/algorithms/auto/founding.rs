//! First schedules under lags, where even one can be hard to find.
//!
//! If no list of all tasks works, each component gets a pattern: a schedule by itself. Those, one
//! after another, are a schedule, which justification then packs.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::evolve::{Context, Random, Stop};
use crate::problems::decoding::{Direction, Schedule, Task, Time};
use crate::problems::memetic::draw;
use crate::problems::project::decoder::{LagPass, Stuck};
use crate::problems::project::prepared::{Lags, Mode, Prepared};
use crate::problems::project::problem::Project;

/// The most noise on the starts of a first list, as a share of the lower bound.
const NOISE: f64 = 0.6;
/// A pass gives up after so many placements for each task, or retries of one task.
const EFFORT: usize = 8;
const MOST_RETRIES: u32 = 6;
/// The chance that mending goes on from a list that got less far than the one before.
const RELAPSE: f64 = 0.1;
/// Mending also moves tasks from so many positions around the trouble.
const MARGIN: usize = 3;
/// Lists tried in one go for a component's first pattern, for each of its tasks, and for a later one.
const FIRST_ATTEMPTS: usize = 3;
const LATER_ATTEMPTS: usize = 5;
/// The most lists times tasks in one go, during which no clock or signal is heeded.
const LONGEST_GO: usize = 4_000_000;
/// The chance that a mode which the budgets forbid makes the search for patterns start over.
const STARTING_OVER: f64 = 0.05;

/// A schedule for each of the first few components.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Patterns {
    /// How many components have one.
    known: usize,
    /// By task.
    finishes: Vec<Time>,
    modes: Vec<Mode>,
}

fn lags(instance: &Prepared) -> &Lags {
    instance.lags.as_ref().expect("the instance has lags")
}

/// By task: a start that keeps the lags, near its latest but for some noise.
fn noisy_starts(instance: &Prepared, direction: Direction, random: &mut Random) -> Vec<i64> {
    let (way, tails) =
        (lags(instance).way(direction), &lags(instance).way(direction.opposite()).heads);
    let noise = NOISE * random.random::<f64>() * f64::from(instance.bound) + 1.0;
    let wish = |(&tail, &duration): (&i32, &Time)| {
        (noise * random.random::<f64>()) as i64 - i64::from(tail) - i64::from(duration)
    };
    let wishes = tails.iter().zip(&instance.least.durations).map(wish).collect();
    way.graph.longest_paths(wishes).expect("a positive cycle is found before any search")
}

/// Lists all tasks by such starts.
pub(crate) fn list_all(instance: &Prepared, schedule: &mut Schedule, random: &mut Random) {
    let starts = noisy_starts(instance, schedule.direction, random);
    let sweep = &lags(instance).way(schedule.direction).graph.sweep;
    schedule.order = sweep.iter().map(|&task| task as Task).collect();
    schedule.order.sort_by_key(|&task| starts[task as usize]);
}

/// Decodes a list, and changes it where it fails. Says whether one of the attempts worked.
pub(super) fn decode_with_mending(
    schedule: &mut Schedule,
    modes: &[Mode],
    attempts: usize,
    context: &mut Context<'_, Project>,
) -> Result<bool, Stop> {
    let most_placements = EFFORT * schedule.order.len() + 20;
    let pass = LagPass { modes, latest: None, most_placements, most_retries: MOST_RETRIES };
    let mut furthest: Option<(Stuck, Vec<Task>)> = None;
    for _ in 0..attempts {
        let Err(mut stuck) = context.evaluator.under_lags(pass, schedule)? else { return Ok(true) };
        match &furthest {
            Some((better, list))
                if better.reached > stuck.reached && !context.random.random_bool(RELAPSE) =>
            {
                stuck = *better;
                schedule.order.copy_from_slice(list);
            }
            _ => furthest = Some((stuck, schedule.order.clone())),
        }
        mend(&mut schedule.order, stuck, context.random);
    }
    Ok(false)
}

/// Moves the task that was too late up the list, or some task that may be in its way.
fn mend(list: &mut [Task], Stuck { late, displaced, reached }: Stuck, random: &mut Random) {
    let near = displaced.min(late).saturating_sub(MARGIN)..(reached + MARGIN).min(list.len());
    let (from, to) = match random.random() {
        true => (late.max(displaced), draw(near.start..late.max(displaced) + 1, random)),
        false => (draw(near.clone(), random), draw(near, random)),
    };
    match from < to {
        true => list[from..=to].rotate_left(1),
        false => list[to..=from].rotate_right(1),
    }
}

impl Patterns {
    /// Looks for the patterns that are missing, or else for new ones. It begins in the `fresh`
    /// modes. Says whether all components have a pattern.
    pub(super) fn seek(
        &mut self,
        fresh: &[Mode],
        context: &mut Context<'_, Project>,
    ) -> Result<bool, Stop> {
        let instance = context.problem.prepared();
        let components = &lags(instance).components;
        let is_complete = self.known == components.len();
        if self.known == 0 {
            (self.modes, self.finishes) = (fresh.to_vec(), vec![0; fresh.len()]);
        }
        let direction = Direction::BOTH[context.random.random_range(0..2)];
        let starts = noisy_starts(instance, direction, context.random);
        let mut schedule = Schedule::new(direction, fresh.len());
        for component in &components[if is_complete { 0 } else { self.known }..] {
            schedule.order = component.iter().map(|&task| task as Task).collect();
            schedule.order.sort_by_key(|&task| starts[task as usize]);
            let attempts = if is_complete {
                LATER_ATTEMPTS
            } else {
                (FIRST_ATTEMPTS * component.len() + 20).min(LONGEST_GO / component.len())
            };
            if decode_with_mending(&mut schedule, &self.modes, attempts, context)? {
                for &task in component {
                    self.finishes[task] = match direction {
                        Direction::Forward => schedule.finish[task],
                        Direction::Backward => {
                            schedule.makespan - schedule.finish[task]
                                + instance.modes.duration(self.modes[task])
                        }
                    };
                }
                self.known += usize::from(!is_complete);
            } else if !is_complete {
                self.try_other_modes(instance, component, fresh, context.random);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives a component that has no pattern other modes. If the budgets forbid that, others hold
    /// what it may need, and all start over.
    fn try_other_modes(
        &mut self,
        instance: &Prepared,
        component: &[usize],
        fresh: &[Mode],
        random: &mut Random,
    ) {
        let table = &instance.modes;
        let mut left = table.left_by(&self.modes);
        for &task in component {
            let any = random.random_range(table.of(task));
            let mode = if random.random() { fresh[task] } else { any };
            if table.affords(&left, self.modes[task], mode) {
                table.change(&mut self.modes[task], mode, &mut left);
            } else if random.random_bool(STARTING_OVER) {
                self.known = 0;
            }
        }
    }

    /// Writes the patterns one after another, in a random order that the lags allow. Says whether
    /// that is short enough for the decoder.
    pub(super) fn line_up(
        &self,
        instance: &Prepared,
        schedule: &mut Schedule,
        modes: &mut [Mode],
        random: &mut Random,
    ) -> bool {
        let (lags, starts) = (lags(instance), noisy_starts(instance, Direction::Forward, random));
        let way = lags.way(Direction::Forward);
        let (mut turns, mut not_before) = (Vec::new(), starts);
        for component in &lags.components {
            let turn = component.iter().map(|&task| not_before[task]).max().unwrap_or(0);
            for &(to, _) in component.iter().flat_map(|&task| &way.graph.arcs[task]) {
                not_before[to] = not_before[to].max(turn);
            }
            turns.push((turn, component));
        }
        turns.sort_by_key(|&(turn, _)| turn);
        modes.copy_from_slice(&self.modes);
        let duration = |task: usize| instance.modes.duration(self.modes[task]);
        let start = |task: usize| i64::from(self.finishes[task] - duration(task));
        let (mut earliest, mut end) = (vec![0; modes.len()], 0);
        schedule.order.clear();
        for (_, component) in turns {
            let offset =
                component.iter().map(|&task| earliest[task] - start(task)).fold(end, i64::max);
            for &task in component {
                let begins = offset + start(task);
                end = end.max(begins + i64::from(duration(task)));
                schedule.finish[task] = (begins as Time).wrapping_add(duration(task));
                schedule.order.push(task as Task);
                let exact = way.arcs[task].iter().map(|arc| {
                    (arc.to.task, arc.length(duration(task), duration(arc.to.task)).into())
                });
                for (to, length) in way.graph.arcs[task].iter().copied().chain(exact) {
                    earliest[to] = earliest[to].max(begins + length);
                }
            }
        }
        schedule.makespan = end as Time;
        end <= instance.latest_start.into()
    }
}
