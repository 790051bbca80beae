//! What the PSPLIB and Patterson formats share: activities numbered from 1 that list their
//! successors, between a dummy source and a dummy sink.

use std::fmt::Display;

use crate::problems::Network;
use crate::problems::rcpsp::Rcpsp;
use crate::problems::rcpsp::model::numbered;

/// The instance with a dummy source and sink, which other programs expect in these formats.
pub(super) fn with_dummies(instance: &Rcpsp) -> Option<Rcpsp> {
    let count = instance.activities();
    let sources: Vec<usize> = (0..count).filter(|&a| instance.predecessors(a).is_empty()).collect();
    let sinks: Vec<usize> = (0..count).filter(|&a| instance.successors(a).is_empty()).collect();
    let is_dummy = |ends: &[usize], end| ends == [end] && instance.duration(end) == 0;
    if count > 1 && is_dummy(&sources, 0) && is_dummy(&sinks, count - 1) {
        return Some(instance.clone());
    }
    let shifted = |list: &[usize]| match list {
        [] => vec![0],
        _ => list.iter().map(|activity| activity + 1).collect(),
    };
    let mut predecessors = vec![Vec::new()];
    predecessors.extend(instance.network.predecessors.iter().map(|list| shifted(list)));
    predecessors.push(shifted(&sinks));
    let idle = [vec![0; instance.capacities.len()]];
    Some(Rcpsp {
        network: Network::new(numbered("", count + 2), predecessors).ok()?,
        durations: [&[0], &instance.durations[..], &[0]].concat(),
        demands: [&idle, &instance.demands[..], &idle].concat(),
        ..instance.clone()
    })
}

/// Values set right in columns `width` wide, with a space before each however long it is.
pub(super) fn columns(values: impl IntoIterator<Item = impl Display>, width: usize) -> String {
    values.into_iter().map(|value| format!(" {value:>0$}", width - 1)).collect()
}

pub(super) fn successor_columns(instance: &Rcpsp, activity: usize) -> String {
    columns(instance.successors(activity).iter().map(|successor| successor + 1), 4)
}
