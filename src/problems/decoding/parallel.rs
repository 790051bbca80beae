//! The parallel scheme: time moves forward, and whenever a task can start, one does.
//!
//! The candidates are the first few unplaced tasks of the list. Of those that can start, the one
//! that is earliest in the list wins, with a head start for the large ones, which are the hardest
//! to fit later. Candidates sit in vector lanes and are tested together.

use super::arcs::Arcs;
use super::cpu::Cpu;
use super::schedule::Schedule;
use super::serial::Pass;
use super::time::{Task, Time, UNPLACED};
use super::workload::{GROUP, Group, Workload};

const LANES: usize = 8;
/// A slot is a bit in a `u64`, and the low bits of a priority.
pub(super) const MOST_SLOTS: usize = 64;
/// Steps of priority between two positions of the list.
const STEPS_PER_POSITION: u32 = 16;
/// The size of an average task, and the largest that counts.
const AVERAGE_SIZE: u32 = 64;
const LARGEST_SIZE: u32 = 32 * AVERAGE_SIZE - 1;

/// One run of the parallel scheme. It places as many tasks as the pass has positions. Candidates
/// that are left over are marked unplaced, and the order after the pass is no longer a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    pub pass: Pass,
    /// How many unplaced tasks are candidates at a time. More than 64 count as 64.
    pub lookahead: usize,
    /// The positions by which a task of average size moves up the list.
    pub head_start: u8,
}

impl Packing {
    pub(super) fn slots(self) -> usize {
        self.lookahead.clamp(1, MOST_SLOTS)
    }

    /// Ranks a candidate that has so many tasks after it in the list. The result is above zero,
    /// and below 2²⁴ for lists of up to 8,000 tasks.
    #[inline(always)]
    pub(super) fn priority(self, size: u32, tasks_after: usize, slot: usize) -> u32 {
        let head_start = u32::from(self.head_start) * size / (AVERAGE_SIZE / STEPS_PER_POSITION);
        let steps = (tasks_after as u32 + 1) * STEPS_PER_POSITION + head_start;
        steps * MOST_SLOTS as u32 + slot as u32
    }
}

/// By task: its demands weighted by scarcity, with the average at [`AVERAGE_SIZE`].
pub(super) fn sizes(workload: &Workload) -> Vec<u32> {
    let intensities = workload.intensities();
    let mean = (intensities.iter().sum::<f32>() / workload.tasks() as f32).max(f32::MIN_POSITIVE);
    let size = |intensity: f32| ((intensity / mean * AVERAGE_SIZE as f32) as u32).min(LARGEST_SIZE);
    intensities.into_iter().map(size).collect()
}

/// Eight slots.
#[derive(Clone, Copy, Default)]
struct Candidates {
    /// When the predecessors have finished: from [`UNPLACED`] on if one is unplaced, or if the
    /// slot is empty.
    ready: [Time; LANES],
    /// Above zero, with the slot in the low bits.
    priority: [u32; LANES],
    task: [Task; LANES],
}

pub(super) struct Packer {
    workload: Workload,
    sizes: Vec<u32>,
    candidates: [Candidates; MOST_SLOTS / LANES],
    /// By eight slots, then group, resource and slot.
    demands: Vec<[[u32; LANES]; GROUP]>,
    /// By task: the slots that wait for it to be placed.
    waiting: Vec<u64>,
    /// The position of the next task to become a candidate.
    next: usize,
    /// The finish of each running task and the task, soonest last.
    running: Vec<(Time, Task)>,
    free: Vec<Group>,
}

impl Packer {
    pub(super) fn new(workload: &Workload) -> Self {
        Self {
            sizes: sizes(workload),
            candidates: Default::default(),
            demands: vec![Default::default(); MOST_SLOTS / LANES * workload.groups()],
            waiting: vec![0; workload.tasks()],
            next: 0,
            running: Vec::new(),
            free: workload.capacities.clone(),
            workload: workload.clone(),
        }
    }

    /// Sets the makespan of the tasks placed and kept.
    pub(super) fn run(
        &mut self,
        cpu: impl Cpu,
        arcs: &Arcs,
        how: Packing,
        schedule: &mut Schedule,
    ) {
        cpu.widened(
            #[inline(always)]
            || {
                if self.workload.groups() == 1 {
                    Run::<_, true> { packer: self, cpu, arcs, how, schedule }.place_all()
                } else {
                    Run::<_, false> { packer: self, cpu, arcs, how, schedule }.place_all()
                }
            },
        )
    }
}

/// `SMALL` promises one group of resources, which removes the loops over groups.
struct Run<'a, C, const SMALL: bool> {
    packer: &'a mut Packer,
    cpu: C,
    arcs: &'a Arcs,
    how: Packing,
    schedule: &'a mut Schedule,
}

impl<C: Cpu, const SMALL: bool> Run<'_, C, SMALL> {
    #[inline(always)]
    fn place_all(mut self) {
        let Pass { from, to, mut time } = self.how.pass;
        let slots = self.how.slots();
        self.resume();
        for slot in 0..slots {
            self.enter(slot);
        }
        for position in from..to {
            let slot = loop {
                match self.best_slot(slots.div_ceil(LANES), time) {
                    Some(slot) => break slot,
                    None => time = self.finish_next(),
                }
            };
            let task = self.packer.candidates[slot / LANES].task[slot % LANES];
            self.schedule.order[position] = task;
            self.schedule.finish[task as usize] = time + self.arcs.nodes[task as usize].duration;
            self.start(task);
            let mut waiting = self.packer.waiting[task as usize];
            while waiting != 0 {
                self.find_ready(waiting.trailing_zeros() as usize);
                waiting &= waiting - 1;
            }
            self.enter(slot);
        }
        self.schedule.makespan = self.packer.running.first().map_or(time, |&(finish, _)| finish);
    }

    #[inline(always)]
    fn groups(&self) -> usize {
        if SMALL { 1 } else { self.packer.free.len() }
    }

    /// Empties the slots, and starts the kept tasks that are still running.
    #[inline(always)]
    fn resume(&mut self) {
        let Pass { from, time, .. } = self.how.pass;
        self.packer.next = from;
        self.packer.running.clear();
        self.packer.free.copy_from_slice(&self.packer.workload.capacities);
        self.packer.candidates.iter_mut().for_each(|eight| eight.ready = [UNPLACED; LANES]);
        for position in (0..from).rev() {
            let task = self.schedule.order[position];
            let finish = self.schedule.finish[task as usize];
            if finish > time {
                self.start(task);
            } else if finish - self.arcs.nodes[task as usize].duration + self.arcs.longest_duration
                <= time
            {
                break;
            }
        }
    }

    /// Gives the slot to the next task of the list, if there is one.
    #[inline(always)]
    fn enter(&mut self, slot: usize) {
        let (groups, packer) = (self.groups(), &mut *self.packer);
        let (eight, lane) = (slot / LANES, slot % LANES);
        let position = packer.next;
        let Some(&task) = self.schedule.order.get(position) else {
            packer.candidates[eight].ready[lane] = UNPLACED;
            return;
        };
        packer.next += 1;
        packer.waiting[task as usize] = 0;
        let tasks_after = self.schedule.order.len() - packer.next;
        packer.candidates[eight].priority[lane] =
            self.how.priority(packer.sizes[task as usize], tasks_after, slot);
        packer.candidates[eight].task[lane] = task;
        for group in 0..groups {
            let demand = packer.workload.demands[task as usize * groups + group];
            for (lanes, units) in packer.demands[eight * groups + group].iter_mut().zip(demand) {
                lanes[lane] = units;
            }
        }
        self.find_ready(slot);
    }

    /// An unplaced task's finish is [`UNPLACED`] plus its index, so the last finish among a task's
    /// predecessors is either a time or the name of one to wait for.
    #[inline(always)]
    fn find_ready(&mut self, slot: usize) {
        let candidates = &mut self.packer.candidates[slot / LANES];
        let task = candidates.task[slot % LANES];
        let finish = &mut self.schedule.finish[..];
        finish[task as usize] = 0;
        let ready = self.cpu.ready(self.arcs, &self.arcs.nodes[task as usize], finish);
        finish[task as usize] = UNPLACED + task;
        candidates.ready[slot % LANES] = ready;
        let awaited = ready.saturating_sub(UNPLACED) as usize;
        self.packer.waiting[awaited] |= u64::from(ready >= UNPLACED) << slot;
    }

    /// The best candidate that can start at `time`.
    #[inline(always)]
    fn best_slot(&self, eights: usize, time: Time) -> Option<usize> {
        let groups = self.groups();
        let mut best = [0; LANES];
        for (eight, candidates) in self.packer.candidates[..eights].iter().enumerate() {
            let mut excess = candidates.ready.map(|ready| ready.saturating_sub(time));
            for group in 0..groups {
                let demands = &self.packer.demands[eight * groups + group];
                for (lanes, free) in demands.iter().zip(self.packer.free[group]) {
                    for lane in 0..LANES {
                        excess[lane] |= lanes[lane].saturating_sub(free);
                    }
                }
            }
            for lane in 0..LANES {
                let priority = candidates.priority[lane];
                best[lane] = best[lane].max(if excess[lane] == 0 { priority } else { 0 });
            }
        }
        let best = best.into_iter().fold(0, u32::max);
        (best != 0).then_some(best as usize % MOST_SLOTS)
    }

    #[inline(always)]
    fn start(&mut self, task: Task) {
        let finish = self.schedule.finish[task as usize];
        let running = &mut self.packer.running;
        let mut position = running.len();
        running.push((finish, task));
        while position > 0 && running[position - 1].0 < finish {
            running[position] = running[position - 1];
            position -= 1;
        }
        running[position] = (finish, task);
        self.change_free(task, |free, units| free - units);
    }

    /// Ends the tasks that finish next, and says when that is.
    #[inline(always)]
    fn finish_next(&mut self) -> Time {
        let &(time, _) =
            self.packer.running.last().expect("the first candidate fits an idle project");
        while let Some((_, task)) = self.packer.running.pop_if(|(finish, _)| *finish == time) {
            self.change_free(task, |free, units| free + units);
        }
        time
    }

    #[inline(always)]
    fn change_free(&mut self, task: Task, change: impl Fn(u32, u32) -> u32) {
        let groups = self.groups();
        for group in 0..groups {
            let demand = self.packer.workload.demands[task as usize * groups + group];
            let free = &mut self.packer.free[group];
            *free = std::array::from_fn(|resource| change(free[resource], demand[resource]));
        }
    }
}
