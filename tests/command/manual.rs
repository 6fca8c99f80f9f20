//! The manual: its examples, its links, and the page that is made from the command's help.

use std::fmt::Write as _;
use std::fs;
use std::path::{Path, PathBuf};

use super::krom;

const OPTIONS_PAGE: &str = "docs/reference/options.md";
/// Set this variable to have the test write [`OPTIONS_PAGE`].
const REWRITE: &str = "KROM_REWRITE_DOCS";
const MAX_GUIDE_WORDS: usize = 1200;

/// The Markdown files under `folder` at any depth, each with its text.
fn pages_under(folder: impl AsRef<Path>) -> Vec<(PathBuf, String)> {
    let mut pages = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            pages.extend(pages_under(path));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push((path.clone(), read(path)));
        }
    }
    pages
}

fn all_pages() -> Vec<(PathBuf, String)> {
    [pages_under("docs"), vec![("README.md".into(), read("README.md"))]].concat()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// The language and the content of each fenced block.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The lines outside the fenced blocks.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    text.split("\n```").step_by(2).flat_map(str::lines)
}

/// Every `$` line of a `console` block goes to the shell, and must print what is shown under it. A page's commands run in
/// order in a folder of their own, so one may read what another has written.
#[cfg(unix)]
#[test]
fn the_documentations_examples_print_what_they_show() {
    use super::{Command, KROM, last_cost_only};

    let path = format!("{}:{}", Path::new(KROM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut examples = 0;
    for (page, text) in all_pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(fs::canonicalize("examples").unwrap(), folder.path().join("examples")).unwrap();
        for (_, block) in blocks(&text).filter(|(language, _)| *language == "console") {
            let block = block.replace("$ cargo run --release -- ", "$ krom ");
            for example in block.strip_prefix("$ ").expect("a block starts with a command").split("\n$ ") {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                let output = Command::new("sh").args(["-c", line]).env("PATH", &path).current_dir(&folder).output();
                let output = output.unwrap();
                let [printed, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
                let place = format!("{}: {line}\n{errors}", page.display());
                assert!(matches!(output.status.code(), Some(0 | 10 | 20 | 30)), "{place}");
                assert_eq!(last_cost_only(&printed), last_cost_only(shown), "{place}");
                examples += 1;
            }
        }
    }
    assert!(examples > 0);
}

/// The `console` blocks are run above, and the other two kinds by `python/tests`.
#[test]
fn a_guide_is_short_and_has_only_examples_that_are_run() {
    for (page, text) in pages_under("docs/guide") {
        let words = text.split_whitespace().count();
        assert!(words <= MAX_GUIDE_WORDS, "{} has {words} words", page.display());
        for (language, block) in blocks(&text) {
            assert!(["console", "pycon", "python"].contains(&language), "{}: {block}", page.display());
        }
    }
}

/// The targets of a page's links and pictures, but for those on the web.
fn links(text: &str) -> impl Iterator<Item = &str> {
    let targets = prose(text).flat_map(|line| line.split("](").skip(1)).map(|rest| rest.split(')').next().unwrap());
    targets.filter(|target| !target.contains("://"))
}

/// The anchors that mdBook and GitHub give to a page's headings.
fn anchors(text: &str) -> impl Iterator<Item = String> {
    prose(text).filter(|line| line.starts_with('#')).map(|line| {
        let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    })
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let (book, mut broken) = (fs::canonicalize("docs").unwrap(), Vec::new());
    for (page, text) in all_pages() {
        for link in links(&text) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            // The built book has nothing from outside its folder.
            let is_there = fs::canonicalize(&target).is_ok_and(|it| it.starts_with(&book) || !page.starts_with("docs"));
            if !(is_there && (anchor.is_empty() || anchors(&read(target)).any(|it| it == anchor))) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_summary_lists_every_page() {
    let summary = read("docs/SUMMARY.md");
    let mut listed: Vec<_> = links(&summary).chain(["SUMMARY.md"]).map(|link| Path::new("docs").join(link)).collect();
    let mut pages: Vec<_> = pages_under("docs").into_iter().map(|(page, _)| page).collect();
    listed.sort();
    pages.sort();
    assert_eq!(listed, pages);
}

/// An option or an argument, as `--help` describes it.
#[derive(PartialEq)]
struct Item {
    name: String,
    meaning: String,
}

impl Item {
    /// Its long form, without a value.
    fn short_name(&self) -> &str {
        self.name.split(' ').find(|word| word.starts_with("--")).unwrap_or(&self.name)
    }

    fn bullet(&self) -> String {
        format!("- `{}`:{}\n", self.name, self.meaning)
    }
}

#[derive(Default)]
struct Help {
    command: String,
    about: String,
    usage: String,
    members: Vec<String>,
    items: Vec<Item>,
    exit_code: String,
}

impl Help {
    /// Reads both of clap's layouts: with a meaning beside its name, and with it on further lines.
    fn of(command: &str) -> Self {
        let text = krom(&format!("{command} --help"), "").1;
        let mut lines = text.lines().filter(|line| !line.trim().is_empty());
        let mut help = Self { command: command.into(), about: lines.next().unwrap().into(), ..Self::default() };
        let mut section = "";
        for line in lines {
            let content = line.trim();
            let (name, meaning) = content.split_once("  ").unwrap_or((content, ""));
            let has_items = section == "Arguments:" || section.to_lowercase().contains("options");
            if let Some(usage) = line.strip_prefix("Usage: ") {
                help.usage = usage.replace("krom.exe", "krom");
            } else if line.starts_with("Exit code") {
                help.exit_code = line.into();
            } else if !line.starts_with(' ') {
                section = line;
            } else if section == "Commands:" && name != "help" {
                help.members.push(format!("{command} {name}").trim().into());
            } else if has_items && !line.starts_with(&" ".repeat(10)) {
                let meaning = if meaning.is_empty() { String::new() } else { format!(" {}", meaning.trim()) };
                help.items.push(Item { name: name.into(), meaning });
            } else if has_items && content != "Possible values:" {
                let item = help.items.last_mut().unwrap();
                match content.strip_prefix("- ").and_then(|value| value.split_once(':')) {
                    Some((value, meaning)) => write!(item.meaning, "\n  - `{value}`: {}", meaning.trim()).unwrap(),
                    None => {
                        let first_line = item.meaning.find('\n').unwrap_or(item.meaning.len());
                        item.meaning.insert_str(first_line, &format!(" {content}"));
                    }
                }
            }
        }
        help.items.retain(|item| !["--help", "--version"].contains(&item.short_name()));
        help
    }

    /// The commands under this one that have none under them.
    fn leaves(&self) -> Vec<Self> {
        let members = self.members.iter().map(|member| Self::of(member));
        members.flat_map(|help| if help.members.is_empty() { vec![help] } else { help.leaves() }).collect()
    }
}

/// Gives each option once: as common to all commands, as shared by several, or under its command.
fn options_page() -> String {
    let root = Help::of("");
    let mut commands = root.leaves();
    for command in &mut commands {
        command.items.retain(|item| root.items.iter().all(|common| common.name != item.name));
    }
    let mut shared: Vec<&Item> = Vec::new();
    for item in commands.iter().flat_map(|command| &command.items) {
        if !shared.contains(&item) && commands.iter().filter(|other| other.items.contains(item)).count() > 1 {
            shared.push(item);
        }
    }

    let mut page = format!(
        "# Commands and options\n\n\
         <!-- Made from the command's help. To rewrite it: {REWRITE}=1 cargo test --workspace --test command manual -->\n\n\
         `krom COMMAND --help` has the same text, with examples.\n\n\
         ## Common options\n\n\
         Every command accepts these, and its help shows those that it uses.\n\n"
    );
    page.extend(root.items.iter().map(Item::bullet));
    page.push_str("\n## Options of several commands\n\n");
    page.extend(shared.iter().map(|item| item.bullet()));
    for Help { command, about, usage, items, exit_code, .. } in &commands {
        let (others, own): (Vec<_>, Vec<_>) = items.iter().partition(|item| shared.contains(item));
        let others = others.iter().map(|item| item.short_name()).filter(|name| name.starts_with("--"));
        let others: Vec<_> = others.map(|name| format!("`{name}`")).collect();
        let takes = if others.is_empty() { String::new() } else { format!("It takes {}.", others.join(", ")) };
        let paragraphs = [
            format!("## {command}"),
            format!("`{usage}`"),
            [&format!("{about}."), &takes, exit_code].map(String::as_str).join("\n").replace("\n\n", "\n"),
            own.into_iter().map(Item::bullet).collect(),
        ];
        for paragraph in paragraphs.iter().filter(|paragraph| !paragraph.is_empty()) {
            write!(page, "\n{}\n", paragraph.trim_end()).unwrap();
        }
    }
    page
}

#[test]
fn the_page_of_options_is_the_commands_help() {
    let page = options_page();
    if std::env::var_os(REWRITE).is_some() {
        fs::write(OPTIONS_PAGE, &page).unwrap();
    }
    assert!(read(OPTIONS_PAGE) == page, "{OPTIONS_PAGE} is stale: run this test with {REWRITE}=1");
}
