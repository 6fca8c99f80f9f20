//! What the fuzz targets share. A target fails by a panic, a hang, an internal error or a wrong answer.

use std::fmt::Debug;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read};
use std::sync::LazyLock;
use std::time::Duration;

use krom::{Budget, Error, Format, Parsed, Reader, Result};

/// Jobs run only on problems with at most this many variables.
pub const SMALL: usize = 10;
/// A job takes far longer than reading, so it runs on one file in this many.
const FILES_PER_JOB: u64 = 32;

pub fn budget() -> Budget {
    static SHARED: LazyLock<Budget> = LazyLock::new(|| Budget::default().with_threads(1).with_memory_limit(1 << 30));
    SHARED.clone().with_time_limit(Duration::from_secs(1))
}

/// A file and how to read it. The last byte makes the choices, and a line end there makes the usual ones.
pub struct Case<'a> {
    pub bytes: &'a [u8],
    choices: usize,
}

impl<'a> Case<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let (last, bytes) = bytes.split_last().unwrap_or((&b'\n', &[]));
        Self { bytes, choices: usize::from(last ^ b'\n') }
    }

    pub fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        let chosen = options[self.choices % options.len()];
        self.choices /= options.len();
        chosen
    }

    /// Whether to run jobs on this file, whose problem has so many variables. A file always gets the same verdict.
    pub fn runs_jobs(&self, variables: usize) -> bool {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(self.bytes);
        variables <= SMALL && hash.is_multiple_of(FILES_PER_JOB)
    }

    /// Reads the file in one piece and in many, which must not matter. `formats` are those that may be forced.
    pub fn read<T: Debug>(&mut self, formats: &[Format], parse: impl Fn(Reader) -> Result<Parsed<T>>) -> Option<T> {
        let strict = self.choose(&[false, true]);
        let format = self.choose(&[None].into_iter().chain(formats.iter().map(Some)).collect::<Vec<_>>());
        let read =
            |reader: Reader| parse(format.into_iter().copied().fold(reader, Reader::with_format).with_strict(strict));
        let whole = read(Reader::new(self.bytes, "in"));
        let pieces = read(Reader::new(Trickle(self.bytes), "in"));
        match (&whole, &pieces) {
            (Err(Error::Io { .. } | Error::Stopped(_)), _) | (_, Err(Error::Io { .. } | Error::Stopped(_))) => {}
            _ => assert_eq!(format!("{whole:?}"), format!("{pieces:?}")),
        }
        answered(whole).map(|parsed| parsed.problem)
    }
}

/// A stream that gives a few bytes at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(7).read(buffer)
    }
}

/// The answer, if there is one. A refusal is fine, so long as it is located and not krom's own fault.
pub fn answered<T>(outcome: Result<T>) -> Option<T> {
    match &outcome {
        Err(Error::Internal(fault)) => panic!("{fault}"),
        Err(Error::Input(fault)) => assert!(fault.line > 0 && fault.column > 0, "{fault}"),
        _ => {}
    }
    outcome.ok()
}
