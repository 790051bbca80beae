//! `tuned.toml`: an experiment with the winner, on all the instances.

use std::io;
use std::path::{Path, PathBuf, absolute};

use toml::{Table, Value};

use crate::evolve::Budget;
use crate::experiment::{Code, Grid, Options};
use crate::store::Tuning;

const FILE_NAME: &str = "tuned.toml";
/// Where a program's files are kept as they were tuned.
const PROGRAM_FOLDER: &str = "tuned-files";

/// Returns the file's path.
pub(crate) fn write_winner(options: &Options, grid: &Grid, tuning: &Tuning) -> io::Result<PathBuf> {
    let (out, conditions) = (options.out(), &grid.conditions[0]);
    let mut keys = vec![("instances", paths(&options.instances)?)];
    keys.extend([("only", options.only.clone().into()), ("bounds", paths(&options.bounds)?)]);
    keys.push(("out", "tuned-run".into()));
    keys.push(match conditions.budget {
        Budget::Evaluations(count) => ("evaluations", typed(&count.to_string())),
        Budget::Time(_) => ("time", conditions.budget.to_string().into()),
    });
    keys.extend(options.no_early_stop.map(|is_set| ("no_early_stop", is_set.into())));
    keys.extend(options.start_from.as_deref().map(path).transpose()?.map(|p| ("start_from", p)));
    keys.extend(grid.settings.islands.0.iter().map(|(key, value)| (key.as_str(), typed(value))));
    keys.extend(options.plan_options().keys());
    keys.retain(|(_, value)| value.as_array().is_none_or(|items| !items.is_empty()));

    let mut text = String::from("# The winner of `skerry tune`. `skerry run` takes this file.\n");
    text.extend(keys.iter().map(|(key, value)| format!("{key} = {value}\n")));
    text += &format!("algorithms = [\n  {},\n]\n", Value::Table(entry(options, grid, tuning)?));
    let draft = out.join(format!(".{FILE_NAME}.new"));
    std::fs::write(&draft, text)?;
    std::fs::rename(draft, out.join(FILE_NAME)).map(|()| out.join(FILE_NAME))
}

fn entry(options: &Options, grid: &Grid, tuning: &Tuning) -> io::Result<Table> {
    let mut winner = grid.configurations[0].clone();
    winner.parameters = tuning.winner.clone();
    let mut set = winner.chosen().0;
    set.extend(tuning.parameters.iter().filter_map(|p| Some((p.name.clone(), p.winner.clone()?))));
    let mut keys = vec![("name", Value::from(winner.algorithm.as_str()))];
    match (&winner.code, winner.program(), options.algorithms.first()) {
        (Some(code), Some(program), _) => {
            keys.push(("command", program.command.clone().into()));
            keys.push(("files", paths(&keep_files(code, &options.out().join(PROGRAM_FOLDER))?)?));
            keys.push(("threads", program.threads.into()));
            keys.extend(
                program
                    .memory
                    .map(|bytes| ("memory", format!("{}KiB", bytes.div_ceil(1_024)).into())),
            );
            keys.extend(program.timeout.map(|time| ("timeout", time.as_secs_f64().into())));
        }
        (Some(_), None, Some(script)) => {
            keys[0].1 = path(&script.folder.join(&script.name))?;
            keys.push((
                "files",
                paths(&Vec::from_iter(script.files.iter().map(|f| script.folder.join(f))))?,
            ));
        }
        _ => {}
    }
    keys.push((
        "set",
        Table::from_iter(set.iter().map(|(key, value)| (key.clone(), typed(value)))).into(),
    ));
    Ok(keys.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}

/// Paths in a command are relative to the first experiment file, so the files are laid out anew.
/// Returns what lies at their top.
fn keep_files(code: &Code, folder: &Path) -> io::Result<Vec<PathBuf>> {
    let top = |path: &str| folder.join(path.split('/').next().unwrap_or(path));
    let mut tops = Vec::from_iter(code.files.iter().map(|file| top(&file.path)));
    if folder.exists() {
        std::fs::remove_dir_all(folder)?;
    }
    code.unpack(folder)?;
    tops.sort();
    tops.dedup();
    Ok(tops)
}

fn path(path: &Path) -> io::Result<Value> {
    Ok(absolute(path)?.to_string_lossy().into_owned().into())
}

fn paths(all: &[PathBuf]) -> io::Result<Value> {
    all.iter().map(|each| path(each)).collect::<Result<Vec<_>, _>>().map(Value::Array)
}

/// A number or a truth value if it reads back as the same text.
fn typed(text: &str) -> Value {
    fn exact<T: std::str::FromStr + ToString + Into<Value>>(text: &str) -> Option<Value> {
        text.parse::<T>().ok().filter(|value| value.to_string() == text).map(Into::into)
    }
    exact::<i64>(text)
        .or_else(|| exact::<f64>(text))
        .or_else(|| exact::<bool>(text))
        .unwrap_or_else(|| text.into())
}
