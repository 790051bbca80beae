//! What all the slots of a process share.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::instances::Instances;
use crate::problems::Registry;

pub(super) struct Shared {
    pub registry: Arc<Registry>,
    pub instances: Instances,
    pub evaluations: AtomicU64,
}
