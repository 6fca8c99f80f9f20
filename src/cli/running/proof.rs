//! Saving a certificate, with the formula that it refers to unless the user's file is that already.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::files;
use crate::cli::options::Destination;
use crate::cli::output::answer::Answer;
use crate::{Budget, Certificate, Error, Options, Result};

/// Both files appear only once the proof is whole. Returns the path of the formula.
pub fn save(certificate: &Certificate, to: &Destination, options: &Options, budget: &Budget) -> Result<PathBuf> {
    let mut text = Vec::new();
    certificate.write_formula(&mut text, budget)?;
    let own = to.input.clone().filter(|input| reads_the_same(input, &text));
    let mut beside = to.path.clone().into_os_string();
    beside.push(format!(".{}", certificate.extension()));
    let (beside, needs_formula) = (PathBuf::from(beside), own.is_none());
    if needs_formula && (to.is_input(&beside) || to.path.metadata().is_ok_and(|it| !it.is_file())) {
        let fault = "the proof's formula must go beside it, and that is the input or not in a folder of files";
        return Err(files::cannot_write(&beside, &io::Error::other(fault)));
    }
    whole(&to.path, |out| {
        certificate.write_proof(out, options, budget)?;
        if needs_formula { files::save(&beside, |out| out.write_all(&text)) } else { Ok(()) }
    })?;
    Ok(own.unwrap_or(beside))
}

/// As [`files::save`], for a writer with errors of krom's own.
fn whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut fault = None;
    let saved = files::save(path, |out| match write(out) {
        Err(Error::Io { source, .. }) => Err(source),
        outcome => outcome.map_err(|error| io::Error::other(fault.insert(error).to_string())),
    });
    fault.map_or(saved, Err)
}

/// Whether a checker would take the file at `path` for `text`. `cpog-check` needs a space after a comment's `c` and
/// an end to the last line, and heeds the comments on weights.
fn reads_the_same(path: &Path, text: &[u8]) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        let is_heeded = |line: &str| ["c p ", "c t wmc"].iter().any(|start| line.starts_with(start));
        let lines = text.lines().filter(move |&line| is_heeded(line) || line.split(' ').next() != Some("c"));
        lines.flat_map(|line| line.split([' ', '\t'])).filter(|word| !word.is_empty())
    }
    let own = path.is_file().then(|| std::fs::read_to_string(path).ok()).flatten();
    own.is_some_and(|own| {
        own.bytes().last().is_none_or(|last| last == b'\n') && words(&own).eq(words(&String::from_utf8_lossy(text)))
    })
}

/// Adds to `answer` where its proof is, or why there is none. `remark` starts that line of text.
pub fn report(answer: &mut Answer, to: &Destination, outcome: Option<Result<PathBuf>>, remark: &str) {
    let reason = match outcome {
        Some(Ok(formula)) => {
            let [proof, formula] = [&to.path, &formula].map(|path| path.to_string_lossy());
            answer.remarks.push(one_line(format!("{remark}proof: {proof}, of {formula}")));
            answer.fields.extend([("proof".into(), proof.into()), ("proof_formula".into(), formula.into())]);
            return;
        }
        Some(Err(Error::Stopped(limit))) => limit.to_string(),
        Some(Err(error)) => answer.late_error.insert(error).to_string(),
        None => answer.stopped.map_or("the answer is not known to be optimal".into(), |limit| limit.to_string()),
    };
    answer.remarks.push(one_line(format!("{remark}no proof was written: {reason}")));
    answer.fields.insert("no_proof".into(), reason.into());
}

/// A file's name may hold a line break.
fn one_line(text: String) -> String {
    text.replace(char::is_control, "?")
}
