//! A folder of `skerry tune`. Its races ran each configuration on other instances, and chose the
//! winner for doing well there, so only the test is a fair comparison.

use std::collections::BTreeSet;

use super::Results;
use crate::experiment::Configuration;
use crate::store::Tuning;

const WINNER: &str = "tuned";
const DEFAULTS: &str = "defaults";

pub(super) fn name_sides(tuning: &Tuning, configuration: &mut Configuration) {
    let sides = [(&tuning.defaults, DEFAULTS), (&tuning.winner, WINNER)];
    let own = sides.into_iter().find(|side| tuning.is_final && *side.0 == configuration.parameters);
    configuration.label = own.map(|(_, label)| label.to_owned());
}

impl Results {
    /// Unless it is merged with other folders.
    pub(in crate::report) fn tuning(&self) -> Option<&Tuning> {
        match &self.folders[..] {
            [only] => only.tuning.as_ref(),
            _ => None,
        }
    }

    /// Leaves a tuning's methods only their runs of the test or, if there was none, the winner its own.
    pub(in crate::report) fn narrow_to_test(&mut self) {
        let Some(tuning) = self.tuning().cloned() else { return };
        let test = BTreeSet::from_iter(&tuning.test_instances);
        let winner = if tuning.winner == tuning.defaults { DEFAULTS } else { WINNER };
        for method in &mut self.methods {
            let is_winner = method.configuration.label.as_deref() == Some(winner);
            method.series.retain(|&series| match test.is_empty() {
                true => is_winner,
                false => {
                    tuning.is_final && test.contains(&self.cases[self.series[series].case].name)
                }
            });
        }
    }
}
