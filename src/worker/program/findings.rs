//! What a program has printed so far: checked solutions, claims and its log.

use std::sync::Arc;

use serde_json::{Map, Value};

use super::log::Log;
use crate::evolve::{Archive, Found, hypervolume};
use crate::problems::{Instance, number};
use crate::rpc::proto;

/// A longer line is no solution, and is not kept in memory.
const LONGEST_LINE: usize = 32 << 20;
const LONGEST_CAUSE: usize = 500;

/// A curve with this many points keeps every other one.
const MOST_MOMENTS: usize = 400;

pub(super) struct Findings {
    instance: Arc<dyn Instance>,
    /// What the checker says of an object with none of a solution's fields.
    no_solution: Option<String>,
    /// The unfinished line, unless it has grown too long.
    line: Option<Vec<u8>>,
    best: Archive<Found>,
    first_fault: Option<String>,
    /// Whether a line began like a JSON object and was neither a solution nor a claim.
    has_near_miss: bool,
    pub report: proto::ProgramReport,
    pub log: Log,
}

impl Findings {
    pub(super) fn new(instance: Arc<dyn Instance>) -> Self {
        Self {
            no_solution: instance.verify(&Map::new().into()).err(),
            instance,
            line: Some(Vec::new()),
            best: Archive::default(),
            first_fault: None,
            has_near_miss: false,
            report: proto::ProgramReport::default(),
            log: Log::default(),
        }
    }

    /// Takes a part of standard output, which came `seconds` after the start.
    pub(super) fn read(&mut self, bytes: &[u8], seconds: f64) {
        // Plain text, which may come as a flood, is not worth splitting into lines.
        if !bytes.contains(&b'{')
            && let Some(first) = bytes.iter().position(|&byte| byte == b'\n')
            && let Some(last) = bytes.iter().rposition(|&byte| byte == b'\n')
        {
            self.split(&bytes[..=first], seconds);
            self.log.add(&bytes[first + 1..=last]);
            return self.split(&bytes[last + 1..], seconds);
        }
        self.split(bytes, seconds);
    }

    fn split(&mut self, bytes: &[u8], seconds: f64) {
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            match self.line.take() {
                Some(mut line) if line.len() + part.len() <= LONGEST_LINE => {
                    line.extend_from_slice(part);
                    self.line = Some(line);
                }
                too_long => {
                    self.log.add(&too_long.unwrap_or_default());
                    self.log.add(part);
                }
            }
            if part.ends_with(b"\n") {
                self.end_line(seconds);
            }
        }
    }

    /// The last line counts without a line end.
    pub(super) fn end_line(&mut self, seconds: f64) {
        let Some(line) = self.line.replace(Vec::new()) else { return };
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
        let is_candidate = text.starts_with(b"{");
        let object = is_candidate.then(|| serde_json::from_slice(text).ok()).flatten();
        if !object.is_some_and(|object| self.take(object, seconds)) {
            self.has_near_miss |= is_candidate;
            self.log.add(&line);
        }
    }

    /// Returns whether the object is a solution, valid or not, or a claim.
    fn take(&mut self, object: Value, seconds: f64) -> bool {
        let (bound, infeasible) = (object["bound"].as_f64(), object["infeasible"] == true);
        let first = self.instance.objectives()[0];
        let tighter = |a: f64, b: f64| if first.orient(b) > first.orient(a) { b } else { a };
        self.report.bound = self.report.bound.into_iter().chain(bound).reduce(tighter);
        self.report.infeasible |= infeasible;
        match self.instance.verify(&object) {
            Ok(objectives) => self.keep(objectives, object, seconds),
            Err(cause) if Some(&cause) == self.no_solution.as_ref() => {
                return bound.is_some() || infeasible;
            }
            Err(cause) => {
                self.report.invalid += 1;
                self.first_fault.get_or_insert_with(|| cause.chars().take(LONGEST_CAUSE).collect());
            }
        }
        true
    }

    fn keep(&mut self, objectives: Vec<f64>, solution: Value, seconds: f64) {
        self.report.valid += 1;
        let point = self.instance.minimised(&objectives);
        if !self.best.offer(point, || Found { objectives, fitness: None, solution }) {
            return;
        }
        let (entries, curve) = (self.best.entries(), &mut self.report.curve);
        if curve.len() == MOST_MOMENTS {
            *curve = curve.iter().step_by(2).copied().collect();
        }
        let reference = self.instance.hypervolume_reference().map(|r| self.instance.minimised(&r));
        let hypervolume = reference.map(|r| hypervolume(entries.iter().map(|entry| entry.0), r));
        curve.push(proto::Moment { seconds, best: entries[0].1.objectives[0], hypervolume });
    }

    pub(super) fn best(&self) -> Option<f64> {
        self.best.entries().first().map(|(_, found)| found.objectives[0])
    }

    pub(super) fn is_empty(&self) -> bool {
        let proto::ProgramReport { valid, invalid, bound, infeasible, .. } = self.report;
        valid + invalid == 0 && bound.is_none() && !infeasible
    }

    /// What the reader of the result should know about the output.
    pub(super) fn remarks(&self) -> Vec<String> {
        let proto::ProgramReport { valid, invalid, infeasible, .. } = self.report;
        let mut remarks = Vec::from_iter(self.first_fault.iter().map(|cause| {
            format!("invalid solutions: {invalid} of {}; in the first, {cause}", valid + invalid)
        }));
        if infeasible {
            remarks.push("the program claims that no schedule exists".to_owned());
        } else if valid + invalid == 0 {
            remarks.push("the program printed no solution".to_owned());
            if let Some(cause) = self.no_solution.as_ref().filter(|_| self.has_near_miss) {
                remarks.push(format!("its lines with {{ are not JSON objects, or {cause}"));
            }
        }
        remarks
    }

    /// The best solution or the front, without what a program adds, such as a bound or the time.
    pub(super) fn solutions(&self) -> Vec<Found> {
        let bare = |(_, found): &(_, Found)| {
            let mut bare = found.clone();
            if let Some(fields) = bare.solution.as_object_mut() {
                fields.retain(|_, value| value.is_array());
                fields.values_mut().for_each(spell_plainly);
            }
            let is_same = self.instance.verify(&bare.solution).as_ref() == Ok(&found.objectives);
            if is_same { bare } else { found.clone() }
        };
        self.best.entries().iter().map(bare).collect()
    }
}

/// Solvers give `2.0` for a start of 2.
fn spell_plainly(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(spell_plainly),
        _ if value.is_f64() => *value = value.as_f64().map_or(Value::Null, number),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::problems::Registry;

    /// Two tasks of 2 and 3 periods that cannot overlap.
    fn after(output: &str, chunk: usize) -> Findings {
        let task = |id, duration| json!({"id": id, "duration": duration, "demands": [1]});
        let resources = [json!({"id": "R", "capacity": 1})];
        let tasks = [task("a", 2), task("b", 3)];
        let instance = json!({"problem": "rcpsp", "resources": resources, "tasks": tasks});
        let instance = Registry::default().restore("rcpsp", &instance.to_string()).unwrap();
        let mut findings = Findings::new(instance);
        output.as_bytes().chunks(chunk).for_each(|part| findings.read(part, 1.0));
        findings.end_line(2.0);
        findings
    }

    #[test]
    fn lines_are_told_apart_however_the_output_is_cut() {
        let output = "\u{feff}{\"start\":[0,9]}\r\nsaid {\"start\":[0,2]}\n{\"step\":[1]}\n\
                      {\"bound\":4}\n{\"bound\":3}\n{\"start\":[0,1]}\n  {\"start\":[0,3.0],\"at\":1}";
        for chunk in 1..output.len() {
            let findings = after(output, chunk);
            let proto::ProgramReport { valid, invalid, bound, ref curve, .. } = findings.report;
            assert_eq!((valid, invalid, bound), (2, 1, Some(4.0)), "in chunks of {chunk}");
            assert_eq!(Vec::from_iter(curve.iter().map(|moment| moment.best)), [12.0, 6.0]);
            assert_eq!(findings.log.tail(), "said {\"start\":[0,2]}\n{\"step\":[1]}");
            assert_eq!(findings.solutions()[0].solution, json!({"start": [0, 3]}));
        }
    }

    #[test]
    fn a_solution_that_misstates_its_objective_is_invalid() {
        let findings = after(r#"{"objectives":{"makespan":4},"start":[0,2]}"#, 99);
        assert_eq!(findings.best(), None);
        assert!(findings.remarks()[0].ends_with("the makespan is stated as 4 but is 5"));
    }

    #[test]
    fn a_line_that_only_looks_like_a_solution_gets_a_hint() {
        for line in ["{'start': [0, 2]}", r#"{"starts": [0, 2]}"#] {
            assert!(after(line, 99).remarks()[1].ends_with("the solution has no `start` array"));
        }
    }

    #[test]
    fn a_long_curve_is_thinned_and_keeps_its_ends() {
        let output: String = (2..2_000).rev().map(|b| format!("{{\"start\":[0,{b}]}}\n")).collect();
        let curve = after(&output, 999).report.curve;
        assert!(curve.len() <= MOST_MOMENTS);
        assert_eq!([curve[0].best, curve[curve.len() - 1].best], [2_002.0, 5.0]);
    }
}
