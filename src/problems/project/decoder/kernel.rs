//! Both schemes, compiled for the processor and the resource profile that suit an instance.

use super::choosing::Chooser;
use super::unscheduling::{LagPass, Stuck, Windows};
use crate::problems::decoding::{
    self, Arcs, Cpu, Direction, FromProfile, Pass, Profile, Schedule, Time, Vectors, choose_profile,
};
use crate::problems::project::prepared::Prepared;

trait Kernel: Send {
    fn serial(
        &mut self,
        arcs: &Arcs,
        chooser: &mut Chooser<'_>,
        pass: Pass,
        schedule: &mut Schedule,
    );
    fn under_lags(
        &mut self,
        windows: &mut Windows,
        instance: &Prepared,
        pass: LagPass<'_>,
        schedule: &mut Schedule,
    ) -> Result<(), Stuck>;
}

impl<C: Cpu, P: Profile> Kernel for (C, P) {
    fn serial(
        &mut self,
        arcs: &Arcs,
        chooser: &mut Chooser<'_>,
        pass: Pass,
        schedule: &mut Schedule,
    ) {
        let (cpu, profile) = (self.0, &mut self.1);
        cpu.widened(
            #[inline(always)]
            || decoding::serial(cpu, profile, arcs, chooser, pass, schedule),
        );
    }

    fn under_lags(
        &mut self,
        windows: &mut Windows,
        instance: &Prepared,
        pass: LagPass<'_>,
        schedule: &mut Schedule,
    ) -> Result<(), Stuck> {
        self.0.widened(
            #[inline(always)]
            || windows.run(&mut self.1, instance, pass, schedule),
        )
    }
}

impl FromProfile for Box<dyn Kernel> {
    fn from_profile(cpu: impl Cpu, profile: impl Profile) -> Self {
        Box::new((cpu, profile))
    }
}

/// The working memory that turns lists and modes of one instance into schedules.
pub(crate) struct Decoder {
    kernel: Box<dyn Kernel>,
    /// By direction.
    arcs: [Arcs; 2],
    windows: Windows,
}

impl Decoder {
    pub(crate) fn new(instance: &Prepared, vectors: Vectors) -> Self {
        let longest = (0..instance.tasks()).map(|task| instance.modes.longest_duration(task));
        let longest: Vec<Time> = longest.collect();
        Self {
            kernel: choose_profile(&instance.workload(), vectors),
            arcs: Direction::BOTH.map(|way| Arcs::new(&instance.least.network, &longest, way)),
            windows: Windows::new(instance.tasks()),
        }
    }

    /// For an instance without lags.
    pub(crate) fn serial(
        &mut self,
        chooser: &mut Chooser<'_>,
        pass: Pass,
        schedule: &mut Schedule,
    ) {
        self.kernel.serial(&self.arcs[schedule.direction as usize], chooser, pass, schedule);
    }

    /// Also says how often it looked for a start.
    pub(crate) fn under_lags(
        &mut self,
        instance: &Prepared,
        pass: LagPass<'_>,
        schedule: &mut Schedule,
    ) -> (usize, Result<(), Stuck>) {
        let outcome = self.kernel.under_lags(&mut self.windows, instance, pass, schedule);
        (self.windows.placements, outcome)
    }
}
