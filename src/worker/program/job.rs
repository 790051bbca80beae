//! What one run of a program is given.

use std::sync::Arc;
use std::time::Duration;

use crate::evolve::IslandSpec;
use crate::experiment::{Code, Program};
use crate::problems::Instance;
use crate::rpc::proto;

pub(in crate::worker) struct Job<'a> {
    pub assign: &'a proto::Assign,
    pub spec: &'a IslandSpec,
    /// Under its model parameters.
    pub instance: &'a Arc<dyn Instance>,
    pub code: &'a Code,
    pub program: &'a Program,
}

impl Job<'_> {
    pub(super) fn time_limit(&self) -> Duration {
        self.program.time_limit(self.spec.budget)
    }
}
