//! Compiles the protocol, and fingerprints the code that decides results.

use std::error::Error;

use sha2::{Digest, Sha256};

/// Builds that differ here may search differently or lay out checkpoints differently.
const FINGERPRINTED: [&str; 3] = ["proto", "src/evolve", "src/problems"];

fn main() -> Result<(), Box<dyn Error>> {
    let serde = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]";
    tonic_prost_build::configure()
        .type_attribute(".skerry.v1.Status", serde)
        .type_attribute(".skerry.v1.WorkerStatus", serde)
        // Shared, so that sending a file to a thousand workers does not copy it.
        .bytes(".skerry.v1.FilePart")
        .type_attribute(".skerry.v1.RunStatus", serde)
        .type_attribute(".skerry.v1.IslandStatus", serde)
        .compile_fds(protox::compile(["skerry/v1/skerry.proto"], ["proto"])?)?;

    let mut hash = Sha256::new();
    for folder in FINGERPRINTED {
        println!("cargo::rerun-if-changed={folder}");
        for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
            let path = entry?.into_path();
            if path.extension().is_some_and(|extension| extension == "rs" || extension == "proto") {
                hash.update(std::fs::read_to_string(path)?.replace('\r', ""));
            }
        }
    }
    println!("cargo::rustc-env=SKERRY_FINGERPRINT={}", hex::encode(&hash.finalize()[..4]));
    Ok(())
}
