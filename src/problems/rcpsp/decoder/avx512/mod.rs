//! The AVX-512 kernel: both schemes for the usual kind of instance, and a sort.
#![allow(unsafe_code)]

/// Compiles functions for the instructions that an [`Avx512`] proves.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,bmi1,bmi2,popcnt")]
        $function
    )*};
}

mod lists;
mod parallel;
mod serial;
mod sort;

use std::arch::x86_64::__m512i;

use super::avx2::{self, Avx2};
use super::kernel::Kernel;
use super::parallel::{Packer, Packing};
use super::table::table;
use super::{Arcs, Pass, Rcpsp, Schedule, Workload};
use parallel::LanePacker;
use serial::Profile;
pub(super) use sort::NetworkSorter;

/// Proof that this CPU has all that `with_avx512` enables: only [`Avx512::detect`] makes one.
#[derive(Clone, Copy)]
pub(super) struct Avx512(Avx2);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi");
        Avx2::detect().filter(|_| present).map(Self)
    }
}

const fn bytes(lanes: [u8; 64]) -> __m512i {
    // SAFETY: any 64 bytes are a vector.
    unsafe { std::mem::transmute(lanes) }
}

const fn words(lanes: [u32; 16]) -> __m512i {
    // SAFETY: any 64 bytes are a vector.
    unsafe { std::mem::transmute(lanes) }
}

/// For small workloads with capacities up to 127. Only an [`Avx512`] makes one.
pub(super) struct Schemes {
    /// Holds the networks, and packs what `packer` cannot.
    narrower: avx2::Schemes,
    profile: Profile,
    packer: Option<LanePacker>,
}

impl Schemes {
    pub(super) fn new(cpu: Avx512, instance: &Rcpsp, workload: &Workload) -> Self {
        Self {
            narrower: avx2::Schemes::new(cpu.0, instance, workload),
            profile: Profile::new(workload),
            packer: LanePacker::new(instance, workload),
        }
    }
}

impl Kernel for Schemes {
    fn serial(&mut self, _: &Arcs, pass: Pass, schedule: &mut Schedule) {
        // SAFETY: `new` took proof of the features.
        unsafe { self.profile.run(self.narrower.network(schedule.direction), pass, schedule) }
    }

    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule) {
        let Some(lanes) = &self.packer else {
            return self.narrower.parallel(packer, arcs, how, schedule);
        };
        // SAFETY: `new` took proof of the features.
        unsafe { lanes.run(self.narrower.network(schedule.direction), how, schedule) }
    }
}
