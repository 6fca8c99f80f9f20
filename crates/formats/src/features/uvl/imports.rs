//! Finds the files that a UVL model imports.

use std::path::{Path, PathBuf};

use krom_core::base::Result;

use super::tokens::Reference;
use crate::detect::COMPRESSED;
use crate::report::{Report, quoted};

/// Each level is a call, so this bounds the stack.
const MAX_DEPTH: usize = 100;

/// The file that `a.b` stands for is `a/b.uvl`, beside the last of `importers`. Each of those imports the next.
pub(super) fn find(import: &Reference, importers: &[PathBuf], report: &Report) -> Result<PathBuf> {
    let refusal =
        |fault: &str| report.error(import.place, format!("cannot import {}: {fault}", quoted(import.name.as_bytes())));
    let Some(importer) = importers.last() else {
        return Err(refusal("imports lie beside the model's file, so give its path in place of a stream"));
    };
    if import.name.split('.').any(|part| part.is_empty() || part.contains(['/', '\\', ':'])) {
        return Err(refusal("expected names of folders and of a file, with one dot between each two"));
    }
    let mut plain = importer.parent().unwrap_or(Path::new("")).to_owned();
    plain.extend(import.name.split('.'));
    plain.set_extension("uvl");
    let compressed = COMPRESSED.iter().map(|extension| plain.with_extension(format!("uvl.{extension}")));
    let Some(path) = [plain.clone()].into_iter().chain(compressed).find(|path| path.is_file()) else {
        return Err(refusal(&format!("there is no file {}", plain.display())));
    };
    let identity = path.canonicalize().ok();
    if importers.len() > MAX_DEPTH {
        Err(refusal(&format!("imports are nested past the limit of {MAX_DEPTH} levels")))
    } else if identity.is_some() && importers.iter().any(|importer| importer.canonicalize().ok() == identity) {
        Err(refusal("the imports form a cycle"))
    } else {
        Ok(path)
    }
}
