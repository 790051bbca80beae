//! What one coordinator can carry. Linux only, since it reads /proc.
//!
//!     cargo bench --bench coordinator -- j120.sm.zip

mod long_runs;
mod process;
mod recording;
mod stand_in;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use serde_json::Value;

use self::process::{Measured, SKERRY};

#[allow(clippy::large_enum_variant, reason = "generated code")]
mod proto {
    tonic::include_proto!("skerry.v1");
}

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const TOKEN: &str = "only-for-this-benchmark-on-loopback";
const STAND_IN_PROCESSES: u64 = 4;

#[derive(Parser)]
struct Arguments {
    /// PSPLIB's j120.sm.zip
    suite: PathBuf,
    /// Use only the instances whose name matches; the grids keep their size
    #[arg(long, value_name = "PATTERN", default_value = "*")]
    only: String,
    /// Skip the full size
    #[arg(long)]
    tenth: bool,
    /// Measure only long runs, on so many workers
    #[arg(long, value_name = "WORKERS")]
    long_runs: Option<u64>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    if let Ok(orders) = std::env::var(stand_in::ORDERS) {
        return stand_in::main(&serde_json::from_str(&orders)?);
    }
    let arguments = Arguments::parse();
    let bench = Bench::new(&arguments)?;
    let instances = bench.real_suite()?;
    let checkpoint_bytes = bench.real_checkpoint()?;
    if let Some(workers) = arguments.long_runs {
        return bench.long_runs(workers, instances, checkpoint_bytes);
    }
    let sizes: &[u64] = if arguments.tenth { &[200] } else { &[200, 2_000] };
    for &workers in sizes {
        bench.flood(workers, (100 * workers).div_ceil(instances))?;
    }
    let sizes: &[u64] = if arguments.tenth { &[200] } else { &[2_000, 10_000] };
    sizes.iter().try_for_each(|&workers| bench.long_runs(workers, instances, checkpoint_bytes))
}

struct Bench {
    folder: tempfile::TempDir,
    suite: PathBuf,
    only: String,
}

impl Bench {
    fn new(arguments: &Arguments) -> Result<Self> {
        // Not the system's temporary folder, which may be held in memory.
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
        let own = rcgen::generate_simple_self_signed(["localhost".to_owned()])?;
        fs::write(folder.path().join("cert.pem"), own.cert.pem())?;
        fs::write(folder.path().join("key.pem"), own.signing_key.serialize_pem())?;
        let only = format!("--only={}", arguments.only);
        Ok(Self { folder, suite: arguments.suite.canonicalize()?, only })
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    fn skerry(&self) -> Command {
        let mut command = Command::new(SKERRY);
        command.current_dir(self.folder.path()).env("SKERRY_TOKEN", TOKEN).arg("--quiet");
        command
    }

    /// Returns once it listens, with its address.
    fn coordinator(&self, out: &str, options: &[&str]) -> Result<(Measured, String)> {
        let mut command = self.skerry();
        command.arg("coordinator").arg(&self.suite).args([&self.only, "--out", out]).args(options);
        command.args(["--no-early-stop", "--tls-cert=cert.pem", "--tls-key=key.pem"]);
        let mut coordinator = Measured::start(&mut command)?;
        let address =
            coordinator.until(|| Some(self.status(out)?["address"].as_str()?.to_owned()))?;
        Ok((coordinator, address))
    }

    /// Read from the coordinator's own file, so that asking costs it nothing.
    fn status(&self, out: &str) -> Option<Value> {
        serde_json::from_slice(&fs::read(self.path(out).join(".status.json")).ok()?).ok()
    }

    fn number(&self, out: &str, query: &str) -> Option<u64> {
        let store = rusqlite::Connection::open(self.path(out).join("experiment.sqlite")).ok()?;
        store.query_row(query, [], |row| row.get(0)).ok().map(i64::cast_unsigned)
    }

    fn real_worker(&self, address: &str) -> Result<Measured> {
        Measured::start(self.skerry().args(["worker", "--connect", address, "--slots=1"]))
    }

    /// Runs the suite on real workers. The stand-ins replay its results. Returns its size.
    fn real_suite(&self) -> Result<u64> {
        let (mut coordinator, address) = self.coordinator("real", &[])?;
        let cpus = std::thread::available_parallelism()?.get();
        let workers: Vec<_> =
            (0..cpus).map(|_| self.real_worker(&address)).collect::<Result<_>>()?;
        coordinator.finish()?;
        let (mut searching, mut transport) = (0.0, 0.0);
        for mut worker in workers {
            worker.finish()?;
            transport += worker.main_thread_seconds()?;
            searching += worker.cpu_seconds()? - worker.main_thread_seconds()?;
        }
        let runs = self.number("real", "SELECT count(*) FROM results").ok_or("no store")?;
        let coordinating = coordinator.cpu_seconds()?;
        println!("{runs} real runs of 50,000 evaluations on {cpus} workers");
        println!("  CPU for each run's search       {:.3} s", searching / runs as f64);
        println!("  CPU of the coordinator          {coordinating:.2} s, with start-up and report");
        println!("  CPU of the workers' transport   {transport:.2} s");
        let overhead = coordinating + transport;
        println!(
            "  their share of all CPU          {:.2}%",
            100.0 * overhead / (overhead + searching)
        );
        Ok(runs)
    }

    fn stand_ins(
        &self,
        address: &str,
        workers: u64,
        checkpoint_bytes: Option<u64>,
    ) -> Result<Vec<Measured>> {
        let orders = serde_json::to_string(&stand_in::Orders {
            address: address.to_owned(),
            folder: self.folder.path().to_owned(),
            workers: workers / STAND_IN_PROCESSES,
            checkpoint_bytes,
        })?;
        let start = |_| {
            Measured::start(Command::new(std::env::current_exe()?).env(stand_in::ORDERS, &orders))
        };
        (0..STAND_IN_PROCESSES).map(start).collect()
    }

    fn await_workers(&self, coordinator: &mut Measured, out: &str, workers: u64) -> Result<()> {
        coordinator.until(|| {
            (self.status(out)?["workers"].as_array()?.len() as u64 == workers).then_some(())
        })
    }

    /// Once all stand-ins are connected, each answers every assignment at once.
    fn flood(&self, workers: u64, repeats: u64) -> Result<()> {
        let (out, launched) = (&format!("flood-{workers}"), Instant::now());
        let (mut coordinator, address) =
            self.coordinator(out, &[&format!("--repeats={repeats}")])?;
        let start_up = launched.elapsed().as_secs_f64();
        let mut stand_ins = self.stand_ins(&address, workers, None)?;
        self.await_workers(&mut coordinator, out, workers)?;

        let (started, cpu_before) = (Instant::now(), coordinator.cpu_seconds()?);
        stand_ins.iter_mut().for_each(Measured::close_input);
        coordinator.until(|| stand_ins.iter().all(Measured::has_ended).then_some(()))?;
        stand_ins.iter_mut().try_for_each(Measured::finish)?;
        // The last results may still be on their way to the disk.
        let runs = self.number(out, "SELECT count(*) FROM runs").ok_or("no store")?;
        while self.number(out, "SELECT count(*) FROM results") != Some(runs) {
            coordinator.pause()?;
        }
        let (seconds, cpu) =
            (started.elapsed().as_secs_f64(), coordinator.cpu_seconds()? - cpu_before);
        let memory = coordinator.peak_megabytes();
        coordinator.finish()?;

        println!("{runs} runs from {workers} stand-in workers");
        println!("  start-up                        {start_up:.1} s");
        println!(
            "  checked and stored              {:.0} results/s, in {seconds:.1} s",
            runs as f64 / seconds
        );
        println!("  coordinator's CPU for a result  {:.3} ms", 1e3 * cpu / runs as f64);
        println!("  peak memory                     {memory:.0} MB");
        println!(
            "  writing the report              {:.1} s",
            started.elapsed().as_secs_f64() - seconds
        );
        println!("  peak memory with the report     {:.0} MB", coordinator.peak_megabytes());
        let store = fs::metadata(self.path(out).join("experiment.sqlite"))?.len();
        println!("  store                           {:.0} MB", store as f64 / 1e6);
        Ok(fs::remove_dir_all(self.path(out))?)
    }
}
