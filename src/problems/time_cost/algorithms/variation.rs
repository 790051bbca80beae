//! The operators that NSGA-II uses: on resources and on the order of tasks.

use rand::RngExt;
use serde_json::Value;

use crate::evolve::{Random, Variation, for_each_hit};
use crate::problems::orders::cross_orders;
use crate::problems::time_cost::{Plan, TimeCost, checker};

impl TimeCost {
    pub(super) fn random_resource(&self, random: &mut Random) -> u16 {
        random.random_range(0..self.resources.len() as u16)
    }

    pub(super) fn random_assignment(&self, random: &mut Random) -> Vec<u16> {
        self.tasks.iter().map(|_| self.random_resource(random)).collect()
    }
}

impl Variation for TimeCost {
    type Genome = Plan;

    fn random_genome(&self, random: &mut Random) -> Plan {
        let resource = self.random_assignment(random);
        Plan { resource, order: self.network.random_order(random) }
    }

    fn genome_of(&self, solution: &Value) -> Option<Plan> {
        let jobs = checker::jobs(self, solution).ok()?;
        let resource = jobs.iter().map(|job| job.resource as u16).collect();
        Some(Plan { resource, order: self.network.order_by(|task| jobs[task].start.to_bits()) })
    }

    /// Uniform on resources, one-point on the order.
    fn cross(&self, [a, b]: &mut [Plan; 2], random: &mut Random) {
        for (ours, theirs) in a.resource.iter_mut().zip(&mut b.resource) {
            if random.random() {
                std::mem::swap(ours, theirs);
            }
        }
        cross_orders([&mut a.order, &mut b.order], random);
    }

    /// Redraws resources, and moves as many tasks in the order.
    fn mutate(&self, plan: &mut Plan, genes: f64, random: &mut Random) {
        let (count, rate) = (self.tasks.len(), genes / self.tasks.len() as f64);
        for_each_hit(count, rate, random, |task, random| {
            plan.resource[task] = self.random_resource(random);
        });
        self.network.shift_some(&mut plan.order, genes, random);
    }
}
