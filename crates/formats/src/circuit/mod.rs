//! Circuit files in the d4 and c2d formats.

mod c2d;
mod d4;
mod note;
#[cfg(test)]
mod tests;

use krom_core::base::{Budget, Error, Result};
use krom_core::circuit::{Builder, Circuit, Edge, Fault, Gate, NodeId, Overlap};

use super::Format;
use super::report::{Place, Report};
use super::text::{Line, Text};
use note::Note;

/// `given` is the caller's word on the number of variables.
pub(super) fn read(
    format: Format,
    given: Option<usize>,
    text: &mut Text,
    report: &mut Report,
    budget: &Budget,
) -> Result<Circuit> {
    let file = read_with(Builder::new(0), format, given, text, report, budget)?;
    check(&file.circuit, |node| Place::line_start(file.line(node)), report, budget)?;
    Ok(file.circuit)
}

/// A file's circuit, which may be neither decomposable nor deterministic.
pub struct Unchecked {
    pub circuit: Circuit,
    lines: Vec<u64>,
}

impl Unchecked {
    pub fn line(&self, node: NodeId) -> u64 {
        self.lines[node.index()]
    }
}

/// For a checker, which must see every decision of the file.
pub(super) fn read_verbatim(
    format: Format,
    variables: usize,
    text: &mut Text,
    report: &mut Report,
    budget: &Budget,
) -> Result<Unchecked> {
    read_with(Builder::new(0).keeping_decisions(), format, Some(variables), text, report, budget)
}

fn read_with(
    builder: Builder,
    format: Format,
    given: Option<usize>,
    text: &mut Text,
    report: &mut Report,
    budget: &Budget,
) -> Result<Unchecked> {
    let mut draft = Draft { builder, lines: vec![0; 2], note: None, declared: None, largest: None };
    let root = if format == Format::C2d {
        c2d::read(&mut draft, text, report)?
    } else {
        d4::read(&mut draft, text, report, budget)?
    };
    let variables = draft.variables(given, root, report)?;
    let (mut circuit, origins) = draft.builder.finish_with_origins(root)?;
    circuit.variables = variables;
    if let Some(note) = draft.note {
        (circuit.names, circuit.weights) = (note.names, note.weights);
        if !note.hidden.is_empty() {
            budget.check_room(variables)?;
            let shown = circuit.shown.insert(vec![true; variables]);
            note.hidden.into_iter().for_each(|variable| shown[variable - 1] = false);
        }
    }
    Ok(Unchecked { circuit, lines: origins.iter().map(|origin| draft.lines[origin.index()]).collect() })
}

/// A circuit's file, as far as it has been read.
struct Draft {
    builder: Builder,
    /// For each node of the builder, the line that it came from.
    lines: Vec<u64>,
    note: Option<Note>,
    /// The number of variables by the header.
    declared: Option<(usize, Place)>,
    /// The largest variable that has been met, numbered from 1.
    largest: Option<(usize, Place)>,
}

impl Draft {
    fn gate(&mut self, gate: Gate, edges: impl IntoIterator<Item = Edge>, line: u64) -> NodeId {
        let node = self.builder.gate(gate, edges);
        self.lines.resize(self.builder.len(), line);
        node
    }

    fn mention(&mut self, variable: usize, place: Place) {
        if self.largest.is_none_or(|(largest, _)| variable > largest) {
            self.largest = Some((variable, place));
        }
    }

    /// Reads what is left of a line: nothing, or a comment, which may be krom's note.
    fn end_line(&mut self, words: super::text::Words, report: &Report) -> Result<()> {
        let mut comment = words.clone();
        if !comment.take_word().is("c") {
            return report.end_of_line(words);
        }
        self.note = Note::read(comment, report)?.or(self.note.take());
        Ok(())
    }

    fn variables(&self, given: Option<usize>, root: NodeId, report: &mut Report) -> Result<usize> {
        let stated = self.declared.into_iter().chain(self.note.as_ref().map(|note| (note.variables, note.place)));
        let largest = self.largest.map_or(0, |(largest, _)| largest);
        let Some(variables) = given.or(stated.clone().next().map(|(variables, _)| variables)) else {
            // A false circuit has no models, however many variables there are.
            if root != NodeId::FALSE {
                let fault = "a d4 file does not say how many variables it has, and each doubles the count".into();
                let remedy =
                    format!("guessing {largest}, the largest that it mentions; give `--variables N` to be sure");
                report.tolerate(Place::line_start(1), fault, &remedy)?;
            }
            return Ok(largest);
        };
        if let Some((other, place)) = stated.into_iter().find(|&(other, _)| other != variables) {
            return Err(report.error(place, format!("the file states {other} variables here, not {variables}")));
        }
        match self.largest {
            Some((largest, place)) if largest > variables => {
                Err(report.error(place, format!("variable {largest} is above the {variables} of the circuit")))
            }
            _ => Ok(variables),
        }
    }
}

/// Whether the line is neither blank nor a comment.
fn has_content(line: &Line) -> bool {
    !line.first_word().is_empty() && !super::dimacs::starts_comment(line.first_word())
}

fn cut_off(place: Place, fault: &str, report: &Report) -> Error {
    report.error(place, format!("{fault}; the file looks cut off"))
}

/// Refuses a circuit on which sums and products would not count models.
fn check(circuit: &Circuit, place: impl Fn(NodeId) -> Place, report: &mut Report, budget: &Budget) -> Result<()> {
    match circuit.smooth(budget) {
        Err(Fault::Shared { node, variable }) => {
            let fault = format!("two parts of a conjunction here mention variable {}", variable + 1);
            return Err(report.error(place(node), format!("{fault}, so the circuit is not decomposable")));
        }
        outcome => outcome?,
    };
    if let Some(variable) = circuit.unfixed_hidden(budget)? {
        let fault = format!("the note hides variable {}, which is not false in every model", variable + 1);
        return Err(report.error(Place::line_start(1), fault));
    }
    match circuit.overlap(budget)? {
        None => Ok(()),
        Some(Overlap::Certain(node)) => {
            Err(report.error(place(node), "two branches of this disjunction share a model, so it is not deterministic"))
        }
        Some(Overlap::Possible(node)) => {
            let fault = "this disjunction is not a decision on a variable".into();
            report.tolerate(
                place(node),
                fault,
                "answers are right only if its branches share no model, which is not checked",
            )
        }
    }
}
