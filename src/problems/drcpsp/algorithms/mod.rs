//! The searches for `drcpsp`.

mod addr;
mod auto;
mod classes;
#[cfg(test)]
mod crossover_trial;
mod ea3;
mod ea_priority;
mod variation;

pub(super) use addr::Addr;
pub(super) use auto::Auto;
pub(super) type Ea3 = classes::ClassEa<ea3::Direct>;
pub(super) type EaPriority = classes::ClassEa<ea_priority::Priorities>;
