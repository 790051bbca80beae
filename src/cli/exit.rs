//! How a command ends, and what it prints.

use std::fmt::Display;
use std::io::{self, Write};

use crate::experiment::ExperimentError;
use crate::input::InputError;
use crate::store::StoreError;

/// Any end but success, with what to tell the user.
#[derive(Debug)]
pub(super) enum Exit {
    Failed(String),
    BadInput(String),
    Interrupted(String),
}

impl Exit {
    pub(super) fn report(self) -> u8 {
        match &self {
            Self::Failed(message) | Self::BadInput(message) => tracing::error!("{message}"),
            Self::Interrupted(message) => tracing::warn!("{message}"),
        }
        match self {
            Self::Failed(_) => 1,
            Self::BadInput(_) => 2,
            Self::Interrupted(_) => 130,
        }
    }
}

impl From<InputError> for Exit {
    fn from(error: InputError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<ExperimentError> for Exit {
    fn from(error: ExperimentError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<StoreError> for Exit {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Refused { .. } => Self::BadInput(error.to_string()),
            StoreError::Unavailable { .. } | StoreError::Failed { .. } => {
                Self::Failed(error.to_string())
            }
        }
    }
}

impl From<io::Error> for Exit {
    fn from(error: io::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

/// Prints a result, ending in one newline. A reader that has gone, like `head`, is no error.
pub(super) fn print(text: impl Display) -> Result<(), Exit> {
    match writeln!(io::stdout(), "{}", text.to_string().trim_end()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
