//! Files that appear whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;

use crate::cli::output::BUFFER_BYTES;
use crate::{Error, Picture, Result};

pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::Argument(format!("cannot write {}: {error}", path.display()))
}

/// Writes beside `path` and renames, so that a failure leaves the old file as it was. On Linux the draft has no name, so
/// even a kill leaves nothing behind.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let buffered = |file: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let replace = || {
        // A device or a pipe cannot be replaced, and a link stands for its target.
        if path.metadata().is_ok_and(|old| !old.is_file()) {
            return buffered(&mut std::fs::File::create(path)?);
        }
        let mut draft = AtomicWriteFile::open(path.canonicalize().unwrap_or_else(|_| path.into()))?;
        buffered(&mut draft)?;
        draft.commit()
    };
    replace().map_err(|error| error.downcast().unwrap_or_else(|error| cannot_write(path, &error)))
}

/// A writer's failure as that of its output, or else inside an I/O error, from which [`save`] takes it again.
pub fn within_io(error: Error) -> io::Error {
    match error {
        Error::Io { source, .. } => source,
        other => io::Error::other(other),
    }
}

/// Fails before a long job if the folder for `path` is not there.
pub fn check_folder(path: &Path) -> Result<()> {
    let folder = std::path::absolute(path).and_then(|path| path.parent().unwrap_or(&path).metadata());
    folder.map(drop).map_err(|error| cannot_write(path, &error))
}

pub fn save_text(path: &Path, text: &str) -> Result<()> {
    save(path, |out| out.write_all(text.as_bytes()))
}

/// As DOT if the extension says so, else as SVG.
pub fn save_picture(path: &Path, picture: &Picture) -> Result<()> {
    let is_dot = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("dot") || end.eq_ignore_ascii_case("gv"));
    save_text(path, &if is_dot { picture.to_dot() } else { picture.to_svg()? })
}
