//! Both schemes, for tasks with one mode that wait for each other's finish.

use super::arcs::Arcs;
use super::choice::choose_kernel;
use super::kernel::Kernel;
use super::parallel::{Packer, Packing};
use super::schedule::{Direction, Schedule};
use super::serial::Pass;
use super::sorter::Sorter;
use super::time::{Task, Time, UNPLACED};
use super::vectors::Vectors;
use super::workload::Workload;
use crate::problems::network::Network;

/// The working memory that turns activity lists of one instance into schedules.
pub struct Decoder {
    workload: Workload,
    /// By [`Direction`].
    arcs: [Arcs; 2],
    kernel: Box<dyn Kernel>,
    packer: Packer,
    pub(crate) sorter: Sorter,
    /// A list as it was before the parallel scheme.
    listed: Vec<Task>,
    /// What [`Decoder::decode`] built last.
    pub(super) last: Schedule,
}

impl Decoder {
    pub(crate) fn new(network: &Network, workload: Workload) -> Self {
        let kernel = choose_kernel(network, &workload, Vectors::from_environment());
        Self::with(network, workload, kernel)
    }

    pub(super) fn with(network: &Network, workload: Workload, kernel: Box<dyn Kernel>) -> Self {
        Self {
            arcs: Direction::BOTH
                .map(|direction| Arcs::new(network, &workload.durations, direction)),
            kernel,
            packer: Packer::new(&workload),
            sorter: Sorter::default(),
            listed: Vec::new(),
            last: Schedule::new(Direction::Forward, network.len()),
            workload,
        }
    }

    /// Runs the serial scheme on a list from outside, which may be anything.
    pub(crate) fn decode(&mut self, list: &[usize]) -> Time {
        let Schedule { order, finish, .. } = &mut self.last;
        assert_eq!(list.len(), order.len(), "an activity list must name every activity once");
        finish.fill(0);
        for (&activity, task) in list.iter().zip(order) {
            match finish.get_mut(activity) {
                Some(finish) if *finish != UNPLACED => *finish = UNPLACED,
                Some(_) => panic!("the activity list names activity {activity} twice"),
                None => panic!("the activity list names activity {activity}, which does not exist"),
            }
            *task = activity as Task;
        }
        let arcs = &self.arcs[Direction::Forward as usize];
        self.kernel.serial(arcs, Pass::whole(list.len()), &mut self.last);
        self.last.makespan
    }

    pub(crate) fn serial(&mut self, pass: Pass, schedule: &mut Schedule) {
        self.kernel.serial(&self.arcs[schedule.direction as usize], pass, schedule);
    }

    pub(crate) fn parallel(&mut self, how: Packing, schedule: &mut Schedule) {
        let arcs = &self.arcs[schedule.direction as usize];
        self.kernel.parallel(&mut self.packer, arcs, how, schedule);
    }

    /// After the parallel scheme, places the tasks that it left, as listed, up to position `end`.
    pub(crate) fn parallel_then_serial(
        &mut self,
        how: Packing,
        end: usize,
        schedule: &mut Schedule,
    ) {
        let Pass { from, to, .. } = how.pass;
        // Only these can become candidates.
        let reached = from..(to + how.slots()).min(schedule.order.len());
        self.listed.clear();
        self.listed.extend(&schedule.order[reached]);
        self.parallel(how, schedule);
        let left = self.listed.iter().filter(|&&task| schedule.finish[task as usize] >= UNPLACED);
        for (place, &task) in schedule.order[to..].iter_mut().zip(left) {
            *place = task;
        }
        let time = schedule.start_at(to - 1, &self.workload.durations);
        self.serial(Pass { from: to, to: end, time }, schedule);
    }

    pub(crate) fn starts(&self) -> Vec<Time> {
        self.last.starts(&self.workload.durations)
    }
}
