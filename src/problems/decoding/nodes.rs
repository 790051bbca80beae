//! All that placing a task needs, in one cache line and checked once, so that no pass checks it.
#![allow(unsafe_code)]

use std::arch::x86_64::{_mm_cvtss_f32, _mm_max_ss, _mm_set_ss, _mm_setzero_ps};

use super::profiles::blocks::{PERIODS, doubling_shifts};
use super::schedule::Direction;
use super::serial::out_of_order;
use super::time::{Task, Time, later};
use super::workload::{Group, Workload};
use crate::problems::network::Network;

/// Most tasks have at most this many predecessors, which are always read.
const INLINE: usize = 3;
/// Further predecessors are read this many at a time.
const CHUNK: usize = 8;

/// Each field is a word of its own, since one load is quicker than unpacking a shared one.
#[repr(C, align(64))]
pub(super) struct Node {
    /// See [`in_pairs`].
    pub demand: [u32; 2],
    pub duration: Time,
    /// As many one bits as the duration.
    pub periods: u32,
    /// See [`doubling_shifts`]. Each is below 64.
    shifts: [u32; 4],
    /// Lists of predecessors are padded with the task itself.
    first: [Task; INLINE],
    more: Box<[[u16; CHUNK]]>,
}

/// Two resources to a word, a byte each and twice over: spreading 32 bits costs only a load.
pub(super) fn in_pairs(units: Group) -> [u32; 2] {
    [0, 2].map(|first| (units[first] | units[first + 1] << 8) * 0x1_0001)
}

/// A byte four times over, for the same reason.
pub(super) fn fourfold(byte: u32) -> u32 {
    byte * 0x0101_0101
}

/// # Safety
/// `period` begins a block, and `blocks` has that block and the next.
#[inline(always)]
pub(super) unsafe fn two_blocks<'a, B>(blocks: *mut B, period: Time) -> &'a mut [B; 2] {
    const { assert!(size_of::<B>().is_multiple_of(PERIODS)) };
    // SAFETY: the caller's promise.
    unsafe { &mut *blocks.byte_add(period as usize * (size_of::<B>() / PERIODS)).cast() }
}

/// Loads a word by itself. A compiler would load it with its neighbours, and pay to part them.
#[inline(always)]
pub(super) fn alone(word: &u32) -> u32 {
    // SAFETY: a reference is valid for reads.
    unsafe { std::ptr::read_volatile(word) }
}

/// The tasks in one direction.
pub(super) struct Nodes {
    nodes: Vec<Node>,
}

impl Nodes {
    pub(super) fn new(network: &Network, workload: &Workload, direction: Direction) -> Self {
        assert!(workload.is_small());
        let predecessors = direction.predecessors(network);
        assert!(predecessors.iter().flatten().all(|&task| task < predecessors.len()));
        let node = |(task, before): (usize, &Vec<usize>)| {
            let at = |index: usize| *before.get(index).unwrap_or(&task);
            let chunk = |first: usize| std::array::from_fn(|lane| at(first + lane) as u16);
            let duration = workload.durations[task];
            Node {
                demand: in_pairs(workload.demand(task)[0]),
                duration,
                periods: (1 << duration) - 1,
                shifts: std::array::from_fn(|step| doubling_shifts(duration)[step]),
                first: std::array::from_fn(|index| at(index) as Task),
                more: (INLINE..before.len()).step_by(CHUNK).map(chunk).collect(),
            }
        };
        Self { nodes: predecessors.iter().enumerate().map(node).collect() }
    }

    pub(super) fn all(&self) -> &[Node] {
        &self.nodes
    }
}

impl Node {
    /// The periods that begin a run as long as the task.
    #[inline(always)]
    pub(super) fn runs(&self, mut periods: u64) -> u64 {
        for shift in &self.shifts {
            // SAFETY: the shifts are below 64.
            periods &= unsafe { periods.unchecked_shr(alone(shift)) };
        }
        periods
    }

    /// When precedence lets `task`, whose node this is, start: from `floor` to `horizon`.
    ///
    /// # Safety
    /// As for [`Node::ready`].
    #[inline(always)]
    pub(super) unsafe fn earliest(
        &self,
        task: usize,
        finish: &mut [Time],
        floor: Time,
        horizon: Time,
    ) -> Time {
        finish[task] = 0;
        // SAFETY: the caller's promise.
        let earliest = unsafe { self.ready(finish, floor) };
        if earliest > horizon {
            out_of_order(task);
        }
        earliest
    }

    /// The last finish among the predecessors, or `floor` if that is later. The caller first sets
    /// the task's own finish to 0, for the sake of the padding. A finish with the top bit set is
    /// passed over.
    ///
    /// # Safety
    /// `finish` has an entry for every task of this node's network.
    #[inline(always)]
    pub(super) unsafe fn ready(&self, finish: &[Time], floor: Time) -> Time {
        // SAFETY: `Nodes::new` saw that each predecessor is a task.
        let of = |task: usize| unsafe { *finish.get_unchecked(task) };
        let [a, b, c] = &self.first;
        let ready = later(later(floor, of(*a as usize)), later(of(*b as usize), of(*c as usize)));
        if self.more.is_empty() {
            return ready;
        }
        // SAFETY: every x86-64 has SSE.
        unsafe {
            // Times, read as floats, are finite and keep their order: each costs one instruction.
            let mut latest = [_mm_setzero_ps(); 4];
            for chunk in &self.more {
                for lane in 0..CHUNK {
                    let time = _mm_set_ss(f32::from_bits(of(chunk[lane].into())));
                    latest[lane % 4] = _mm_max_ss(latest[lane % 4], time);
                }
            }
            let [a, b, c, d] = latest;
            later(ready, _mm_cvtss_f32(_mm_max_ss(_mm_max_ss(a, b), _mm_max_ss(c, d))).to_bits())
        }
    }
}
