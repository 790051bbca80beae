//! A Python object as the state of an island. `skerry._island.Island` is its other half.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rand::RngExt;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use skerry::python::{ALGORITHM, AnyInstance, fail};
use skerry::{Context, Member, Score, Search, Setup, Stop};

use crate::decoder::{self, Decoder};
use crate::encoding::Encoding;
use crate::instance::Instance;

/// Makes the other half.
pub(crate) static FACTORY: OnceLock<Py<PyAny>> = OnceLock::new();

/// A member as it crosses: its pickle, two values and a violation.
type Row = (Py<PyBytes>, f64, f64, f64);

pub(crate) struct Island {
    saved: Saved,
    /// Made in the first step, also after a checkpoint: only steps are given the evaluator.
    live: Option<Live>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Saved {
    parameters: BTreeMap<String, String>,
    /// Its index, and the number of islands.
    place: (u32, u32),
    /// The rows of `--start-from`, until the first step.
    given: Vec<u8>,
    pickle: Option<Vec<u8>>,
    /// A copy of the population, while migration works on it. The next step takes it back.
    lent: Option<Vec<Member<Vec<u8>>>>,
}

struct Live {
    island: Py<PyAny>,
    decoder: Py<Decoder>,
}

/// Any exception fails the run, with its traceback.
fn in_python<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    let described = |py: Python<'_>, error: PyErr| {
        let value = error.clone_ref(py).into_value(py);
        let explain = py.import("skerry._loading")?.getattr("explain")?;
        explain.call1((value,))?.extract::<String>()
    };
    let outcome = Python::attach(|py| {
        work(py).map_err(|error| described(py, error.clone_ref(py)).unwrap_or(error.to_string()))
    });
    outcome.unwrap_or_else(|traceback| fail(traceback))
}

impl Live {
    fn new<F: Encoding>(
        py: Python<'_>,
        saved: &mut Saved,
        context: &mut Context<'_, F>,
    ) -> PyResult<Self> {
        let instance = Instance(AnyInstance::of(context.problem.clone()));
        let decoder = Py::new(py, Decoder::new(&instance)?)?;
        let factory = FACTORY.get().expect("`serve` sets it");
        let island = factory.call1(py, (instance, &decoder, &saved.parameters))?;
        match saved.pickle.take() {
            Some(pickle) => island.call_method1(py, "thaw", (PyBytes::new(py, &pickle),))?,
            None => {
                let given = PyBytes::new(py, &std::mem::take(&mut saved.given));
                let seed = context.random.random::<u128>();
                island.call_method1(py, "found", (seed, saved.place, given))?
            }
        };
        Ok(Self { island, decoder })
    }

    fn members(&self) -> Vec<Member<Vec<u8>>> {
        in_python(|py| {
            let rows: Vec<Row> = self.island.call_method0(py, "members")?.extract(py)?;
            let member = |(genome, first, second, violation): Row| Member {
                genome: genome.as_bytes(py).to_vec(),
                score: Score { values: [first, second], violation },
            };
            Ok(rows.into_iter().map(member).collect())
        })
    }

    fn receive(&self, py: Python<'_>, members: Vec<Member<Vec<u8>>>) -> PyResult<()> {
        let row = |Member { genome, score }: Member<Vec<u8>>| -> Row {
            (PyBytes::new(py, &genome).unbind(), score.values[0], score.values[1], score.violation)
        };
        let rows = Vec::from_iter(members.into_iter().map(row));
        self.island.call_method1(py, "receive", (rows,)).map(drop)
    }
}

impl<F: Encoding> Search<F> for Island {
    const NAME: &'static str = ALGORITHM;
    const SUMMARY: &'static str = "the search that a Python file defines";

    type Genome = Vec<u8>;

    fn start(setup: &Setup<'_, F>) -> Result<Self, String> {
        let parameters = serde_json::to_value(setup.parameters).and_then(serde_json::from_value);
        let parameters = parameters.map_err(|error| error.to_string())?;
        let place = (setup.island, setup.islands);
        Ok(Self {
            saved: Saved { parameters, place, given: Vec::new(), pickle: None, lent: None },
            live: None,
        })
    }

    fn step(&mut self, context: &mut Context<'_, F>) -> Result<(), Stop> {
        in_python(|py| {
            let live = match &mut self.live {
                Some(live) => live,
                none => none.insert(Live::new(py, &mut self.saved, context)?),
            };
            if let Some(members) = self.saved.lent.take() {
                live.receive(py, members)?;
            }
            let progress = context.progress();
            let step = || live.island.call_method1(py, "step", (progress,));
            match live.decoder.get().with(context.evaluator, step) {
                (Err(error), _) if !error.is_instance_of::<decoder::Stop>(py) => Err(error),
                (_, Some(stop)) => Ok(Err(stop)),
                (Err(_), None) => Ok(Err(Stop::Converged)),
                (Ok(_), None) => Ok(Ok(())),
            }
        })
    }

    fn start_from(&mut self, solution: &Value, context: &mut Context<'_, F>) -> Result<(), Stop> {
        if let Some(genome) = context.problem.genome_of(solution) {
            self.saved.given.extend(context.problem.row(&genome).flat_map(i64::to_ne_bytes));
        }
        Ok(())
    }

    fn population(&mut self) -> &mut Vec<Member<Vec<u8>>> {
        let Self { saved, live } = self;
        saved.lent.get_or_insert_with(|| live.as_ref().map(Live::members).unwrap_or_default())
    }

    fn diversity(&mut self) -> Option<f64> {
        let live = self.live.as_ref()?;
        in_python(|py| live.island.call_method0(py, "diversity")?.extract(py))
    }
}

impl Serialize for Island {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut saved = self.saved.clone();
        if let Some(live) = &self.live {
            // Migrants may come before the next step does.
            saved.lent.get_or_insert_with(|| live.members());
            saved.pickle =
                Some(in_python(|py| live.island.call_method0(py, "freeze")?.extract(py)));
        }
        saved.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Island {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Saved::deserialize(deserializer).map(|saved| Self { saved, live: None })
    }
}
