//! All configurations that have raced, and their results. A block is one instance with one repeat.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::effects::Observation;
use crate::evolve::Parameters;

pub(super) struct Candidate {
    /// Of the parameters that are tuned. The defaults have none.
    pub values: Parameters,
    pub point: Vec<f64>,
    /// The race that it entered, from 0.
    pub race: usize,
    /// By block. Less is better, and `None` is a run that failed or found nothing.
    pub costs: BTreeMap<usize, Option<f64>>,
}

#[derive(Default)]
pub(super) struct Field {
    pub candidates: Vec<Candidate>,
    /// By block, the least and the greatest cost.
    extremes: BTreeMap<usize, [f64; 2]>,
}

impl Field {
    pub(super) fn record(&mut self, candidate: usize, block: usize, cost: Option<f64>) {
        self.candidates[candidate].costs.insert(block, cost);
        if let Some(cost) = cost {
            let [least, most] = self.extremes.entry(block).or_insert([cost; 2]);
            (*least, *most) = (least.min(cost), most.max(cost));
        }
    }

    pub(super) fn has_run(&self, candidate: usize, block: usize) -> bool {
        self.candidates[candidate].costs.contains_key(&block)
    }

    pub(super) fn has_any_result(&self) -> bool {
        !self.extremes.is_empty()
    }

    /// As in reports: the share by which a run falls short of the block's best. One without a
    /// result falls short by all of it, or as the worst does if that is more.
    fn gap(&self, candidate: usize, block: usize) -> f64 {
        let Some(&[least, most]) = self.extremes.get(&block) else { return 0.0 };
        let gap = |cost: f64| (cost - least) / if least == 0.0 { 1.0 } else { least.abs() };
        self.candidates[candidate].costs[&block].map_or(gap(most).max(1.0), gap)
    }

    /// Best first by mean gap, and the earlier first among equals.
    pub(super) fn rank(&self, candidates: &mut Vec<usize>, blocks: &[usize]) {
        let total = |&own: &usize| (blocks.iter().map(|&b| self.gap(own, b)).sum::<f64>(), own);
        let mut totals: Vec<_> = candidates.iter().map(total).collect();
        totals.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        *candidates = totals.into_iter().map(|(_, candidate)| candidate).collect();
    }

    /// By a one-sided paired t-test on at least two blocks.
    pub(super) fn is_worse(
        &self,
        candidate: usize,
        leader: usize,
        blocks: &[usize],
        level: f64,
    ) -> bool {
        let lags = || blocks.iter().map(|&b| self.gap(candidate, b) - self.gap(leader, b));
        let count = blocks.len() as f64;
        let mean = lags().sum::<f64>() / count;
        let variance = lags().map(|lag| (lag - mean) * (lag - mean)).sum::<f64>() / (count - 1.0);
        let law = StudentsT::new(0.0, 1.0, count - 1.0);
        mean > 0.0
            && (variance == 0.0
                || law.is_ok_and(|law| law.sf(mean / (variance / count).sqrt()) < level))
    }

    /// A candidate's mean gap less that of `others`, on its own blocks, which they must all have run.
    pub(super) fn lag_behind(&self, candidate: usize, others: &[usize]) -> Option<f64> {
        let blocks = self.candidates[candidate].costs.keys();
        let lag = |&block: &usize| {
            let theirs: f64 = others.iter().map(|&other| self.gap(other, block)).sum();
            self.gap(candidate, block) - theirs / others.len() as f64
        };
        (blocks.len() > 0).then(|| blocks.clone().map(lag).sum::<f64>() / blocks.len() as f64)
    }

    /// Each candidate with its rank by its lag behind the survivors, so that no disaster dominates.
    pub(super) fn observations(&self, survivors: &[usize]) -> Vec<Observation<'_>> {
        let lag = |own: usize| Some((self.lag_behind(own, survivors)?, own));
        let mut lags: Vec<_> = (0..self.candidates.len()).filter_map(lag).collect();
        lags.sort_by(|a, b| a.0.total_cmp(&b.0));
        let observation = |&(lag, own): &(f64, usize)| Observation {
            point: &self.candidates[own].point,
            outcome: lags.partition_point(|other| other.0 < lag) as f64,
        };
        lags.iter().map(observation).collect()
    }
}
