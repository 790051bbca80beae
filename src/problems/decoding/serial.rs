//! The serial scheme: each task of a list in turn starts as early as precedence and resources allow.

use super::arcs::Arcs;
use super::cpu::Cpu;
use super::profiles::profile::Profile;
use super::schedule::Schedule;
use super::time::{Task, Time, UNPLACED, later};

/// Decides how each task is placed. Without modes, that is simply the [`Arcs`].
pub(crate) trait Placer {
    /// The row in the workload of a task that is placed, and its duration.
    fn placed(&self, task: usize) -> (usize, Time);
    /// Books the task from `earliest` on, and returns its finish.
    fn place(&mut self, profile: &mut impl Profile, task: usize, earliest: Time) -> Time;
}

impl Placer for &Arcs {
    #[inline(always)]
    fn placed(&self, task: usize) -> (usize, Time) {
        (task, self.nodes[task].duration)
    }

    #[inline(always)]
    fn place(&mut self, profile: &mut impl Profile, task: usize, earliest: Time) -> Time {
        let duration = self.nodes[task].duration;
        profile.place(task, earliest, duration) + duration
    }
}

/// The part of a schedule's order that a pass places.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pass {
    /// The tasks before this position keep their times. They are in the order of their starts.
    pub from: usize,
    /// The tasks from this position on are left alone.
    pub to: usize,
    /// The time that the kept tasks have reached: none starts later, and they leave no earlier
    /// period idle.
    pub time: Time,
}

impl Pass {
    pub(crate) fn whole(tasks: usize) -> Self {
        Self { from: 0, to: tasks, time: 0 }
    }

    /// A task that fitted wholly before `self.time` would have been there already, so a profile
    /// is needed only from this time on.
    pub(super) fn floor(self, longest_duration: Time) -> Time {
        self.time.saturating_sub(longest_duration)
    }

    /// The kept tasks that may run after `time`, last first, each with its start and finish.
    #[inline(always)]
    pub(super) fn kept(
        self,
        schedule: &Schedule,
        time: Time,
        longest_duration: Time,
        duration: impl Fn(usize) -> Time,
    ) -> impl Iterator<Item = (usize, Time, Time)> {
        let with_times = move |&task: &Task| {
            let (task, finish) = (task as usize, schedule.finish[task as usize]);
            (task, finish - duration(task), finish)
        };
        let last_first = schedule.order[..self.from].iter().rev().map(with_times);
        last_first.take_while(move |&(_, start, _)| start + longest_duration > time)
    }
}

/// Sets the finish of each task placed, and the makespan of those and the kept ones.
#[inline(always)]
pub(crate) fn run(
    cpu: impl Cpu,
    profile: &mut impl Profile,
    arcs: &Arcs,
    placer: &mut impl Placer,
    pass: Pass,
    schedule: &mut Schedule,
) {
    let nodes = &arcs.nodes[..];
    let floor = pass.floor(arcs.longest_duration);
    let (mut begin, mut end) = (floor, pass.time);
    let duration = |task: usize| placer.placed(task).1;
    for (task, start, finish) in pass.kept(schedule, floor, arcs.longest_duration, duration) {
        if finish > floor {
            profile.book(placer.placed(task).0, start, finish - start);
            (begin, end) = (begin.min(start), end.max(finish));
        }
    }

    let (order, finish) = (&schedule.order[..], &mut schedule.finish[..nodes.len()]);
    for &task in &order[pass.from..pass.to] {
        let (task, node) = (task as usize, &nodes[task as usize]);
        finish[task] = 0;
        let earliest = later(cpu.ready(arcs, node, finish), floor);
        if earliest >= UNPLACED {
            out_of_order(task);
        }
        finish[task] = placer.place(profile, task, earliest);
        end = later(end, finish[task]);
    }
    profile.clear(begin, end);
    schedule.makespan = end;
}

#[cold]
pub(super) fn out_of_order(task: usize) -> ! {
    panic!("the activity list has activity {task} before one of its predecessors")
}
