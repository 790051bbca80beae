//! The secret that a coordinator and its workers share.

use std::fmt;
use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// Has no `Display`, and its `Debug` hides it, so that it cannot slip into a log.
#[derive(Clone)]
pub(crate) struct Token(String);

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

impl Token {
    pub(crate) const VARIABLE: &'static str = "SKERRY_TOKEN";

    pub(crate) fn new(text: &str) -> Result<Self, String> {
        let text = text.trim_start_matches('\u{feff}').trim();
        if text.is_empty() || !text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
            return Err("a token is one line of printable ASCII".to_owned());
        }
        Ok(Self(text.to_owned()))
    }

    pub(crate) fn random() -> Result<Self, String> {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes)
            .map_err(|error| format!("no randomness for a token: {error}"))?;
        Ok(Self(hex::encode(bytes)))
    }

    /// The token in `file` if one is named, else in the environment, if any.
    pub(crate) fn find(file: Option<&Path>) -> Result<Option<Self>, String> {
        if let Some(path) = file {
            return Self::read(path).map(Some);
        }
        let text = std::env::var_os(Self::VARIABLE).filter(|text| !text.is_empty());
        let token = text.map(|text| Self::new(&text.to_string_lossy())).transpose();
        token.map_err(|cause| format!("{}: {cause}", Self::VARIABLE))
    }

    fn read(path: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
        if std::fs::metadata(path).is_ok_and(|file| file.permissions().mode() & 0o004 != 0) {
            tracing::warn!("anyone may read the token in {}; chmod 600 it", path.display());
        }
        text.and_then(|text| Self::new(&text))
            .map_err(|cause| format!("{}: {cause}", path.display()))
    }

    /// The token in the file, which is first made with a random one if it is missing or empty.
    pub(crate) fn read_or_create(path: &Path) -> Result<Self, String> {
        if path.metadata().is_ok_and(|file| file.len() > 0) {
            return Self::read(path);
        }
        let token = Self::random()?;
        token.save(path).map_err(|error| format!("{}: {error}", path.display()))?;
        Ok(token)
    }

    /// Writes the token to a file that only its owner can read.
    pub(crate) fn save(&self, path: &Path) -> io::Result<()> {
        let mut file =
            File::options().write(true).create(true).truncate(true).mode(0o600).open(path)?;
        file.set_permissions(PermissionsExt::from_mode(0o600))?;
        file.write_all(format!("{}\n", self.0).as_bytes())
    }

    pub(crate) fn reveal(&self) -> &str {
        &self.0
    }

    /// Compares hashes in constant time, which hides the token's length as well.
    pub(crate) fn matches(&self, offered: &[u8]) -> bool {
        Sha256::digest(&self.0).ct_eq(&Sha256::digest(offered)).into()
    }
}
