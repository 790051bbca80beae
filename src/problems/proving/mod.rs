//! The `exact` of `rcpsp` and `project`: `auto`'s schedule first, then Pumpkin, a solver that learns
//! clauses, to close the gap or to raise the bound.

mod activity;
mod attempt;
mod branching;
mod encoding;
mod prover;
mod quantity;
mod search;
mod statement;
mod timetable;

pub(super) use search::{Exact, Provable};
pub(super) use statement::{Answer, Needs, Statement};
