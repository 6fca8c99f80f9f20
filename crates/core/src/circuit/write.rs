//! Writes circuits in the shapes that the d4 and c2d compilers do, since other readers count on those.

use std::io::{self, BufWriter, Write};

use super::note;
use crate::base::{Budget, Error, Limit, Meter, Result};
use crate::circuit::{Circuit, Decider, Edge, Gate, NodeId, Smooth};
use crate::formula::Lit;

/// How a [`Circuit`] is written.
///
/// The formats have no place for names or weights, nor d4 for the number of variables, so krom puts them in a note at
/// the end of the first node's line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CircuitFormat {
    /// Nodes, and arcs with literals.
    D4,
    /// A node a line, literals included. The circuit is smoothed, and has a note only if it has names, weights or a projection.
    C2d,
    /// As `D4` without the note, for a reader that allows nothing after a node.
    PlainD4,
    /// As `C2d` without the note.
    PlainC2d,
}

impl Circuit {
    /// Writes the circuit to `out`, which needs no buffer.
    ///
    /// ```
    /// let budget = krom::Budget::default();
    /// let mut formula = krom::Formula::new(2)?;
    /// formula.add_clause(&[-2])?;
    /// let mut file = Vec::new();
    /// krom::compile(&formula, &Default::default(), &budget)?.write(krom::CircuitFormat::D4, &mut file, &budget)?;
    /// assert_eq!(file, b"o 1 0 c krom 1 variables 2 lines 3 end\nt 2 0\n1 2 -2 0\n");
    /// # Ok::<(), krom::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Io`] if `out` fails, and [`Error::Stopped`] if the budget runs out. Part may then have been written.
    pub fn write(&self, format: CircuitFormat, out: impl Write, budget: &Budget) -> Result<()> {
        let smooth =
            matches!(format, CircuitFormat::C2d | CircuitFormat::PlainC2d).then(|| self.smooth(budget)).transpose()?;
        budget.enter("writing");
        let mut out = BufWriter::new(out);
        let has_labels = !self.names.is_empty() || !self.weights.is_empty() || self.shown.is_some();
        let has_note = format == CircuitFormat::D4 || format == CircuitFormat::C2d && has_labels;
        let note = |lines| if has_note { note::text(self, lines) } else { String::new() };
        let outcome = match smooth {
            Some(smooth) => write_c2d(&smooth, note, &mut out, budget),
            None => write_d4(self, note, &mut out, budget),
        };
        outcome.and_then(|()| out.flush()).map_err(|error| match error.downcast::<Limit>() {
            Ok(limit) => limit.into(),
            Err(source) => Error::Io { file: "the circuit's file".into(), source },
        })
    }
}

/// An edge with its conjunctions opened out: the literals of an arc, and the disjunctions below it.
#[derive(Default)]
struct Opened {
    literals: Vec<Lit>,
    below: Vec<NodeId>,
}

impl Opened {
    /// Returns the node at which the arc ends. If that is a conjunction, it stands for `below` alone.
    fn open(&mut self, circuit: &Circuit, edge: Edge, meter: &mut Meter) -> io::Result<NodeId> {
        self.literals.clear();
        self.below.clear();
        let stop = |node| {
            self.below.push(node);
            None
        };
        circuit.nodes.descend(edge, meter, stop, |literal| self.literals.push(literal)).map_err(io::Error::other)?;
        Ok(match self.below[..] {
            [] => NodeId::TRUE,
            [only] => only,
            _ => edge.child,
        })
    }
}

/// Node 1 is the root, and the nodes are declared in order before any arc. The root's arcs come last, so that a reader
/// notices a file that is cut off.
fn write_d4(
    circuit: &Circuit,
    note: impl Fn(usize) -> String,
    out: &mut impl Write,
    budget: &Budget,
) -> io::Result<()> {
    let Circuit { variables, ref nodes, root, .. } = *circuit;
    if root == NodeId::FALSE || variables == 0 {
        // Not every reader takes a constant for a root.
        let (gate, constant) = if root == NodeId::FALSE { ('o', 'f') } else { ('a', 't') };
        return writeln!(out, "{gate} 1 0{}\n{constant} 2 0\n1 2 0", note(3));
    }
    // Readers take the largest variable for the number of variables, so the root decides it if nothing else has it.
    let has_last = nodes.all_edges().iter().any(|edge| edge.literal().is_some_and(|x| x.variable() == variables - 1));
    let top =
        if has_last { vec![Edge::to(root)] } else { Lit::both(variables - 1).map(|x| Edge::new(Some(x), root)).into() };
    let (mut opened, mut meter) = (Opened::default(), budget.meter());
    let mut arcs_of = |node: Option<NodeId>, visit: &mut dyn FnMut(NodeId, &[Lit]) -> io::Result<()>| {
        if let Some(node) = node.filter(|&node| nodes.gate(node) == Gate::And) {
            opened.open(circuit, Edge::to(node), &mut meter)?;
            return opened.below.iter().try_for_each(|&target| visit(target, &[]));
        }
        let edges = node.map_or(&top[..], |node| nodes.edges(node));
        edges.iter().try_for_each(|&edge| visit(opened.open(circuit, edge, &mut meter)?, &opened.literals))
    };

    // A node is marked with 1 when an arc reaches it, and numbered when its turn comes.
    let (mut ids, mut written, mut arcs) = (vec![0; nodes.len()], Vec::new(), 0);
    for node in [None].into_iter().chain(nodes.inner().rev().chain([NodeId::TRUE]).map(Some)) {
        if node.is_none_or(|node| ids[node.index()] > 0) {
            written.push(node);
            node.into_iter().for_each(|node| ids[node.index()] = written.len());
            arcs_of(node, &mut |target, _| {
                (ids[target.index()], arcs) = (1, arcs + 1);
                Ok(())
            })?;
        }
    }
    writeln!(out, "o 1 0{}", note(written.len() + arcs))?;
    for &node in written.iter().flatten() {
        let gate = if nodes.gate(node) == Gate::Or { 'o' } else { 'a' };
        writeln!(out, "{} {} 0", if node == NodeId::TRUE { 't' } else { gate }, ids[node.index()])?;
    }
    written.iter().enumerate().rev().try_for_each(|(index, &node)| {
        arcs_of(node, &mut |target, literals| {
            write!(out, "{} {} ", index + 1, ids[target.index()])?;
            literals.iter().try_for_each(|literal| write!(out, "{} ", literal.to_dimacs()))?;
            out.write_all(b"0\n")
        })
    })
}

enum C2dLine<'a> {
    Literal(Lit),
    And(&'a [usize]),
    /// With the decided variable, from 1, or else 0.
    Or(usize, &'a [usize]),
}

fn write_c2d(smooth: &Smooth, note: impl Fn(usize) -> String, out: &mut impl Write, budget: &Budget) -> io::Result<()> {
    let (mut lines, mut edges) = (0, 0);
    c2d_lines(smooth, budget, |line| {
        lines += 1;
        if let C2dLine::And(children) | C2dLine::Or(_, children) = line {
            edges += children.len();
        }
        Ok(())
    })?;
    writeln!(out, "nnf {lines} {edges} {}", smooth.variables)?;
    let mut note = note(lines);
    c2d_lines(smooth, budget, |line| {
        let children = match line {
            C2dLine::Literal(literal) => write!(out, "L {}", literal.to_dimacs()).map(|()| &[][..]),
            C2dLine::And(children) => write!(out, "A {}", children.len()).map(|()| children),
            C2dLine::Or(variable, children) => write!(out, "O {variable} {}", children.len()).map(|()| children),
        };
        children?.iter().try_for_each(|child| write!(out, " {child}"))?;
        writeln!(out, "{}", std::mem::take(&mut note))
    })
}

/// Visits the lines in order. Constants appear only as the whole circuit.
fn c2d_lines(smooth: &Smooth, budget: &Budget, mut visit: impl FnMut(C2dLine) -> io::Result<()>) -> io::Result<()> {
    const UNWRITTEN: usize = usize::MAX;
    let Smooth { variables, ref nodes, root } = *smooth;
    if root <= NodeId::TRUE {
        return visit(if root == NodeId::TRUE { C2dLine::And(&[]) } else { C2dLine::Or(0, &[]) });
    }
    let (mut decider, mut meter, mut lines) = (Decider::new(nodes, budget), budget.meter(), 0);
    let mut emit = |line: C2dLine| {
        meter.tick(1).map_err(io::Error::other)?;
        lines += 1;
        visit(line).map(|()| lines - 1)
    };
    let (mut numbers, mut leaves, mut children) = (vec![UNWRITTEN; 2], vec![UNWRITTEN; 2 * variables], Vec::new());
    for node in nodes.inner() {
        children.clear();
        for edge in nodes.edges(node) {
            let start = children.len();
            if let Some(literal) = edge.literal() {
                if leaves[literal.index()] == UNWRITTEN {
                    leaves[literal.index()] = emit(C2dLine::Literal(literal))?;
                }
                children.push(leaves[literal.index()]);
            }
            children.extend((edge.child != NodeId::TRUE).then(|| numbers[edge.child.index()]));
            if nodes.gate(node) == Gate::Or && children.len() - start != 1 {
                let branch = emit(C2dLine::And(&children[start..]))?;
                children.splice(start.., [branch]);
            }
        }
        numbers.push(match (nodes.gate(node), nodes.edges(node)) {
            (Gate::And, _) if children.len() == 1 && node != root => children[0],
            (Gate::And, _) => emit(C2dLine::And(&children))?,
            (Gate::Or, &[low, high]) => {
                let variable = decider.variable([low, high]).map_err(io::Error::other)?;
                emit(C2dLine::Or(variable.map_or(0, |variable| variable + 1), &children))?
            }
            (Gate::Or, _) => emit(C2dLine::Or(0, &children))?,
        });
    }
    Ok(())
}
