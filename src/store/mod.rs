//! `experiment.sqlite`, from which everything else in an output folder is derived.

mod builds;
mod code;
mod entries;
mod families;
mod json;
mod lock;
mod plans;
mod programs;
mod read;
mod records;
mod register;
mod starts;
mod tuning;
mod write;

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};

pub(crate) use builds::OutsideCode;
pub(crate) use families::FamilyRecord;
pub(crate) use lock::FolderLock;
pub(crate) use programs::{Moment, ProgramOutput, ProgramSummary};
pub(crate) use read::RUNS_PER_LOCK;
pub(crate) use records::{
    Checkpoint, Effort, InstanceRecord, IslandTrace, Launch, Outcome, Outline, RunId, RunRecord,
    RunResult, RunSummary,
};
pub(crate) use register::Agenda;
pub(crate) use tuning::{Entrant, TunedParameter, Tuning};
pub(crate) use write::Change;

const FILE_NAME: &str = "experiment.sqlite";

/// Marks the file as ours: "Skry".
const APPLICATION_ID: i32 = 0x536b_7279;

/// What turns one format into the next. Released steps never change.
struct Step {
    /// New tables, which a reader of the earlier format makes as temporary ones.
    tables: &'static str,
    /// Changes to the earlier tables.
    changes: &'static str,
    /// What stands in for those changes when the earlier format is only read.
    views: &'static str,
}

const MIGRATIONS: &[Step] = &[
    Step { tables: include_str!("format-1.sql"), changes: "", views: "" },
    Step {
        tables: include_str!("format-2.sql"),
        changes: include_str!("format-2-runs.sql"),
        views:
            "CREATE TEMP VIEW IF NOT EXISTS runs AS
                SELECT id, instance, configuration, repeat, failure, 1 AS conditions FROM main.runs",
    },
];

/// How long a store that is locked or stalled is waited for.
pub(crate) const PATIENCE: Duration = Duration::from_secs(3_600);
const RETRY: Duration = Duration::from_millis(20);

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    /// The folder is not one that this command may use.
    #[error("{}: {cause}", path.display())]
    Refused { path: PathBuf, cause: String },
    /// It may pass, as when too many files are open.
    #[error("{}: {cause}", path.display())]
    Unavailable { path: PathBuf, cause: String },
    #[error("{}: {cause}", path.display())]
    Failed { path: PathBuf, cause: String },
}

pub(crate) struct Store {
    connection: Connection,
    path: PathBuf,
}

impl Store {
    /// Opens the store of a locked folder in the latest format, making it if there is none.
    pub(crate) fn create(lock: &FolderLock) -> Result<Self, StoreError> {
        let store = Self::connect(lock.folder(), OpenFlags::SQLITE_OPEN_CREATE)?;
        store.migrate()?;
        Ok(store)
    }

    /// Opens a store that exists, perhaps while a coordinator writes to it. It keeps its format,
    /// since it may be write-protected or in use by an older release.
    pub(crate) fn open(folder: &Path) -> Result<Self, StoreError> {
        if !folder.join(FILE_NAME).is_file() {
            let cause = format!("no experiment here: {FILE_NAME} is missing");
            return Err(StoreError::Refused { path: folder.to_owned(), cause });
        }
        let store = Self::connect(folder, OpenFlags::empty())?;
        for Step { tables, views, .. } in store.missing_steps()? {
            let stand_ins = tables.replace("CREATE TABLE", "CREATE TEMP TABLE") + views;
            store.attempt(|connection| connection.execute_batch(&stand_ins))?;
        }
        Ok(store)
    }

    fn connect(folder: &Path, flags: OpenFlags) -> Result<Self, StoreError> {
        // Readers ask for write access too, to roll back the journal of a killed coordinator.
        // SQLite falls back to reading where the file is write-protected.
        let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let path = folder.join(FILE_NAME);
        // The leading dot keeps a folder named `file:x` from being taken for a URI.
        let mut connection = Connection::open_with_flags(Path::new(".").join(&path), flags)
            .map_err(|error| failure(&path, &error))?;
        connection.busy_handler(Some(wait_for_lock)).map_err(|error| failure(&path, &error))?;
        let store = Self { connection, path };
        // The write-ahead log needs shared memory, which NFS and Lustre do not give. The default
        // rollback journal works there, and normal locking lets reports read meanwhile.
        store.attempt(|connection| {
            connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
            // A container may have no writable folder for temporary files.
            connection.pragma_update(None, "temp_store", "MEMORY")
        })?;
        Ok(store)
    }

    fn missing_steps(&self) -> Result<&'static [Step], StoreError> {
        let header = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                      FROM pragma_application_id, pragma_user_version";
        let (application, format, tables): (i32, u32, u32) =
            self.attempt(|connection| connection.query_row(header, [], |row| row.try_into()))?;
        if application != APPLICATION_ID && tables > 0 {
            return Err(self.refusal("this database was not made by Skerry"));
        }
        MIGRATIONS.get(format as usize..).ok_or_else(|| {
            self.refusal(format!(
                "it has format {format} and this Skerry reads up to format {}; use a newer Skerry",
                MIGRATIONS.len()
            ))
        })
    }

    fn migrate(&self) -> Result<(), StoreError> {
        let steps = self.missing_steps()?;
        if steps.is_empty() {
            return Ok(());
        }
        // Other tables refer to one that is made anew.
        self.attempt(|connection| connection.pragma_update(None, "foreign_keys", false))?;
        self.transaction(|connection| {
            let mut scripts = steps.iter().flat_map(|step| [step.tables, step.changes]);
            scripts.try_for_each(|script| connection.execute_batch(script))?;
            connection.pragma_update(None, "application_id", APPLICATION_ID)?;
            connection.pragma_update(None, "user_version", MIGRATIONS.len() as u32)
        })?;
        self.attempt(|connection| connection.pragma_update(None, "foreign_keys", true))
    }

    fn attempt<T>(
        &self,
        work: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        work(&self.connection).map_err(|error| failure(&self.path, &error))
    }

    /// Does all of `work` or none of it.
    fn transaction<T>(
        &self,
        work: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, StoreError> {
        self.attempt(|connection| {
            let behaviour = rusqlite::TransactionBehavior::Immediate;
            let transaction = rusqlite::Transaction::new_unchecked(connection, behaviour)?;
            let value = work(&transaction)?;
            transaction.commit().map(|()| value)
        })
    }

    fn refusal(&self, cause: impl Into<String>) -> StoreError {
        StoreError::Refused { path: self.path.clone(), cause: cause.into() }
    }
}

/// SQLite calls this for as long as another connection's lock is in the way and it returns true.
fn wait_for_lock(retries: i32) -> bool {
    let waited = RETRY * retries.unsigned_abs();
    if waited.as_millis() % 300_000 == 3_000 {
        tracing::warn!(
            "another program has locked {FILE_NAME}, such as an SQLite client with an open query; \
             waiting for up to {}",
            humantime::format_duration(PATIENCE)
        );
    }
    std::thread::sleep(RETRY);
    waited < PATIENCE
}

fn failure(path: &Path, error: &rusqlite::Error) -> StoreError {
    use rusqlite::ErrorCode::{CannotOpen, DiskFull, NotADatabase, SystemIoFailure};
    let path = path.to_owned();
    let cause = match error.sqlite_error_code() {
        Some(NotADatabase) => return StoreError::Refused { path, cause: error.to_string() },
        Some(CannotOpen) => return StoreError::Unavailable { path, cause: error.to_string() },
        Some(DiskFull | SystemIoFailure) => format!(
            "{error}; is the disk full or a quota reached? What was stored before is safe: make \
             room and run the same command again"
        ),
        _ => error.to_string(),
    };
    StoreError::Failed { path, cause }
}
