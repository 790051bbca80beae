//! The four kinds of link between two tasks.

use serde::{Deserialize, Serialize};

/// Which end of an earlier task holds back which end of a later one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum LinkKind {
    #[default]
    #[serde(rename = "FS", alias = "fs")]
    FinishStart,
    #[serde(rename = "FF", alias = "ff")]
    FinishFinish,
    #[serde(rename = "SS", alias = "ss")]
    StartStart,
    #[serde(rename = "SF", alias = "sf")]
    StartFinish,
}

impl LinkKind {
    pub fn leaves_finish(self) -> bool {
        matches!(self, Self::FinishStart | Self::FinishFinish)
    }

    pub fn enters_finish(self) -> bool {
        matches!(self, Self::FinishFinish | Self::StartFinish)
    }
}
