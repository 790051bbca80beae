//! A user's own code: files that travel to the workers, and perhaps a command that runs there.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Component, Path, PathBuf};

use prost::bytes::Bytes;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use walkdir::{DirEntry, WalkDir};

use super::program::Program;

/// Every worker holds them in memory, and writes them out for each run.
const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Code {
    /// In the order in which they were named.
    pub files: Vec<CodeFile>,
    pub program: Option<Program>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct CodeFile {
    /// Relative to the folder that a run has.
    pub path: String,
    pub executable: bool,
    pub sha256: String,
    /// Empty when read from a store, which keeps only the hash.
    #[serde(skip)]
    pub bytes: Bytes,
}

impl Code {
    /// Reads files and whole folders. One below `base` keeps its path, and any other its name.
    pub(crate) fn gather(
        base: &Path,
        paths: &[PathBuf],
        program: Option<Program>,
    ) -> Result<Self, String> {
        let (mut files, mut room) = (Vec::<CodeFile>::new(), MOST_BYTES);
        for named in paths {
            let root = base.join(named);
            let walk = WalkDir::new(&root).follow_links(true).sort_by_file_name().into_iter();
            for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_by_product(entry)) {
                let entry = entry.map_err(|error| {
                    let cause = error.io_error().map_or(error.to_string(), io::Error::to_string);
                    format!("cannot read {}: {cause}", error.path().unwrap_or(&root).display())
                })?;
                if entry.file_type().is_dir() {
                    continue;
                }
                let below = entry.path().strip_prefix(&root).unwrap_or(Path::new(""));
                let file = CodeFile::read(&entry, &place_of(named).join(below), room)
                    .map_err(|cause| format!("{}: {cause}", entry.path().display()))?;
                match files.iter().find(|known| known.path == file.path) {
                    Some(known) if known.sha256 == file.sha256 => continue,
                    Some(_) => return Err(format!("two of the files would be {}", file.path)),
                    None if files.len() == MOST_FILES => {
                        return Err(format!("there may be at most {MOST_FILES} files"));
                    }
                    None => room -= file.bytes.len() as u64,
                }
                files.push(file);
            }
        }
        Ok(Self { files, program })
    }

    /// Equal for code that gives the same runs. A cap on memory only decides whether they fail.
    pub(crate) fn digest(&self) -> String {
        let mut files = Vec::from_iter(self.files.iter().map(|file| (&file.path, &file.sha256)));
        files.sort();
        let program = self.program.as_ref().map(|p| (&p.command, p.threads, p.timeout));
        let text = serde_json::json!([files, program]).to_string();
        hex::encode(&Sha256::digest(text)[..6])
    }

    /// Writes the files into an empty folder.
    pub(crate) fn unpack(&self, folder: &Path) -> io::Result<()> {
        for CodeFile { path, executable, bytes, .. } in &self.files {
            if !stays_inside(Path::new(path)) {
                return Err(io::Error::other(format!("{path} is outside the folder")));
            }
            let path = folder.join(path);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            let mode = if *executable { 0o700 } else { 0o600 };
            File::options().write(true).create_new(true).mode(mode).open(path)?.write_all(bytes)?;
        }
        Ok(())
    }
}

impl CodeFile {
    fn read(entry: &DirEntry, place: &Path, room: u64) -> io::Result<Self> {
        if !entry.file_type().is_file() {
            return Err(io::Error::other("it is neither a file nor a folder"));
        }
        let path = PathBuf::from_iter(place.components()).into_os_string().into_string();
        let path = path.map_err(|_| io::Error::other("its name is not UTF-8"))?;
        let (file, mut bytes) = (File::open(entry.path())?, Vec::new());
        let executable = file.metadata()?.permissions().mode() & 0o111 != 0;
        if file.take(room + 1).read_to_end(&mut bytes)? as u64 > room {
            return Err(io::Error::other(format!(
                "the files may hold at most {} MiB together; install larger ones on the workers",
                MOST_BYTES >> 20
            )));
        }
        let sha256 = hex::encode(Sha256::digest(&bytes));
        Ok(Self { path, executable, sha256, bytes: bytes.into() })
    }
}

/// What tools and Skerry leave in a folder must not make the code another.
fn is_by_product(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with('.')
        || name == "__pycache__"
        || entry.path().join("experiment.sqlite").exists()
}

fn place_of(named: &Path) -> PathBuf {
    match stays_inside(named) {
        true => named.components().filter(|part| *part != Component::CurDir).collect(),
        false => named.file_name().unwrap_or_default().into(),
    }
}

fn stays_inside(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = folder.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    fn gather(base: &Path, paths: &[&str]) -> Result<Code, String> {
        Code::gather(base, &Vec::from_iter(paths.iter().map(PathBuf::from)), None)
    }

    #[test]
    fn files_keep_their_paths_below_the_base_and_their_names_from_elsewhere() {
        let names = ["x/a.py", "x/lib/b.py", "x/lib/.b.swp", "x/lib/__pycache__/b.pyc", "y/c.py"];
        let folder = folder_with(&names.map(|name| (name, name)));
        let code = gather(&folder.path().join("x"), &["./a.py", "lib/", "../y/c.py", "a.py"]);
        let paths = Vec::from_iter(code.unwrap().files.into_iter().map(|file| file.path));
        assert_eq!(paths, ["a.py", "lib/b.py", "c.py"]);
    }

    #[test]
    fn the_digest_follows_the_content_and_not_the_place_or_the_order() {
        let [one, copy, edited] =
            ["1", "1", "2"].map(|text| folder_with(&[("a", text), ("b", "")]));
        let digest = |base: &Path, paths| gather(base, paths).unwrap().digest();
        assert_eq!(digest(one.path(), &["a", "b"]), digest(copy.path(), &["b", "a"]));
        assert_ne!(digest(one.path(), &["a", "b"]), digest(edited.path(), &["a", "b"]));
    }

    #[test]
    fn two_files_cannot_take_one_place() {
        let folder = folder_with(&[("x/a", "1"), ("a", "2")]);
        let error = gather(&folder.path().join("x"), &["a", "../a"]).unwrap_err();
        assert_eq!(error, "two of the files would be a");
    }

    #[test]
    fn no_file_is_unpacked_outside_its_folder() {
        let folder = folder_with(&[("a", "1")]);
        let mut code = gather(folder.path(), &["a"]).unwrap();
        code.files[0].path = "../b".to_owned();
        assert!(code.unpack(&folder.path().join("run")).is_err());
        assert!(!folder.path().join("b").exists());
    }
}
