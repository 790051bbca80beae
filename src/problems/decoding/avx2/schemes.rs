//! Both schemes for the usual kind of instance.

use super::cpu::Avx2;
use super::parallel::LanePacker;
use super::serial;
use crate::problems::decoding::arcs::Arcs;
use crate::problems::decoding::kernel::Kernel;
use crate::problems::decoding::nodes::Nodes;
use crate::problems::decoding::parallel::{Packer, Packing};
use crate::problems::decoding::schedule::{Direction, Schedule};
use crate::problems::decoding::serial::Pass;
use crate::problems::decoding::workload::Workload;
use crate::problems::network::Network;

/// For small workloads with capacities up to 127.
pub(in crate::problems::decoding) struct Schemes {
    cpu: Avx2,
    /// By direction.
    nodes: [Nodes; 2],
    profile: serial::Profile,
    packer: Option<LanePacker>,
}

impl Schemes {
    pub(in crate::problems::decoding) fn new(
        cpu: Avx2,
        network: &Network,
        workload: &Workload,
    ) -> Self {
        Self {
            cpu,
            nodes: Direction::BOTH.map(|way| Nodes::new(network, workload, way)),
            profile: serial::Profile::new(workload),
            packer: LanePacker::new(network, workload),
        }
    }

    pub(in crate::problems::decoding) fn nodes(&self, direction: Direction) -> &Nodes {
        &self.nodes[direction as usize]
    }
}

impl Kernel for Schemes {
    fn serial(&mut self, _: &Arcs, pass: Pass, schedule: &mut Schedule) {
        let nodes = &self.nodes[schedule.direction as usize];
        // SAFETY: `self.cpu` proves the features.
        unsafe { self.profile.run(nodes, pass, schedule) }
    }

    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule) {
        let nodes = self.nodes(schedule.direction);
        match &self.packer {
            // SAFETY: `self.cpu` proves the features.
            Some(lanes) => unsafe { lanes.run(nodes, how, schedule) },
            None => packer.run(self.cpu, arcs, how, schedule),
        }
    }
}
