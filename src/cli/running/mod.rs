//! Running a job: its input, its limits and signals, and the files that it writes.

pub mod allocator;
pub mod draft_folder;
pub mod files;
pub mod job;
pub mod proof;
pub mod rows;
pub mod space;
pub mod supervisor;
