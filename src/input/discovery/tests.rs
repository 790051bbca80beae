use std::fs;
use std::io::{Cursor, Write};

use tempfile::TempDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;
use crate::input::testing::{assert_survives_damage, gzipped, packed, xlsx_parts};

const EXTENSIONS: &[&str] = &["sm", "rcp", "csv", "json", "toml"];

struct Folder(TempDir);

impl Folder {
    fn with(paths: &[&str]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for path in paths {
            folder.put(path, "1 0\n0 0\n");
        }
        folder
    }

    fn put(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn discover(&self, inputs: &[&str]) -> Result<Vec<InstanceFile>, InputError> {
        let inputs: Vec<_> = inputs.iter().map(|input| self.0.path().join(input)).collect();
        discover(&inputs, EXTENSIONS)
    }

    /// Each instance as `set:name`.
    fn labels(&self, inputs: &[&str]) -> Vec<String> {
        let files = self.discover(inputs).unwrap();
        files.iter().map(|file| format!("{}:{}", file.set, file.name)).collect()
    }
}

fn zipped(paths: &[&str]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for path in paths {
        zip.start_file(*path, SimpleFileOptions::default()).unwrap();
        zip.write_all(b"1 0\r\n0 0\r\n").unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A path with ` -> ` is a symbolic link, and one with ` = ` a hard one.
fn tarred(paths: &[&str]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for path in paths {
        let mut header = tar::Header::new_gnu();
        let symbolic = path.split_once(" -> ").map(|link| (link, tar::EntryType::Symlink));
        match symbolic.or(path.split_once(" = ").map(|link| (link, tar::EntryType::Link))) {
            Some(((path, target), kind)) => {
                header.set_entry_type(kind);
                header.set_size(0);
                tar.append_link(&mut header, path, target).unwrap();
            }
            None => {
                header.set_size(8);
                tar.append_data(&mut header, path, &b"1 0\n0 0\n"[..]).unwrap();
            }
        }
    }
    tar.into_inner().unwrap()
}

#[test]
fn a_folder_is_a_set_in_natural_order() {
    let folder = Folder::with(&["j30.sm/j3010_1.sm", "j30.sm/j301_10.SM", "j30.sm/j301_2.sm"]);
    assert_eq!(folder.labels(&["j30.sm"]), ["j30:j301_2", "j30:j301_10", "j30:j3010_1"]);
}

#[test]
fn colliding_stems_are_named_by_path_however_they_are_given() {
    let paths = ["all/Set1/Pat1.rcp", "all/Set2/Pat1.rcp", "all/Set2/Pat2.rcp"];
    let folder = Folder::with(&paths);
    folder.put("suite.zip", zipped(&["Set1/Pat1.rcp", "Set2\\Pat1.rcp", "Set2/Pat2.rcp"]));
    folder.put("zips/Set1.zip", zipped(&["Pat1.rcp"]));
    folder.put("zips/Set2.ZIP", zipped(&["Pat1.rcp", "Pat2.rcp"]));
    let ways: [&[&str]; 7] = [
        &["all"],
        &["all/Set2", "all/Set1/../Set1"],
        &["all/*/*.rcp"],
        &["all/**/*"],
        &paths,
        &["suite.zip"],
        &["zips"],
    ];
    for inputs in ways {
        let expected = ["Set1:Set1/Pat1", "Set2:Pat2", "Set2:Set2/Pat1"];
        assert_eq!(folder.labels(inputs), expected, "{inputs:?}");
    }
}

#[test]
fn another_input_leaves_names_alone_unless_it_repeats_them() {
    let folder = Folder::with(&["a/x/S1/p.rcp", "a/x/S2/p.rcp", "a/q.rcp", "b/S3/p.rcp"]);
    let before = folder.labels(&["a"]);
    assert_eq!(before, ["a:q", "S1:x/S1/p", "S2:x/S2/p"]);
    assert_eq!(folder.labels(&["b", "a"])[..3], before);
}

#[test]
fn folders_of_one_name_and_files_of_one_stem_stay_apart() {
    let folder = Folder::with(&["a/easy/p.rcp", "b/easy/q.rcp", "b/easy/q.sm"]);
    assert_eq!(folder.labels(&["a", "b"]), ["a/easy:p", "b/easy:q.rcp", "b/easy:q.sm"]);
}

#[test]
fn a_file_given_twice_counts_once() {
    let folder = Folder::with(&["set/a.rcp", "set/b.rcp"]);
    assert_eq!(folder.labels(&["set", "set/../set/b.rcp", "set/*.rcp"]), ["set:a", "set:b"]);
}

#[test]
fn clutter_is_skipped_in_folders_and_archives() {
    let paths = [
        "set/a.RCP",
        "set/README.txt",
        "set/.b.rcp",
        "__MACOSX/set/c.rcp",
        "out/experiment.sqlite",
        "out/d.rcp",
    ];
    let (unpacked, packed) = (Folder::with(&paths), Folder::with(&[]));
    packed.put("all.zip", zipped(&paths));
    assert_eq!(unpacked.labels(&["."]), ["set:a"]);
    assert_eq!(unpacked.labels(&["*"]), ["set:a"]);
    assert_eq!(packed.labels(&["all.zip"]), ["set:a"]);
    assert_eq!(packed.discover(&["."]).unwrap()[0].source.text(), "1 0\n0 0\n");
}

#[test]
fn what_is_plainly_no_instance_is_skipped_but_a_broken_one_is_kept() {
    let folder = Folder::with(&[]);
    folder.put("s/experiment.toml", "repeats = 3\n");
    folder.put("s/solution.json", r#"{"start": [0]}"#);
    folder.put("s/list.json", "[1]");
    folder.put("s/j30hrs.sm", "Par\tInst\tMakespan\n1 1 43\n");
    folder.put("s/bounds.csv", "instance,lower,upper\na,1,2\n");
    folder.put("s/fronts.csv", "instance,duration,cost\na,1,2\n");
    folder.put("s/cut.json", r#"{"prob"#);
    folder.put("s/keyless.json", r#"{"tasks": []}"#);
    folder.put("s/empty.sm", "");
    folder.put("s/misspelt.csv", "id;durtion;predecessors\n");
    assert_eq!(folder.labels(&["s"]), ["s:cut", "s:empty", "s:keyless", "s:misspelt"]);
    assert_eq!(folder.labels(&["s/solution.json"]), ["s:solution"]);
}

#[test]
fn an_input_that_yields_nothing_is_an_error() {
    let folder = Folder::with(&["good/a.rcp", "bare/README", "fake.zip"]);
    let cause = |input| folder.discover(&["good", input]).unwrap_err().cause;
    assert!(cause("bare").starts_with("no instance found"));
    assert_eq!(cause("missing.sm"), "no such file or folder");
    assert_eq!(cause("good/*.sm"), "no file matches this pattern");
    assert!(cause("fake.zip").starts_with("not a zip archive"));
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_in_circles() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with(&["store/a.rcp", "set/b.rcp"]);
    let at = |path| folder.0.path().join(path);
    symlink(at("store/a.rcp"), at("set/linked.rcp")).unwrap();
    symlink(at("set"), at("set/again")).unwrap();
    symlink(at("nowhere"), at("set/dead")).unwrap();
    assert_eq!(folder.labels(&["set"]), ["set:b", "set:linked"]);
    symlink(at("nowhere"), at("set/dead.rcp")).unwrap();
    assert!(folder.discover(&["set"]).unwrap_err().file.ends_with("dead.rcp"));
}

#[test]
fn an_archive_that_expands_too_far_or_misstates_a_size_is_refused() {
    let cause_with_size = |size: u32| {
        let mut bytes = zipped(&["a.rcp"]);
        let directory = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        let folder = Folder::with(&[]);
        folder.put("a.zip", bytes);
        folder.discover(&["a.zip"]).unwrap_err().cause
    };
    assert_eq!(cause_with_size(2 << 30), "an archive may expand to at most 1 GiB");
    assert!(cause_with_size(3).contains("size"), "{}", cause_with_size(3));
}

#[test]
fn an_archive_is_known_by_its_content() {
    let (folder, paths) = (Folder::with(&[]), ["a.rcp", "b.rcp", "README"]);
    let (tar, mut bzip2) = (tarred(&paths), ZipWriter::new(Cursor::new(Vec::new())));
    for path in paths {
        let options =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Bzip2);
        bzip2.start_file(path, options).unwrap();
        bzip2.write_all(b"1 0\n0 0\n").unwrap();
    }
    let archives = [
        ("j30.tar", tar.clone()),
        ("j30.sm.tgz", gzipped(&tar)),
        ("j30.tar.gz", gzipped(&tar)),
        ("j30.rcp.tgz", tar.clone()),
        ("j30", zipped(&paths)),
        ("j30.zip", bzip2.finish().unwrap().into_inner()),
    ];
    for (name, bytes) in archives {
        folder.put(name, bytes);
        assert_eq!(folder.labels(&[name]), ["j30:a", "j30:b"], "{name}");
    }
    folder.put("cut.tar", &tar[..1_024]);
    assert!(folder.discover(&["cut.tar"]).unwrap_err().cause.contains("truncated"));
}

#[test]
fn a_packed_copy_of_an_unpacked_instance_counts_once() {
    let folder = Folder::with(&["s/a.rcp", "s/b.sm.txt"]);
    folder.put("s/all.tgz", gzipped(&tarred(&["a.rcp", "c.rcp"])));
    folder.put("s/a.rcp.gz", gzipped(b"1 0\n0 0\n"));
    folder.put("s/d.rcp.gz", gzipped(b"1 0\n0 0\n"));
    assert_eq!(folder.labels(&["s", "s/b.sm.txt"]), ["all:c", "s:a", "s:b", "s:d"]);
}

#[test]
fn links_and_repeated_names_in_an_archive_are_not_dropped() {
    let folder = Folder::with(&[]);
    let paths =
        ["x/a.rcp", "y/b.rcp -> ../x/a.rcp", "y/c.rcp = x/a.rcp", "y/d.rcp -> /a.rcp", "x/a.rcp"];
    folder.put("a.tar", tarred(&paths));
    assert_eq!(folder.labels(&["a.tar"]).len(), 4);
    let mut zip = ZipWriter::new_append(Cursor::new(zipped(&["x/a.rcp"]))).unwrap();
    zip.add_symlink("x/b.rcp", "a.rcp", SimpleFileOptions::default()).unwrap();
    folder.put("a.zip", zip.finish().unwrap().into_inner());
    assert_eq!(folder.labels(&["a.zip"]), ["x:a", "x:b"]);
    let mut twice = zipped(&["a.rcp", "b.rcp"]);
    while let Some(at) = twice.windows(5).position(|window| window == b"b.rcp") {
        twice[at] = b'a';
    }
    folder.put("b.zip", twice);
    assert!(folder.discover(&["b.zip"]).unwrap_err().cause.contains("`a.rcp` more than once"));
}

#[test]
fn in_a_folder_a_workbook_or_xml_counts_only_if_it_holds_a_plan() {
    let folder = Folder::with(&["s/pom.xml", "s/queens.dzn", "s/old.mpp"]);
    folder.put("s/plan.xlsx", packed(&xlsx_parts(&[("A", "Task|Time|Depends on")])));
    folder.put("s/costs.xlsx", packed(&xlsx_parts(&[("A", "Item|Price")])));
    folder.put("s/site.xml", "<Project><Tasks/></Project>");
    folder.put("s/book.csv", "Activity,Immediate Predecessor,Normal Time\n");
    assert_eq!(folder.labels(&["s"]), ["s:book", "s:plan", "s:site"]);
}

#[test]
fn a_tar_header_may_not_fill_the_memory() {
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(tar::EntryType::GNULongName);
    header.set_size(1 << 30);
    header.set_cksum();
    let folder = Folder::with(&[]);
    folder.put(
        "a.tgz",
        [gzipped(header.as_bytes()), gzipped(&[b'a'; 1 << 20]).repeat(1 << 10)].concat(),
    );
    let mut cause = String::new();
    let memory =
        allocation_counter::measure(|| cause = folder.discover(&["a.tgz"]).unwrap_err().cause);
    assert!(cause.contains("a header is too long") && memory.bytes_max < 8 << 20, "{cause}");
}

#[test]
fn no_damage_to_an_archive_harms_the_reader() {
    let (folder, paths) = (Folder::with(&[]), ["a/b.rcp", "c.rcp"]);
    let tar = tarred(&["a/b.rcp", "c.rcp -> a/b.rcp"]);
    for (name, valid) in [("a.zip", zipped(&paths)), ("a.tgz", gzipped(&tar)), ("a.tar", tar)] {
        assert_survives_damage(name, &valid, 500, |bytes| {
            folder.put(name, bytes);
            folder.discover(&[name]).is_ok()
        });
    }
}
