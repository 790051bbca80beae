//! Chooses the quickest code that is exact for an instance on this CPU.

use super::arcs::{Chunk, Chunks, later};
use super::blocks::{Blocks, Lanes};
use super::parallel::{Packer, Packing};
use super::portable::{Narrow, Wide};
use super::scalar::Table;
use super::serial::{self, Pass, Profile};
use super::skyline::Skyline;
use super::{Arcs, Rcpsp, Schedule, Time, Vectors, Workload};

/// Past these, a profile with a cell for each period is slower than a [`Skyline`], or too large.
const MOST_MEAN_DURATION: usize = 128;
const MOST_PERIODS_TIMES_GROUPS: usize = 1 << 20;

/// A set of instructions for which both schemes are compiled.
pub(super) trait Cpu: Copy + Send + 'static {
    /// The last finish of any task in the chunks.
    #[inline(always)]
    fn latest(self, finish: &[Time], tasks: Chunks<'_>) -> Time {
        let latest_of =
            |chunk: &Chunk| chunk.iter().fold(0, |last, &t| later(finish[t as usize], last));
        tasks.all().iter().map(latest_of).fold(0, later)
    }

    fn serial(self, profile: &mut impl Profile, arcs: &Arcs, pass: Pass, schedule: &mut Schedule) {
        serial::run(self, profile, arcs, pass, schedule);
    }

    fn parallel(self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule) {
        packer.run(self, arcs, how, schedule)
    }
}

/// The instructions that every CPU of the target has.
#[derive(Clone, Copy)]
pub(super) struct Baseline;

impl Cpu for Baseline {}

/// A [`Cpu`] and a [`Profile`] of any type.
pub(super) trait Kernel: Send {
    fn serial(&mut self, arcs: &Arcs, pass: Pass, schedule: &mut Schedule);
    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule);
}

impl<C: Cpu, P: Profile> Kernel for (C, P) {
    fn serial(&mut self, arcs: &Arcs, pass: Pass, schedule: &mut Schedule) {
        self.0.serial(&mut self.1, arcs, pass, schedule);
    }

    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule) {
        self.0.parallel(packer, arcs, how, schedule)
    }
}

#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn choose(instance: &Rcpsp, workload: &Workload, vectors: Vectors) -> Box<dyn Kernel> {
    let horizon = workload.horizon() as usize;
    if horizon > MOST_MEAN_DURATION * workload.tasks()
        || horizon.saturating_mul(workload.groups()) > MOST_PERIODS_TIMES_GROUPS
    {
        return Box::new((Baseline, Skyline::new(workload)));
    }
    let capacity = workload.largest_capacity();
    if !vectors.portable || i16::try_from(capacity).is_err() {
        return match workload.groups() {
            1 => Box::new((Baseline, Table::<true>::new(workload))),
            _ => Box::new((Baseline, Table::<false>::new(workload))),
        };
    }
    let fits_a_byte = i8::try_from(capacity).is_ok();
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = vectors.avx2 {
        use super::{avx2, avx512};
        return match (fits_a_byte, workload.is_small(), vectors.avx512) {
            (false, ..) => in_blocks(cpu, avx2::Words(cpu), workload),
            (_, false, _) => in_blocks(cpu, avx2::Bytes(cpu), workload),
            (.., Some(cpu)) => Box::new(avx512::Schemes::new(cpu, instance, workload)),
            (.., None) => Box::new(avx2::Schemes::new(cpu, instance, workload)),
        };
    }
    if fits_a_byte {
        in_blocks(Baseline, Narrow, workload)
    } else {
        in_blocks(Baseline, Wide, workload)
    }
}

fn in_blocks<L: Lanes>(cpu: impl Cpu, lanes: L, workload: &Workload) -> Box<dyn Kernel> {
    if workload.is_small() {
        Box::new((cpu, Blocks::<L, true>::new(lanes, workload)))
    } else {
        Box::new((cpu, Blocks::<L, false>::new(lanes, workload)))
    }
}
