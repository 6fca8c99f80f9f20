//! A folder that is still being written, beside the place where it is to go.
//!
//! A job that overruns a limit is left running until the process exits, so the main thread must be able to remove the
//! folder too. Nothing can after SIGKILL. The folder is therefore named after its place and locked, which lets the next
//! one for that place tell remains from work in progress.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use krom_core::base::lock;
use tempfile::TempDir;

const RANDOM_CHARACTERS: usize = 6;
/// As much of the place's name as leaves room for the rest in any file system.
const NAME_CHARACTERS: usize = 50;

/// Clones share the folder.
#[derive(Clone, Default)]
pub struct DraftFolder(Arc<Mutex<State>>);

#[derive(Default)]
enum State {
    #[default]
    Unused,
    Open {
        folder: TempDir,
        _lock: Option<File>,
    },
    Ended,
}

impl DraftFolder {
    /// Makes the folder for `place`, which is absolute, and clears any that a killed run has left.
    pub fn begin(&self, place: &Path) -> io::Result<()> {
        let parent = place.parent().unwrap_or(place);
        let name = place.file_name().unwrap_or_default().to_string_lossy();
        let prefix = format!(".krom-{}-", String::from_iter(name.chars().take(NAME_CHARACTERS)));
        fs::create_dir_all(parent)?;
        clear_remains(parent, &prefix);
        let mut state = self.state();
        if !matches!(*state, State::Unused) {
            return Err(ended());
        }
        let folder = tempfile::Builder::new().prefix(&prefix).rand_bytes(RANDOM_CHARACTERS).tempdir_in(parent)?;
        *state = State::Open { _lock: locked(folder.path()), folder };
        Ok(())
    }

    pub fn create(&self, name: &str) -> io::Result<File> {
        let State::Open { folder, .. } = &*self.state() else { return Err(ended()) };
        File::create_new(folder.path().join(name))
    }

    /// Renames it to `place`, which fails unless that is absent or an empty folder.
    pub fn persist(&self, place: &Path) -> io::Result<()> {
        let State::Open { folder, .. } = &mut *self.state() else { return Err(ended()) };
        if let Ok(old) = place.metadata() {
            fs::set_permissions(folder.path(), old.permissions())?;
        }
        // Not every system renames onto an empty directory, and none removes one that is not empty.
        _ = fs::remove_dir(place);
        fs::rename(folder.path(), place)?;
        folder.disable_cleanup(true);
        Ok(())
    }

    /// Removes the folder unless it has been persisted, and lets no thread write to it again.
    pub fn end(&self) {
        *self.state() = State::Ended;
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0)
    }
}

fn ended() -> io::Error {
    io::Error::other("the run has ended")
}

/// `None` if another process holds the lock, or the file system has no locks on folders.
fn locked(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|file| file.try_lock().is_ok())
}

fn clear_remains(parent: &Path, prefix: &str) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let ending = name.to_str().and_then(|name| name.strip_prefix(prefix));
        if ending.is_some_and(|ending| ending.len() == RANDOM_CHARACTERS)
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && let Some(_lock) = locked(&entry.path())
        {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}
