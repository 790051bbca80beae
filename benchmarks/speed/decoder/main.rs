//! RCPSP decoders and searches side by side, on one core.
//!
//!     cargo bench --bench decoder                  generated instances of 300 and 3,000 activities
//!     cargo bench --bench decoder -- INPUT [...]   instances and options as for `skerry run`
//!     cargo bench --bench decoder -- --python INPUT [...]   searches in Python instead
//!
//! This program runs itself as a Skerry with two more algorithms, so one clock times every row.

mod searches;

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

use rand::SeedableRng;
use serde::Deserialize;
use skerry::{Family, Parameters, Problem, Random, Rcpsp, Registry};

use searches::{Bare, PLAIN_BATCH, Plain};

const AS_SKERRY: &str = "DECODER_BENCH_AS_SKERRY";
/// Each row is measured this often, in turns, and its best rate counts.
const ROUNDS: usize = 9;

struct Row {
    label: &'static str,
    algorithm: &'static str,
    simd: &'static str,
    schedules_per_evaluation: u64,
    /// A slow row gets only this part of the schedules.
    divisor: u64,
    options: &'static [&'static str],
}

const fn row(label: &'static str, algorithm: &'static str, simd: &'static str) -> Row {
    Row { label, algorithm, simd, schedules_per_evaluation: 1, divisor: 1, options: &[] }
}

const ROWS: [Row; 7] = [
    row("vector decoder", "bare", "on"),
    row("SKERRY_SIMD=avx512", "bare", "avx512"),
    row("portable decoder", "bare", "portable"),
    row("SKERRY_SIMD=off", "bare", "off"),
    Row { schedules_per_evaluation: PLAIN_BATCH, ..row("plain scalar loop", "plain", "on") },
    row("whole search, auto", "auto", "on"),
    row("whole search, hga", "hga", "on"),
];

const BATCHES: &str = "benchmarks/speed/decoder/python/batches.py";
const PYTHON_ROWS: [Row; 5] = [
    row("vector decoder", "bare", "on"),
    row("from Python, 100 in each call", BATCHES, "on"),
    Row { options: &["--set", "size=1"], ..row("from Python, one in each call", BATCHES, "on") },
    row("whole search, genetic.py", "examples/python/genetic.py", "on"),
    Row { divisor: 250, ..row("plain Python", "benchmarks/speed/decoder/python/plain.py", "on") },
];
const PYTHON_ROUNDS: usize = 5;

#[derive(Deserialize)]
struct Run {
    evaluations: u64,
    seconds: f64,
}

fn skerry<'a>(
    arguments: impl IntoIterator<Item = &'a str>,
    out: &Path,
    simd: &str,
) -> Result<(), Box<dyn Error>> {
    let mut command = Command::new(std::env::current_exe()?);
    command.env(AS_SKERRY, "1").env("SKERRY_SIMD", simd).stdout(Stdio::null());
    let status = command.args(arguments).arg("--out").arg(out).status()?;
    if status.success() { Ok(()) } else { Err(format!("skerry ended with {status}").into()) }
}

fn schedules_per_second(row: &Row, input: &[&str], schedules: u64) -> Result<f64, Box<dyn Error>> {
    let out = tempfile::tempdir()?;
    let budget = (schedules / row.schedules_per_evaluation / row.divisor).to_string();
    let options = ["--algorithm", row.algorithm, "--evaluations", &budget, "--no-early-stop"];
    let arguments = ["run", "--quiet", "--workers", "1"].into_iter().chain(options);
    skerry(arguments.chain(row.options.iter().chain(input).copied()), out.path(), row.simd)?;
    let runs: Vec<Run> = csv::Reader::from_path(out.path().join("runs.csv"))?
        .deserialize()
        .collect::<Result<_, _>>()?;
    let built = runs.iter().map(|run| run.evaluations).sum::<u64>() * row.schedules_per_evaluation;
    Ok(built as f64 / runs.iter().map(|run| run.seconds).sum::<f64>())
}

fn compare(
    rows: &[Row],
    rounds: usize,
    input: &[&str],
    schedules: u64,
) -> Result<(), Box<dyn Error>> {
    let mut rates = vec![0.0_f64; rows.len()];
    for _ in 0..rounds {
        for (row, rate) in rows.iter().zip(&mut rates) {
            *rate = rate.max(schedules_per_second(row, input, schedules)?);
        }
    }
    println!("| | schedules/s | µs each | share of the vector rate | vector is faster by |");
    println!("|---|---|---|---|---|");
    for (row, rate) in rows.iter().zip(&rates) {
        let (micros, share) = (1e6 / rate, rate / rates[0]);
        println!(
            "| {} | {rate:.0} | {micros:.1} | {:.0}% | {:.2} |",
            row.label,
            100.0 * share,
            1.0 / share
        );
    }
    Ok(())
}

fn compare_sizes() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    for (tasks, schedules) in [(300, 20_000), (3_000, 5_000)] {
        let instance =
            Rcpsp::generate(tasks, &Parameters::default(), &mut Random::seed_from_u64(0))?;
        let memory = allocation_counter::measure(|| drop(instance.decoder())).bytes_max;
        println!("\n{tasks} activities; the decoder takes {} KiB\n", memory / 1024);
        let path = folder.path().join(format!("{tasks}.json"));
        std::fs::write(&path, instance.to_json().to_string())?;
        compare(&ROWS, ROUNDS, &[&path.to_string_lossy()], schedules)?;
    }
    Ok(())
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::var_os(AS_SKERRY).is_some() {
        let mut registry = Registry::default();
        registry.add::<Rcpsp, Bare>().add::<Rcpsp, Plain>();
        return Ok(skerry::main(registry));
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let input: Vec<&str> =
        arguments.iter().map(String::as_str).filter(|&a| a != "--bench").collect();
    // Cargo leaves `--bench` out when it only tests that a benchmark starts.
    if input.len() == arguments.len() {
        return Ok(ExitCode::SUCCESS);
    }
    match &input[..] {
        [] => compare_sizes()?,
        ["--python", input @ ..] => compare(&PYTHON_ROWS, PYTHON_ROUNDS, input, 50_000)?,
        input => compare(&ROWS, ROUNDS, input, 10_000)?,
    }
    Ok(ExitCode::SUCCESS)
}
