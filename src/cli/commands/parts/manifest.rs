//! A split job's directory: the manifest, a copy of the whole problem, and the parts.
//!
//! The first two have no extension, so that `DIR/*.cnf` and `DIR/*.json` match only parts and their results.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Budget, Error, Format, Reader, Result, Split, Whole};
use serde::{Deserialize, Serialize};

use crate::cli::output::BUFFER_BYTES;
use crate::cli::running::draft_folder::DraftFolder;
use crate::cli::running::files::cannot_write;

const MANIFEST: &str = "manifest";
const WHOLE: &str = "whole";
/// Every later release must read this version too: `tests/fixtures/split-1` holds it.
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u64,
    job: String,
    format: Kind,
    parts: Vec<Part>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Cnf,
    Wcnf,
}

#[derive(Serialize, Deserialize)]
struct Part {
    name: String,
    cube: Vec<i32>,
}

pub fn part_name(part: usize) -> String {
    format!("part-{}", part + 1)
}

/// Where `directory` is, if a job may be written there.
pub fn vacant(directory: &Path) -> Result<PathBuf> {
    let refuse = |reason: &str| Error::Argument(format!("{} {reason}; name a new directory", directory.display()));
    let path = directory.canonicalize().or_else(|_| std::path::absolute(directory));
    let path = path.map_err(|error| cannot_write(directory, &error))?;
    match fs::read_dir(&path).map(|mut entries| entries.next()) {
        Ok(Some(_)) if path.join(MANIFEST).exists() => Err(refuse("already holds a job")),
        Ok(Some(_)) => Err(refuse("is not empty")),
        // Replacing it would leave the shell in a directory that is gone.
        Ok(None) if Path::new(".").canonicalize().is_ok_and(|here| here == path) => {
            Err(refuse("is the working directory"))
        }
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(cannot_write(directory, &error)),
        _ => Ok(path),
    }
}

/// The manifest comes last, so that what a kill leaves is not taken for a job.
pub fn save(split: &Split, directory: &Path, draft: &DraftFolder, budget: &Budget) -> Result<()> {
    let failed = |error: io::Error| cannot_write(directory, &error);
    draft.begin(directory).map_err(failed)?;
    let create = |name: &str, write: &dyn Fn(&mut dyn Write) -> Result<()>| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, draft.create(name).map_err(failed)?);
        match write(&mut out) {
            Err(Error::Io { source, .. }) => Err(failed(source)),
            outcome => outcome.and_then(|()| out.flush().map_err(failed)),
        }
    };
    let (format, extension) = if split.task().is_some() { (Kind::Cnf, "cnf") } else { (Kind::Wcnf, "wcnf") };
    let parts = split.cubes().iter().enumerate().map(|(part, cube)| Part { name: part_name(part), cube: cube.clone() });
    let manifest = Manifest { version: VERSION, job: split.job().into(), format, parts: parts.collect() };
    for (part, Part { name, .. }) in manifest.parts.iter().enumerate() {
        create(&format!("{name}.{extension}"), &|out| split.write(Some(part), out, budget))?;
    }
    create(WHOLE, &|out| split.write(None, out, budget))?;
    create(MANIFEST, &|out| {
        serde_json::to_writer(&mut *out, &manifest)
            .map_err(io::Error::from)
            .and_then(|()| writeln!(out))
            .map_err(failed)
    })?;
    budget.check()?;
    draft.persist(directory).map_err(failed)
}

/// `tell` hears whether the job is an optimisation, before its formula is read.
pub fn open(directory: &Path, budget: &Budget, tell: impl FnOnce(bool)) -> Result<Split> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    let path = directory.join(MANIFEST);
    let refuse = |reason: String| Error::Argument(format!("{}: {reason}", path.display()));
    let text = fs::read(&path).map_err(|error| refuse(format!("{error}; expected a directory from `krom split`")))?;
    let malformed = |error| refuse(format!("not a manifest from `krom split`: {error}"));
    let Versioned { version } = serde_json::from_slice(&text).map_err(malformed)?;
    if version != VERSION {
        return Err(refuse(format!("this krom reads version {VERSION}, not {version}; use the one that wrote it")));
    }
    let Manifest { job, format, parts, .. } = serde_json::from_slice(&text).map_err(malformed)?;
    if let Some((part, Part { name, .. })) = parts.iter().enumerate().find(|(part, own)| own.name != part_name(*part)) {
        return Err(refuse(format!("expected the part {}, found {name:?}", part_name(part))));
    }
    tell(matches!(format, Kind::Wcnf));
    let reader = Reader::open(directory.join(WHOLE))?;
    let whole = match format {
        Kind::Cnf => Whole::Cnf(reader.with_format(Format::Cnf).formula(budget)?.problem),
        Kind::Wcnf => Whole::Wcnf(reader.with_format(Format::Wcnf).weighted_formula(budget)?.problem),
    };
    let cubes = parts.into_iter().map(|part| part.cube).collect();
    Split::restore(whole, cubes, &job).map_err(|error| Error::Argument(format!("{}: {error}", directory.display())))
}
