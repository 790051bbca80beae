//! The program that runs here, and what it runs on.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::sync::LazyLock;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};
use sha2::{Digest, Sha256};

use crate::experiment::EMBEDDING;

/// The start of the SHA-256 of this program's file. Unlike the version, it covers users' own
/// algorithms, the dependencies and the compiler.
pub(crate) fn build() -> &'static str {
    static BUILD: LazyLock<String> = LazyLock::new(|| hash_own_file().unwrap_or_default());
    &BUILD
}

fn hash_own_file() -> io::Result<String> {
    // The first is the file that runs, even if another has taken its name since.
    let own = || File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?));
    let file = EMBEDDING.get().map_or_else(own, |python| File::open(&python.library))?;
    let (mut file, mut hash) = (BufReader::with_capacity(1 << 16, file), Sha256::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        let length = bytes.len();
        hash.update(bytes);
        file.consume(length);
    }
    Ok(hex::encode(&hash.finalize()[..6]))
}

pub(crate) fn processor() -> String {
    // Reading all of it is slow on a machine with many CPUs.
    let lines =
        File::open("/proc/cpuinfo").into_iter().flat_map(|file| BufReader::new(file).lines());
    let model =
        |line: String| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim().to_owned());
    lines.map_while(Result::ok).find_map(model).unwrap_or_else(|| std::env::consts::ARCH.to_owned())
}

/// Names this machine and those of its CPUs that this process may use.
pub(super) fn cpus() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    let system = rustix::system::uname();
    format!("{} {}", system.nodename().to_string_lossy(), allowed.unwrap_or_default().trim())
}

pub(super) fn thread_cpu_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

/// Rounds of a fixed calculation in a CPU-second. It takes about a millisecond, and is only meant
/// to tell a much slower processor. 0 where the clock is too coarse.
pub(super) fn speed() -> f64 {
    const ROUNDS: u32 = 100_000;
    let trial = |_| {
        let started = thread_cpu_time();
        let stir = |x: u64, _| std::hint::black_box(x ^ (x >> 29)).wrapping_mul(0x9e37_79b9);
        std::hint::black_box((0..ROUNDS).fold(1, stir));
        thread_cpu_time() - started
    };
    let quickest = (0..5).map(trial).min().filter(|time| !time.is_zero());
    quickest.map_or(0.0, |time| f64::from(ROUNDS) / time.as_secs_f64())
}
