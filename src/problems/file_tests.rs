//! What holds for the files of every family, shown on the bundled examples.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Registry;
use crate::evolve::{Parameters, random_from};
use crate::input::testing::{InstanceFile, assert_survives_damage, benchmark_data, examples};
use crate::input::{Source, discover};

fn instances_in(inputs: &[PathBuf]) -> Vec<InstanceFile> {
    let registry = Registry::default();
    let own = registry.families().iter().flat_map(|family| family.extensions).copied();
    discover(inputs, &own.chain(["json", "toml"]).collect::<Vec<_>>()).unwrap()
}

/// Reads a file and, if it is valid, holds the stored form to giving the same instance again.
fn is_valid(registry: &Registry, source: &Source) -> bool {
    let Ok(instance) = registry.read(source) else { return false };
    let json = instance.json();
    let restored = registry.restore(instance.family(), &json.to_string()).unwrap();
    assert_eq!(restored.json(), json, "{}", source.name());
    true
}

#[test]
fn every_family_has_examples_and_all_are_valid() {
    let registry = Registry::default();
    for family in registry.families() {
        for file in instances_in(&[examples(family.name)]) {
            assert_eq!(registry.read(&file.source).unwrap().family(), family.name);
            assert!(is_valid(&registry, &file.source));
        }
    }
}

/// The smallest example of each family and extension, or else a generated instance.
fn one_file_of_each_format(registry: &Registry) -> Vec<Source> {
    let mut sources = BTreeMap::new();
    for family in registry.families() {
        let mut files = instances_in(&[examples(family.name)]);
        files.sort_by_key(|file| file.source.text().len());
        let generated = (family.generate)(8, &Parameters::default(), &mut random_from(0)).unwrap();
        let written = (family.extensions.iter())
            .filter_map(|&extension| Some((extension, generated.written_as(extension)?)))
            .chain([("json", generated.json().to_string())])
            .map(|(extension, text)| Source::new(format!("{}.{extension}", family.name), text));
        for source in files.into_iter().map(|file| file.source).chain(written) {
            sources.entry((family.name, source.extension())).or_insert(source);
        }
    }
    sources.into_values().collect()
}

/// `DAMAGED_COPIES` sets how many copies of each file are tried.
#[test]
fn no_damage_to_an_instance_harms_its_reader() {
    let copies = std::env::var("DAMAGED_COPIES").map_or(400, |count| count.parse().unwrap());
    let registry = Registry::default();
    for source in one_file_of_each_format(&registry) {
        assert_survives_damage(source.name(), source.text().as_bytes(), copies, |bytes| {
            Source::decode(source.name(), bytes).is_ok_and(|source| is_valid(&registry, &source))
        });
    }
}

#[test]
#[ignore = "needs BENCHMARK_DATA"]
fn the_published_suites_are_read_whole() {
    let registry = Registry::default();
    let mut sizes = BTreeMap::new();
    for file in instances_in(&["psplib", "rg300", "spsp"].map(benchmark_data)) {
        assert!(is_valid(&registry, &file.source), "{}", file.source.name());
        *sizes.entry(file.set).or_insert(0) += 1;
    }
    let expected = [("j120", 600), ("j30", 480), ("j60", 480), ("rg300", 48), ("spsp", 24)];
    assert_eq!(sizes, expected.map(|(set, size)| (set.to_owned(), size)).into());
}
