//! The counted decoder, as Python calls it.

use std::any::Any;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use skerry::{Direction, Evaluator};

use crate::batch::{AnyBatcher, Batcher, Evaluated, Refusal};
use crate::encoding::{Encoding, Passes};
use crate::instance::Instance;

pyo3::create_exception!(
    skerry,
    Stop,
    PyBaseException,
    "Ends an island's search. The decoder raises it when the budget is spent, and so may you."
);

/// Ctrl-C is looked for after so many numbers of input: a few milliseconds of work.
const NUMBERS_PER_LOOK: usize = 1 << 15;

type Array<'py> = Bound<'py, PyByteArray>;

#[pyclass(frozen, module = "skerry._native")]
pub(crate) struct Decoder(Mutex<State>);

struct State {
    batcher: Box<dyn AnyBatcher>,
    /// Remembered, since a search may catch the exception.
    stopped: Option<skerry::Stop>,
}

impl State {
    fn error(&mut self, refusal: Refusal, row: Option<usize>) -> PyErr {
        match (refusal, row) {
            (Refusal::Stop(stop), _) => {
                self.stopped = Some(stop);
                Stop::new_err("the budget is spent")
            }
            (Refusal::Invalid(why), None) => PyValueError::new_err(why),
            (Refusal::Invalid(why), Some(row)) => {
                PyValueError::new_err(format!("genotype {row} of the batch: {why}"))
            }
        }
    }
}

fn numbers(bytes: &[u8]) -> impl Iterator<Item = i64> {
    bytes.as_chunks().0.iter().map(|number| i64::from_ne_bytes(*number))
}

impl Decoder {
    /// No Python runs while this is held, so no other thread can be waiting for it.
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has `work` spend from an island's budget, and says if that ran out.
    pub(crate) fn with<F: Encoding, T>(
        &self,
        evaluator: &mut Evaluator<F>,
        work: impl FnOnce() -> T,
    ) -> (T, Option<skerry::Stop>) {
        let mut swap = || {
            let mut state = self.state();
            let batcher: &mut dyn Any = &mut *state.batcher;
            let batcher: &mut Batcher<F> = batcher.downcast_mut().expect("it is the island's own");
            std::mem::swap(&mut batcher.evaluator, evaluator);
            state.stopped
        };
        swap();
        (work(), swap())
    }
}

#[pymethods]
impl Decoder {
    #[new]
    pub(crate) fn new(instance: &Instance) -> PyResult<Self> {
        Ok(Self(Mutex::new(State { batcher: instance.batcher()?, stopped: None })))
    }

    fn shape(&self) -> Vec<usize> {
        self.state().batcher.shape().to_vec()
    }

    fn is_real(&self) -> bool {
        self.state().batcher.is_real()
    }

    fn spent(&self) -> u64 {
        self.state().batcher.spent()
    }

    fn sample<'py>(&self, py: Python<'py>, count: usize, seed: u64) -> Array<'py> {
        let rows = self.state().batcher.sample(count, seed);
        PyByteArray::new(py, rows.as_flattened())
    }

    /// The genomes, scores and starts of whole rows.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        rows: &[u8],
        backward: bool,
        parallel: bool,
        justify: bool,
    ) -> PyResult<(Array<'py>, Array<'py>, Array<'py>)> {
        let direction = if backward { Direction::Backward } else { Direction::Forward };
        let (passes, mut state) = (Passes { direction, parallel, justify }, self.state());
        if let Some(objection) = state.batcher.objection(passes) {
            return Err(PyValueError::new_err(objection));
        }
        let width: usize = state.batcher.shape().iter().product();
        let (count, mut row, mut out) = (rows.len() / 8 / width, Vec::new(), Evaluated::default());
        out.genomes.reserve(count * width);
        out.starts.reserve(count * width);
        for (index, bytes) in rows.chunks_exact(8 * width).enumerate() {
            if (index + 1) * width % NUMBERS_PER_LOOK < width {
                drop(state);
                py.check_signals()?;
                state = self.state();
            }
            row.clear();
            row.extend(numbers(bytes));
            let outcome = state.batcher.evaluate(&row, passes, &mut out);
            outcome.map_err(|refusal| state.error(refusal, (count > 1).then_some(index)))?;
        }
        drop(state);
        let array = |numbers: Vec<[u8; 8]>| PyByteArray::new(py, numbers.as_flattened());
        Ok((array(out.genomes), array(out.scores), array(out.starts)))
    }

    fn solution(&self, row: &[u8]) -> PyResult<String> {
        let mut state = self.state();
        let solution = state.batcher.solution(&Vec::from_iter(numbers(row)));
        solution.map(|value| value.to_string()).map_err(|refusal| state.error(refusal, None))
    }
}
