//! Chooses the quickest code that is exact for a workload on this CPU.

use super::cpu::{Baseline, Cpu};
use super::kernel::Kernel;
use super::profiles::blocks::{Blocks, Lanes};
use super::profiles::portable::{Narrow, Wide};
use super::profiles::profile::Profile;
use super::profiles::scalar::Table;
use super::profiles::skyline::Skyline;
use super::vectors::Vectors;
use super::workload::Workload;
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::problems::network::Network;

/// Past these, a profile with a cell for each period is slower than a [`Skyline`], or too large.
const MOST_MEAN_DURATION: usize = 128;
const MOST_PERIODS_TIMES_GROUPS: usize = 1 << 20;

/// What is made from a processor and a profile whose types are known only at run time.
pub(crate) trait FromProfile {
    fn from_profile(cpu: impl Cpu, profile: impl Profile) -> Self;
}

impl FromProfile for Box<dyn Kernel> {
    fn from_profile(cpu: impl Cpu, profile: impl Profile) -> Self {
        Box::new((cpu, profile))
    }
}

/// For code in which a call for each placement costs nothing that matters.
impl FromProfile for Box<dyn Profile> {
    fn from_profile(_: impl Cpu, profile: impl Profile) -> Self {
        Box::new(profile)
    }
}

fn suits_cells(workload: &Workload) -> bool {
    let horizon = workload.horizon() as usize;
    horizon <= MOST_MEAN_DURATION * workload.tasks()
        && horizon.saturating_mul(workload.groups()) <= MOST_PERIODS_TIMES_GROUPS
}

/// The usual kind of instance has kernels of its own, and any other gets the best profile.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn choose_kernel(
    network: &Network,
    workload: &Workload,
    vectors: Vectors,
) -> Box<dyn Kernel> {
    #[cfg(target_arch = "x86_64")]
    if suits_cells(workload)
        && workload.is_small()
        && i8::try_from(workload.largest_capacity()).is_ok()
    {
        if let Some(cpu) = vectors.avx512 {
            return Box::new(avx512::schemes::Schemes::new(cpu, network, workload));
        }
        if let Some(cpu) = vectors.avx2 {
            return Box::new(avx2::schemes::Schemes::new(cpu, network, workload));
        }
    }
    choose_profile(workload, vectors)
}

pub(crate) fn choose_profile<T: FromProfile>(workload: &Workload, vectors: Vectors) -> T {
    if !suits_cells(workload) {
        return T::from_profile(Baseline, Skyline::new(workload));
    }
    let capacity = workload.largest_capacity();
    if !vectors.portable || i16::try_from(capacity).is_err() {
        return match workload.groups() {
            1 => T::from_profile(Baseline, Table::<true>::new(workload)),
            _ => T::from_profile(Baseline, Table::<false>::new(workload)),
        };
    }
    let fits_a_byte = i8::try_from(capacity).is_ok();
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = vectors.avx2 {
        return match fits_a_byte {
            true => in_blocks(cpu, avx2::lanes::Bytes(cpu), workload),
            false => in_blocks(cpu, avx2::lanes::Words(cpu), workload),
        };
    }
    match fits_a_byte {
        true => in_blocks(Baseline, Narrow, workload),
        false => in_blocks(Baseline, Wide, workload),
    }
}

fn in_blocks<T: FromProfile, L: Lanes>(cpu: impl Cpu, lanes: L, workload: &Workload) -> T {
    match workload.is_small() {
        true => T::from_profile(cpu, Blocks::<L, true>::new(lanes, workload)),
        false => T::from_profile(cpu, Blocks::<L, false>::new(lanes, workload)),
    }
}
