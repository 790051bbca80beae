//! `skerry._native`: what the Python package needs of the library. Arrays cross as bytes.

#![deny(unsafe_code)]

mod batch;
mod decoder;
mod encoding;
mod instance;
mod island;
mod precedence;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use skerry::python::Interpreter;
use skerry::{Drcpsp, Project, Rcpsp, Registry, Score, Sequencing, Staffing, TimeCost};

use crate::island::Island;

/// Runs the command line, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, executable: PathBuf, library: PathBuf, arguments: Vec<OsString>) -> u8 {
    py.detach(|| skerry::python::main(Interpreter { executable, library }, arguments))
}

/// Greets the worker that started this process, and works for it with islands from `factory`.
#[pyfunction]
fn serve(
    py: Python<'_>,
    scratch: Option<PathBuf>,
    greet: Py<PyAny>,
    factory: Py<PyAny>,
) -> PyResult<()> {
    island::FACTORY.get_or_init(|| factory);
    let mut registry = Registry::default();
    registry
        .add::<Rcpsp, Island>()
        .add::<Project, Island>()
        .add::<Sequencing, Island>()
        .add::<TimeCost, Island>()
        .add::<Staffing, Island>()
        .add::<Drcpsp, Island>();
    let greet = || Python::attach(|py| greet.call0(py)?.extract(py)).unwrap_or_default();
    Ok(py.detach(|| skerry::python::serve(registry, scratch, greet))?)
}

/// The indices of members, best first. `scores` has two values and a violation for each.
#[pyfunction]
fn best_first(scores: &[u8], objectives: usize, genomes: &[u8]) -> Vec<usize> {
    let numbers = Vec::from_iter(scores.as_chunks().0.iter().map(|n| f64::from_ne_bytes(*n)));
    let score = |&[a, b, violation]: &[f64; 3]| Score { values: [a, b], violation };
    let scores = Vec::from_iter(numbers.as_chunks().0.iter().map(score));
    let width = genomes.len() / scores.len().max(1);
    // Lists that differ mostly do so in their middle, where the comparison therefore begins.
    let halves = |member: usize| genomes[member * width..][..width].split_at(width / 2);
    skerry::best_first(&scores, objectives, |a, b| {
        let (a, b) = (halves(a), halves(b));
        width > 0 && a.1 == b.1 && a.0 == b.0
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::decoder::{Decoder, Stop};
    #[pymodule_export]
    use super::instance::Instance;
    #[pymodule_export]
    use super::{best_first, main, serve};

    #[pymodule_export]
    const VERSION: &str = skerry::python::VERSION;
}
