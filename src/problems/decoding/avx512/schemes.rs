//! Both schemes for the usual kind of instance.

use super::cpu::Avx512;
use super::parallel::LanePacker;
use super::serial::Profile;
use crate::problems::decoding::arcs::Arcs;
use crate::problems::decoding::avx2::schemes as avx2;
use crate::problems::decoding::kernel::Kernel;
use crate::problems::decoding::parallel::{Packer, Packing};
use crate::problems::decoding::schedule::Schedule;
use crate::problems::decoding::serial::Pass;
use crate::problems::decoding::workload::Workload;
use crate::problems::network::Network;

/// For small workloads with capacities up to 127. Only an [`Avx512`] makes one.
pub(in crate::problems::decoding) struct Schemes {
    /// Holds the nodes, and packs what `packer` cannot.
    narrower: avx2::Schemes,
    profile: Profile,
    packer: Option<LanePacker>,
}

impl Schemes {
    pub(in crate::problems::decoding) fn new(
        cpu: Avx512,
        network: &Network,
        workload: &Workload,
    ) -> Self {
        Self {
            narrower: avx2::Schemes::new(cpu.0, network, workload),
            profile: Profile::new(workload),
            packer: LanePacker::new(network, workload),
        }
    }
}

impl Kernel for Schemes {
    fn serial(&mut self, _: &Arcs, pass: Pass, schedule: &mut Schedule) {
        // SAFETY: `new` took proof of the features.
        unsafe { self.profile.run(self.narrower.nodes(schedule.direction), pass, schedule) }
    }

    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule) {
        let Some(lanes) = &self.packer else {
            return self.narrower.parallel(packer, arcs, how, schedule);
        };
        // SAFETY: `new` took proof of the features.
        unsafe { lanes.run(self.narrower.nodes(schedule.direction), how, schedule) }
    }
}
