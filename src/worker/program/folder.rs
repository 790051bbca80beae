//! A fresh folder for one run, and the command to run there.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::job::Job;
use super::supervisor::Order;
use crate::experiment::fill;

/// `{evaluations}` under a time budget: no limit to speak of, and it fits any language's integer.
const UNLIMITED: u64 = i32::MAX as u64;

/// By these, numerical libraries would otherwise take every CPU of the machine.
const THREAD_VARIABLES: [&str; 3] = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

/// The folder is removed with the first value.
pub(super) fn prepare(job: &Job<'_>) -> io::Result<(TempDir, Order)> {
    let scratch = tempfile::Builder::new().prefix("skerry-").tempdir()?;
    let root = scratch.path().canonicalize()?;
    let [folder, temporary] = ["run", "tmp"].map(|name| root.join(name));
    [&folder, &temporary].into_iter().try_for_each(fs::create_dir)?;
    job.code.unpack(&folder)?;

    let mut values = job.spec.parameters.0.clone();
    let name = Path::new(&job.assign.instance_name).file_name().unwrap_or("instance".as_ref());
    let start = String::from_iter(job.spec.start.iter().map(|solution| format!("{solution}\n")));
    let inputs: [(&str, &Path, &[u8]); 3] = [
        ("instance", name.as_ref(), &job.assign.instance_file),
        ("json", "instance.json".as_ref(), job.assign.instance_json.as_bytes()),
        ("start", "start.jsonl".as_ref(), start.as_bytes()),
    ];
    for (placeholder, name, content) in inputs.into_iter().filter(|i| job.program.uses(i.0)) {
        fs::create_dir(root.join(placeholder))?;
        let path = root.join(placeholder).join(name);
        fs::write(&path, content)?;
        values.insert(placeholder.to_owned(), text(path)?);
    }
    let (time_limit, threads) = (job.time_limit(), job.program.threads.to_string());
    let [a, b, c, d, ..] = job.spec.seed.0;
    let numbers = [
        // Many solvers take only a signed 32-bit seed.
        ("seed", (u32::from_le_bytes([a, b, c, d]) >> 1).to_string()),
        ("evaluations", job.spec.budget.evaluations().unwrap_or(UNLIMITED).to_string()),
        ("seconds", time_limit.as_secs_f64().to_string()),
        ("threads", threads.clone()),
    ];
    values.extend(numbers.map(|(name, value)| (name.to_owned(), value)));
    let filled = |word: &String| fill(word, |name| values.get(name).cloned());
    let mut command = Vec::from_iter(job.program.command.iter().map(filled));
    if let Some(program) = command.first_mut().filter(|program| folder.join(program).is_file()) {
        *program = text(folder.join(&*program))?;
    }

    // Python would hold back its solutions until its buffer is full, and lose them when stopped.
    let mut variables = vec![("PYTHONUNBUFFERED", "1".to_owned()), ("TMPDIR", text(temporary)?)];
    variables.push(("PWD", text(folder.clone())?));
    variables.extend(THREAD_VARIABLES.map(|name| (name, threads.clone())));
    let variables = variables.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
    let memory = job.program.memory;
    Ok((scratch, Order { command, variables, folder, scratch: root, time_limit, memory }))
}

fn text(path: PathBuf) -> io::Result<String> {
    let not_text = |path: std::ffi::OsString| format!("{} is not UTF-8", path.display());
    path.into_os_string().into_string().map_err(|path| io::Error::other(not_text(path)))
}
