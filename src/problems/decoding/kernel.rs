//! Both schemes, compiled for one processor and one resource profile.

use super::arcs::Arcs;
use super::cpu::Cpu;
use super::parallel::{Packer, Packing};
use super::profiles::profile::Profile;
use super::schedule::Schedule;
use super::serial::{self, Pass};

/// A [`Cpu`] and a [`Profile`] of any type.
pub(super) trait Kernel: Send {
    fn serial(&mut self, arcs: &Arcs, pass: Pass, schedule: &mut Schedule);
    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule);
}

impl<C: Cpu, P: Profile> Kernel for (C, P) {
    fn serial(&mut self, arcs: &Arcs, pass: Pass, schedule: &mut Schedule) {
        let (cpu, profile) = (self.0, &mut self.1);
        cpu.widened(
            #[inline(always)]
            || serial::run(cpu, profile, arcs, &mut { arcs }, pass, schedule),
        );
    }

    fn parallel(&self, packer: &mut Packer, arcs: &Arcs, how: Packing, schedule: &mut Schedule) {
        packer.run(self.0, arcs, how, schedule);
    }
}
