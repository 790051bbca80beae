//! The data files of MiniZinc's RCPSP model, `.dzn`.

use std::collections::BTreeMap;

use crate::input::{InputError, Source, quoted, unknown, whole};
use crate::problems::Network;
use crate::problems::rcpsp::Rcpsp;
use crate::problems::rcpsp::model::numbered;
use crate::problems::size::check_size;

const NAMES: [&str; 6] = ["n_res", "rc", "n_tasks", "d", "rr", "suc"];

struct Data<'a> {
    source: &'a Source,
    /// Each with its line.
    values: BTreeMap<&'a str, (usize, &'a str)>,
}

pub(super) fn read(source: &Source) -> Result<Rcpsp, InputError> {
    let text = without_comments(source.text());
    let data = Data::of(source, &text)?;
    let (resources, tasks) = (data.numbers("n_res", 1)?[0], data.numbers("n_tasks", 1)?[0]);
    let (resources, tasks) = (resources as usize, tasks as usize);
    check_size(tasks, resources).map_err(|cause| data.error("n_tasks", cause))?;
    let by_resource = data.numbers("rr", resources * tasks)?;
    let rows = data.get("rr")?.split('|').map(|row| items(row).count()).filter(|&count| count > 0);
    if data.get("rr")?.contains('|') && rows.into_iter().any(|count| count != tasks) {
        return Err(
            data.error("rr", format!("`rr` needs a row of {tasks} numbers for each resource"))
        );
    }
    let network = Network::from_successors(&data.successors(tasks)?);
    let instance = Rcpsp {
        network: network.map_err(|error| data.error("suc", error.cause))?,
        durations: data.numbers("d", tasks)?,
        demands: (0..tasks)
            .map(|task| by_resource.iter().skip(task).step_by(tasks).copied().collect())
            .collect(),
        resource_ids: numbered("R", resources),
        capacities: data.numbers("rc", resources)?,
    };
    instance.validated().map_err(|error| data.error("rr", error.cause))
}

/// Keeps the line ends, so that lines keep their numbers.
fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some(start) = text.find(['%', '/']) {
        let (before, rest) = text.split_at(start);
        let end = match rest {
            _ if rest.starts_with('%') => rest.find('\n'),
            _ if rest.starts_with("/*") => rest.find("*/").map(|end| end + 2),
            _ => {
                kept.push_str(&text[..=start]);
                text = &rest[1..];
                continue;
            }
        };
        let (comment, rest) = rest.split_at(end.unwrap_or(rest.len()));
        kept.extend([before, " "].into_iter().chain(comment.matches('\n')));
        text = rest;
    }
    kept + text
}

/// What stands in the brackets of a value, also of `array2d(1..2, 1..3, [...])`.
fn content(value: &str) -> &str {
    let inside = value.split_once('[').and_then(|(_, rest)| rest.rsplit_once(']'));
    inside.map_or(value, |(inside, _)| inside)
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', '|']).map(str::trim).filter(|item| !item.is_empty())
}

impl<'a> Data<'a> {
    fn of(source: &'a Source, text: &'a str) -> Result<Self, InputError> {
        let (mut values, mut line) = (BTreeMap::new(), 1);
        for statement in text.split(';') {
            let blank = &statement[..statement.len() - statement.trim_start().len()];
            let start = line + blank.matches('\n').count();
            line += statement.matches('\n').count();
            let cause =
                match statement.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
                    _ if blank == statement => continue,
                    None => format!("expected `name = value;`, not {}", quoted(statement.trim())),
                    Some((name, _)) if !NAMES.contains(&name) => {
                        format!(
                            "{}; only the data of `rcpsp.mzn` are read",
                            unknown("parameter", name, NAMES)
                        )
                    }
                    Some((name, value)) if values.insert(name, (start, value)).is_some() => {
                        format!("`{name}` is given twice")
                    }
                    Some(_) => continue,
                };
            return Err(source.error(start, cause));
        }
        Ok(Self { source, values })
    }

    fn error(&self, name: &str, cause: impl std::fmt::Display) -> InputError {
        self.source.error(self.values.get(name).map_or(1, |value| value.0), cause)
    }

    fn get(&self, name: &str) -> Result<&'a str, InputError> {
        let missing = || self.source.error_at_end(format!("the file ends without `{name}`"));
        Ok(content(self.values.get(name).ok_or_else(missing)?.1))
    }

    fn number(&self, name: &str, text: &str) -> Result<u32, InputError> {
        whole(text.trim())
            .map_err(|cause| self.error(name, format!("each value of `{name}` {cause}")))
    }

    fn counted<T>(&self, name: &str, values: Vec<T>, count: usize) -> Result<Vec<T>, InputError> {
        match values.len() {
            found if found == count => Ok(values),
            found => {
                Err(self.error(name, format!("`{name}` has {found} values, but needs {count}")))
            }
        }
    }

    fn numbers(&self, name: &str, count: usize) -> Result<Vec<u32>, InputError> {
        let numbers = items(self.get(name)?).map(|item| self.number(name, item));
        self.counted(name, numbers.collect::<Result<_, _>>()?, count)
    }

    /// Sets are written `{2, 3}` or `2..3`.
    fn successors(&self, tasks: usize) -> Result<Vec<Vec<u32>>, InputError> {
        const MOST_ARCS: usize = 5_000_000;
        let (mut sets, mut is_inside, mut arcs) = (Vec::new(), false, 0);
        let written = self.get("suc")?.split(|character| {
            is_inside = character == '{' || is_inside && character != '}';
            character == ',' && !is_inside
        });
        for text in written.map(str::trim).filter(|text| !text.is_empty()).take(tasks + 1) {
            let listed = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
            let set: Vec<u32> = match (listed, text.split_once("..")) {
                (Some(list), _) => {
                    items(list).map(|item| self.number("suc", item)).collect::<Result<_, _>>()?
                }
                (None, Some((first, last))) => (self.number("suc", first)?
                    ..=self.number("suc", last)?)
                    .take(tasks + 1)
                    .collect(),
                (None, None) => {
                    return Err(self.error(
                        "suc",
                        format!("`suc` must hold sets such as {{2, 3}}, not {}", quoted(text)),
                    ));
                }
            };
            arcs += set.len();
            if arcs > MOST_ARCS {
                return Err(
                    self.error("suc", format!("`suc` may hold at most {MOST_ARCS} successors"))
                );
            }
            sets.push(set);
        }
        self.counted("suc", sets, tasks)
    }
}
