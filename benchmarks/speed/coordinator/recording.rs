//! Real results, read back from a store into the messages that workers send.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{Result, proto};

pub struct Recording {
    pub version: String,
    /// By the instance's JSON.
    islands: HashMap<String, Vec<proto::IslandReport>>,
}

/// Evaluations, best, hypervolume and diversity.
type Row = (u64, Option<f64>, Option<f64>, Option<f32>);

#[derive(Deserialize)]
struct Trace {
    immigrants: u64,
    immigrants_kept: u64,
    samples: Vec<Row>,
}

impl Recording {
    pub fn read(folder: &Path) -> Result<Self> {
        let store = rusqlite::Connection::open(folder.join("experiment.sqlite"))?;
        let version = store.query_row("SELECT version FROM results", [], |row| row.get(0))?;
        let mut query = store.prepare(
            "SELECT json, solutions, traces FROM details
             JOIN runs ON runs.id = run JOIN instances ON instances.id = instance",
        )?;
        let mut islands = HashMap::new();
        for row in query.query_map([], |row| row.try_into())? {
            let (instance, solutions, traces): (String, String, String) = row?;
            islands.insert(instance, reports(&solutions, &traces)?);
        }
        Ok(Self { version, islands })
    }

    pub fn answer(&self, assign: &proto::Assign) -> proto::Finished {
        let all = &self.islands[&assign.instance_json];
        let own = all.iter().skip(assign.first_island as usize).take(assign.island_count as usize);
        proto::Finished {
            assignment: assign.assignment,
            islands: own.cloned().collect(),
            ..Default::default()
        }
    }
}

/// The store keeps the best of a run's solutions. Every island hands that one in, so the
/// coordinator has as many to check as it had then.
fn reports(solutions: &str, traces: &str) -> Result<Vec<proto::IslandReport>> {
    let [mut solution]: [Map<String, Value>; 1] = serde_json::from_str(solutions)?;
    let makespan = solution.remove("objectives").and_then(|all| all["makespan"].as_f64());
    let found = proto::Found {
        objectives: vec![makespan.ok_or("no makespan")?],
        fitness: None,
        solution_json: Value::Object(solution).to_string(),
    };
    let sample = |(evaluations, best, hypervolume, diversity)| proto::Sample {
        evaluations,
        best,
        hypervolume,
        diversity,
    };
    let report = |(island, trace): (u32, Trace)| proto::IslandReport {
        island,
        evaluations: trace.samples.last().map_or(0, |last| last.0),
        seconds: 0.1,
        optimal: false,
        immigrants: trace.immigrants,
        immigrants_kept: trace.immigrants_kept,
        trace: trace.samples.into_iter().map(sample).collect(),
        found: vec![found.clone()],
    };
    Ok((0..).zip(serde_json::from_str::<Vec<Trace>>(traces)?).map(report).collect())
}
