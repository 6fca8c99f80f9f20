//! Where the time and memory went, as a table for `--verbose` and as fields of `statistics`.

use krom_core::base::{Profile, Usage};
use serde_json::{Value, json};

/// `phases` and `methods`.
pub fn fields(profile: &Profile) -> [(String, Value); 2] {
    let entry = |Usage { name, time, peak_bytes, .. }: &Usage| json!({ "name": name, "seconds": time.as_micros() as f64 / 1e6, "peak_bytes": peak_bytes });
    [("phases", &profile.phases), ("methods", &profile.methods)]
        .map(|(key, rows)| (key.into(), rows.iter().map(entry).collect()))
}

pub fn lines(profile: &Profile) -> Vec<String> {
    let mut lines = Vec::new();
    for (title, rows) in [("phase", &profile.phases), ("method", &profile.methods)] {
        let total = rows.iter().map(|row| row.time.as_secs_f64()).sum::<f64>().max(f64::MIN_POSITIVE);
        lines.extend(
            (!rows.is_empty()).then(|| format!("{title:<22} {:>9} {:>6} {:>9}", "seconds", "share", "peak MiB")),
        );
        lines.extend(rows.iter().map(|Usage { name, time, peak_bytes, .. }| {
            let (seconds, mebibytes) = (time.as_secs_f64(), *peak_bytes as f64 / f64::from(1 << 20));
            format!("  {name:<20} {seconds:>9.3} {:>5.0}% {mebibytes:>9.1}", 100.0 * seconds / total)
        }));
    }
    lines
}
