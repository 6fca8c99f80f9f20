//! The map in `docs/architecture.md` is the listing of `src/`, and the imports follow it.

use std::fs;
use std::path::{Path, PathBuf};

/// The entries on each line of the map, from the top.
fn map() -> Vec<Vec<String>> {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
    let entries = |row: &str| {
        let names = row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        names.map(|name| name.trim_end_matches('/').to_owned()).collect()
    };
    rows.map(entries).collect()
}

/// The source files under `path`, tests apart.
fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        _ if ["tests", "testing"].contains(&path.file_stem().unwrap().to_str().unwrap()) => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// Checks that nothing on a line of `layers`, which are in `folder`, names what is on an earlier line.
fn assert_uses_only_lower(folder: &str, layers: &[Vec<String>]) {
    let module = folder.replacen("src", "crate", 1).replace('/', "::");
    for (depth, layer) in layers.iter().enumerate() {
        for file in layer.iter().flat_map(|entry| sources(&Path::new(folder).join(entry))) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("\nmod tests {").next().unwrap();
            for higher in layers[..depth].concat() {
                assert!(!code.contains(&format!("{module}::{higher}::")), "{} uses {higher}", file.display());
            }
        }
    }
}

#[test]
fn the_map_is_the_listing() {
    let mut listed: Vec<_> =
        fs::read_dir("src").unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    let mut mapped = map().concat();
    listed.sort();
    mapped.sort();
    assert_eq!(listed, mapped);
}

#[test]
fn a_folder_uses_none_above_it() {
    assert_uses_only_lower("src", &map());
    let command = ["dispatcher", "commands", "running", "output", "options"];
    assert_uses_only_lower("src/cli", &command.map(|name| vec![name.into()]));
}

#[test]
fn the_halves_and_the_checker_keep_apart() {
    for pair in
        [["count", "optimise"], ["optimise", "count"], ["count", "check"], ["optimise", "check"], ["tables", "check"]]
    {
        assert_uses_only_lower("src", &pair.map(|name| vec![name.into()]));
    }
}
