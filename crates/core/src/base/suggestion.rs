//! The nearest known name to one that is mistyped.

/// Names that are less alike than this, by the Damerau-Levenshtein distance, are not worth suggesting.
const LEAST_LIKENESS: f64 = 0.5;

/// The end of a message about an unknown `name`, such as ``; did you mean `Video`?``. It is empty if none is near.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name = name.to_lowercase();
    // The distance takes quadratic time, and names of very different lengths cannot be near.
    let comparable = known.into_iter().filter(|other| other.len() <= 2 * name.len() && name.len() <= 2 * other.len());
    let scored = comparable.map(|other| (strsim::normalized_damerau_levenshtein(&name, &other.to_lowercase()), other));
    let nearest = scored.filter(|(likeness, _)| *likeness >= LEAST_LIKENESS).min_by(|a, b| b.0.total_cmp(&a.0));
    nearest.map_or(String::new(), |(_, other)| format!("; did you mean `{}`?", other.replace(char::is_control, " ")))
}
