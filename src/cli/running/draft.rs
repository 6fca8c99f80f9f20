//! A file that is still being written. Where the system allows it has no name, so even a kill leaves nothing behind.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

pub struct Draft {
    pub file: File,
    name: Option<TempPath>,
}

impl Draft {
    pub fn new(folder: &Path) -> io::Result<Self> {
        if let Some(file) = unnamed::create(folder) {
            return Ok(Self { file, name: None });
        }
        let (file, name) = under_spare_name(folder, |name| File::create_new(name))?;
        Ok(Self { file, name: Some(name) })
    }

    /// Puts it in the place of `path`, which is in the same folder.
    pub fn persist(self, path: &Path) -> io::Result<()> {
        self.file.sync_data()?;
        // Only a rename can replace a file.
        let name = match self.name {
            Some(name) => name,
            None => under_spare_name(path.parent().unwrap_or(path), |name| unnamed::link(&self.file, name))?.1,
        };
        name.persist(path).map_err(|failure| failure.error)
    }
}

fn under_spare_name<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    tempfile::Builder::new().prefix(".krom-").make_in(folder, make).map(NamedTempFile::into_parts)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
