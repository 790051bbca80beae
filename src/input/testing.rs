//! For the tests of readers: damaged copies of valid files, and the real benchmark data.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use rand::RngExt;
use rand::seq::IndexedRandom;

pub(crate) use super::discovery::InstanceFile;
pub(crate) use super::workbook::testing::{ods_parts, packed, xlsx_parts};
use crate::evolve::{Random, random_from};

const NUMBERS: &str = "0 1 2 -1 0.5 1,000 999 1000 49999 50000 65536 2000000000 4294967295 \
                       4294967296 9223372036854775807 18446744073709551615 1e308 1e999 1e-320 nan";
const MARKS: &str = "\n\r\t ,;\"'#*-=:.[]{}\\\0\x1a\u{e9}\u{feff}";

/// What a reader may hold at once: a fixed allowance, and so much for each byte of the file.
const ALLOWANCE: usize = 8 << 20;
const BYTES_PER_BYTE: usize = 200;

/// Hands `count` damaged copies of a file to `read`, which must return from each without a panic
/// and with little memory. Some must be refused, or the damage has missed the reader.
pub(crate) fn assert_survives_damage(
    name: &str,
    valid: &[u8],
    count: u64,
    accepts: impl Fn(&[u8]) -> bool,
) {
    assert!(accepts(valid), "{name} is not valid to begin with");
    let mut refused = 0;
    for seed in 0..count {
        let mut random = random_from(seed);
        let mut bytes = valid.to_vec();
        for _ in 0..random.random_range(1..=3) {
            damage(&mut bytes, &mut random);
        }
        let mut outcome = None;
        let memory = allocation_counter::measure(|| {
            outcome = catch_unwind(AssertUnwindSafe(|| accepts(&bytes))).ok();
        });
        let case = || format!("{name}, seed {seed}:\n{}", String::from_utf8_lossy(&bytes));
        refused += u64::from(!outcome.unwrap_or_else(|| panic!("a panic on {}", case())));
        let (used, limit) = (memory.bytes_max as usize, ALLOWANCE + BYTES_PER_BYTE * bytes.len());
        assert!(used <= limit, "{used} bytes allocated for {}", case());
    }
    assert!(refused > 0, "no damage to {name} was noticed");
}

fn damage(bytes: &mut Vec<u8>, random: &mut Random) {
    // Counts stand near the top of a file, so half of the damage goes there.
    let reach = if random.random() { bytes.len() } else { bytes.len().min(400) };
    let at = random.random_range(0..=reach);
    let next = |from: usize, found: fn(&u8) -> bool| {
        bytes[from..].iter().position(found).map_or(bytes.len(), |offset| from + offset)
    };
    let digits = next(at, u8::is_ascii_digit);
    let number = digits..next(digits, |byte| !byte.is_ascii_digit());
    let line_start = bytes[..at].iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
    let line = line_start..next(at, |&byte| byte == b'\n');
    let piece = at..bytes.len().min(at + random.random_range(1..12));
    let (range, replacement) = match random.random_range(0..10) {
        0 => (at..bytes.len(), Vec::new()),
        1 => (line, Vec::new()),
        2 => (line.clone(), bytes[line].repeat(2)),
        3 => (piece, Vec::new()),
        4 => (at..bytes.len().min(at + 1), vec![random.random()]),
        5 => (piece.clone(), vec![0xff; piece.len()]),
        6 => (at..at, pick(MARKS.split_inclusive(|_| true), random)),
        _ => (number, pick(NUMBERS.split(' '), random)),
    };
    bytes.splice(range, replacement);
}

fn pick<'a>(words: impl Iterator<Item = &'a str>, random: &mut Random) -> Vec<u8> {
    words.collect::<Vec<_>>().choose(random).unwrap().as_bytes().to_vec()
}

pub(crate) fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A file or folder of the third-party data, which is not part of the repository.
pub(crate) fn benchmark_data(path: &str) -> PathBuf {
    let folder = std::env::var_os("BENCHMARK_DATA").expect("BENCHMARK_DATA names the data folder");
    PathBuf::from(folder).join(path)
}

/// The instances that come with Skerry.
pub(crate) fn examples(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples/instances").join(path)
}
