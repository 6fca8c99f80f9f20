//! Standard error: errors, warnings, the library's log, and the progress line beneath them.

use std::fmt::Display;
use std::io::Write;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use krom_core::base::{Profile, lock};
use krom_count::bounds::is_bounding;

use super::count::between;
use super::part::{Command, Identity};
use super::profile;
use crate::cli::options::Common;
use crate::{Budget, Diagnostic, PartLabel, Progress};

pub struct Messages {
    start: Instant,
    is_quiet: bool,
    is_verbose: bool,
    /// The budget of the job, which holds its profile.
    budget: OnceLock<Budget>,
    /// Kept for the JSON answer.
    warnings: Mutex<Vec<String>>,
    /// Likewise, and also if a limit stops the job.
    pub part: OnceLock<Identity>,
    /// Draws only on a terminal.
    progress_line: OnceLock<ProgressBar>,
}

impl Messages {
    pub fn install(common: &Common) -> &'static Self {
        let messages = Self {
            start: Instant::now(),
            is_quiet: common.quiet,
            is_verbose: common.verbose,
            budget: OnceLock::new(),
            warnings: Mutex::default(),
            part: OnceLock::new(),
            progress_line: OnceLock::new(),
        };
        let messages: &Self = Box::leak(Box::new(messages));
        if common.verbose && log::set_logger(messages).is_ok() {
            log::set_max_level(log::LevelFilter::Debug);
        }
        messages
    }

    pub fn error(&self, error: &dyn Display) {
        self.print(&format_args!("error: {error}"));
    }

    pub fn warning(&self, warning: &Diagnostic) {
        lock(&self.warnings).push(warning.to_string());
        if !self.is_quiet {
            self.print(&format_args!("warning: {warning}"));
        }
    }

    pub fn remark(&self, remark: &dyn Display) {
        if !self.is_quiet {
            self.print(remark);
        }
    }

    /// `label` must be that of the formula as it is answered. A count's assumptions must be among its clauses.
    pub fn identify(&self, label: Option<PartLabel>, command: Command) {
        if let Some(label) = label {
            self.part.get_or_init(|| Identity::new(label, command));
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    pub fn follow(&self, budget: &Budget) {
        self.budget.get_or_init(|| budget.clone());
    }

    pub fn profile(&self) -> Profile {
        self.budget.get().map(Budget::profile).unwrap_or_default()
    }

    pub fn report_profile(&self) {
        if self.is_verbose {
            // A job that has overrun a limit may still be logging.
            log::set_max_level(log::LevelFilter::Off);
            profile::lines(&self.profile()).iter().for_each(|line| self.print(line));
        }
    }

    pub fn show_progress(&self, progress: &Progress, elapsed: Duration) {
        if self.is_quiet {
            return;
        }
        let share = progress.fraction.map_or(String::new(), |fraction| format!(", about {:.0}%", 100.0 * fraction));
        let detail = match progress.lower_bound.as_ref().zip(progress.upper_bound.as_ref()) {
            Some((lower, upper)) if progress.bounds_a_count => format!("{share}, count {}", between(lower, upper)),
            Some((lower, upper)) => format!(", optimum between {} and {}", lower.to_decimal(), upper.to_decimal()),
            None => share,
        };
        let line = self.progress_line.get_or_init(ProgressBar::new_spinner);
        line.set_message(format!("{}{detail} ({:.1} s)", progress.stage, elapsed.as_secs_f64()));
        line.tick();
    }

    /// For a command that prints as it goes, where a progress line would come between its lines.
    pub fn hide_progress(&self) {
        self.progress_line.get_or_init(ProgressBar::hidden).set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }

    pub fn clear_progress(&self) {
        if let Some(line) = self.progress_line.get() {
            line.finish_and_clear();
        }
    }

    /// A closed standard error is no reason to stop.
    fn print(&self, message: &dyn Display) {
        let write = || _ = writeln!(std::io::stderr(), "krom: {message}");
        match self.progress_line.get() {
            Some(line) => line.suspend(write),
            None => write(),
        }
    }
}

impl log::Log for Messages {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("krom") && !is_bounding()
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            self.print(&format_args!("{:.3} s: {}", self.start.elapsed().as_secs_f64(), record.args()));
        }
    }

    fn flush(&self) {}
}
