//! Files that appear whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::draft::Draft;
use crate::cli::output::BUFFER_BYTES;
use crate::{Error, Picture, Result};

pub fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::Argument(format!("cannot write {}: {error}", path.display()))
}

/// Writes beside `path` and renames, so that a failure leaves the old file as it was.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let buffered = |file: &std::fs::File| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let replace = || {
        let old = path.metadata().ok();
        // A device or a pipe cannot be replaced.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return buffered(&std::fs::File::create(path)?);
        }
        let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let draft = Draft::new(path.parent().unwrap_or(&path))?;
        old.map_or(Ok(()), |old| draft.file.set_permissions(old.permissions()))?;
        buffered(&draft.file)?;
        draft.persist(&path)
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
