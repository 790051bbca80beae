//! The serial scheme under time lags. Each task of a list in turn starts as early as the lags and
//! the resources allow. If that is too late for a task already placed, that one is taken out, and
//! placed again from the start that the lag asks for. Earliest starts only ever rise.

use crate::problems::decoding::{Profile, Schedule, Task, Time};
use crate::problems::project::prepared::{Mode, Prepared, Way};

/// The start of a task that is not placed. No earliest start is above it.
const OUT: i32 = i32::MAX;

/// One pass over a schedule's order, which may be any list of whole components.
#[derive(Clone, Copy)]
pub(crate) struct LagPass<'a> {
    pub modes: &'a [Mode],
    /// By task: its start in a valid schedule, by which the list is sorted. No task then starts
    /// later than that.
    pub latest: Option<&'a [Time]>,
    /// The pass fails once it has placed so many tasks, or taken out one so many times.
    pub most_placements: usize,
    pub most_retries: u32,
}

/// Where a pass failed, as positions in the list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stuck {
    /// The last task that started too late, and the first that it took out.
    pub late: usize,
    pub displaced: usize,
    /// The end of the part of the list that was ever placed.
    pub reached: usize,
}

/// Working memory, by task.
pub(super) struct Windows {
    earliest: Vec<i32>,
    starts: Vec<i32>,
    retries: Vec<u32>,
    /// How often the last pass looked for a start.
    pub placements: usize,
}

struct Run<'a, P> {
    windows: &'a mut Windows,
    profile: &'a mut P,
    instance: &'a Prepared,
    way: &'a Way,
    pass: LagPass<'a>,
    order: &'a [Task],
}

impl Windows {
    pub(super) fn new(tasks: usize) -> Self {
        Self {
            earliest: vec![0; tasks],
            starts: vec![0; tasks],
            retries: vec![0; tasks],
            placements: 0,
        }
    }

    /// Sets the finishes of the listed tasks, the first of which starts at 0, and their makespan.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        profile: &mut impl Profile,
        instance: &Prepared,
        pass: LagPass<'_>,
        schedule: &mut Schedule,
    ) -> Result<(), Stuck> {
        let way = instance.lags.as_ref().expect("the instance has lags").way(schedule.direction);
        self.earliest.copy_from_slice(&way.heads);
        self.starts.fill(OUT);
        self.retries.fill(0);
        self.placements = 0;
        let mut run = Run { windows: self, profile, instance, way, pass, order: &schedule.order };
        let outcome = run.place_all();
        let (mut first, mut last) = (Time::MAX, 0);
        for &task in run.order.iter().filter(|&&task| run.windows.starts[task as usize] != OUT) {
            let (task, start) = (task as usize, run.windows.starts[task as usize] as Time);
            schedule.finish[task] = start + run.mode(task).1;
            (first, last) = (first.min(start), last.max(schedule.finish[task]));
        }
        profile.clear(0, last);
        outcome?;
        if first > 0 {
            schedule.order.iter().for_each(|&task| schedule.finish[task as usize] -= first);
        }
        schedule.makespan = last - first;
        Ok(())
    }
}

impl<P: Profile> Run<'_, P> {
    /// A task's mode and duration.
    #[inline(always)]
    fn mode(&self, task: usize) -> (usize, Time) {
        (self.pass.modes[task] as usize, self.instance.modes.duration(self.pass.modes[task]))
    }

    #[inline(always)]
    fn place_all(&mut self) -> Result<(), Stuck> {
        let (mut stuck, mut next) = (Stuck { late: 0, displaced: 0, reached: 0 }, 0);
        while let Some(&task) = self.order.get(next) {
            let (task, position) = (task as usize, next);
            next += 1;
            if self.windows.starts[task] != OUT {
                continue;
            }
            stuck.reached = stuck.reached.max(next);
            let (mode, duration) = self.mode(task);
            let earliest = self.windows.earliest[task] as Time;
            if self.windows.placements >= self.pass.most_placements
                || self.windows.retries[task] > self.pass.most_retries
                || earliest > self.instance.latest_start
            {
                return Err(stuck);
            }
            self.windows.placements += 1;
            let start = self.profile.find(mode, earliest, duration);
            if self.pass.latest.is_some_and(|latest| start > latest[task]) {
                // Only tasks from further down the list can be in its way.
                for later in next..stuck.reached {
                    self.take_out(self.order[later] as usize);
                }
                next = position;
                continue;
            }
            if start > self.instance.latest_start {
                return Err(stuck);
            }
            self.profile.book(mode, start, duration);
            let mut too_early = self.push_others(task, start as i32);
            for earlier in (0..stuck.reached).rev() {
                if too_early == 0 {
                    break;
                }
                let other = self.order[earlier] as usize;
                if self.windows.earliest[other] > self.windows.starts[other] {
                    self.take_out(other);
                    self.windows.retries[other] += 1;
                    (stuck.late, stuck.displaced) = (position, earlier);
                    (next, too_early) = (next.min(earlier), too_early - 1);
                }
            }
        }
        Ok(())
    }

    /// Fixes a task's start and raises the earliest starts of the others. Returns how many of
    /// those that are placed then start too early.
    #[inline(always)]
    fn push_others(&mut self, task: usize, start: i32) -> u32 {
        let mut too_early = 0;
        let Windows { earliest, starts, .. } = &mut *self.windows;
        starts[task] = start;
        // What follows from its earliest start is known already, unless an arc of a mode set that.
        let is_news = start > earliest[task] || self.instance.modes.offer_a_choice();
        if let Some(distances) = self.way.distances.as_ref().filter(|_| is_news) {
            for ((earliest, distance), own) in
                earliest.iter_mut().zip(distances.from(task)).zip(&*starts)
            {
                *earliest = (start + distance).max(*earliest);
                too_early += u32::from(*earliest > *own);
            }
        }
        let duration = |task: usize| self.instance.modes.duration(self.pass.modes[task]);
        for arc in &self.way.arcs[task] {
            let (to, time) =
                (arc.to.task, start + arc.length(duration(task), duration(arc.to.task)));
            too_early += u32::from((earliest[to]..time).contains(&starts[to]));
            earliest[to] = earliest[to].max(time);
        }
        too_early
    }

    #[inline(always)]
    fn take_out(&mut self, task: usize) {
        let (start, (mode, duration)) = (self.windows.starts[task], self.mode(task));
        if start != OUT {
            self.profile.release(mode, start as Time, duration);
            self.windows.starts[task] = OUT;
        }
    }
}
