//! The grid of an experiment: from its file, the environment and flags to runs.

mod choice;
mod cluster;
mod code;
mod command;
mod conditions;
mod configuration;
mod definition;
mod grid;
mod interpreter;
mod layers;
mod options;
mod program;
mod script;
mod settings;
mod starts;
mod suite;
mod sweep;
mod values;

pub(crate) use cluster::{Advertised, Launcher, TimeLimit};
pub(crate) use code::{Code, CodeFile};
pub(crate) use command::fill;
pub(crate) use conditions::Conditions;
pub(crate) use configuration::{Configuration, labels};
pub(crate) use grid::{Cell, Grid, GridInstance};
pub use interpreter::Interpreter;
pub(crate) use interpreter::{EMBEDDING, Host};
pub(crate) use layers::Experiment;
pub(crate) use options::Options;
pub(crate) use program::Program;
pub(crate) use settings::{ISLAND_PARAMETERS, MOST_ISLANDS, Settings};
pub(crate) use starts::Candidates;
pub(crate) use suite::published_values;
pub(crate) use sweep::accept_each;
pub(crate) use values::{Assignment, Span};

use crate::input::InputError;

/// Why an experiment cannot start.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ExperimentError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}")]
    Usage(String),
}
