//! Section III and the appendices: blocking sets of projective planes.

use std::collections::BTreeSet;

use krom_core::base::{Budget, Error, Limit, Result};
use krom_core::formula::{Formula, Lit};
use krom_core::sat::Cadical;

use super::{BOUND, SCOPE};
use crate::abdelwahab_2016::engine::{Conversion, blocking_sets};
use crate::abdelwahab_2018::claims::checks::recorded_nodes;
use crate::abdelwahab_2018::claims::examples::parsed;
use crate::abdelwahab_2018::engine::Procedure::Fgpra;
use crate::abdelwahab_2018::engine::rules::{FIRST_CLAUSE, SHORTEST_CLAUSE};
use crate::abdelwahab_2018::engine::{Method, count_solutions, fbdd, resolve};
use crate::audit::chart::{Chart, Curve, Kind};
use crate::audit::lab::{Claim, Lab, Role, assignments, cnf, models};
use crate::{Reading, Run};

pub(super) const FANO: &str = "{0,1,2}{0,3,4}{0,5,6}{1,3,5}{1,4,6}{2,3,6}{2,4,5}";
pub(super) const ORDER_3: &str = "{0,1,2,3}{0,4,5,6}{0,8,9,12}{0,7,10,11}{1,4,7,8}{1,6,9,11}{1,5,10,12}{3,4,9,10}{2,4,11,12}\
    {2,5,7,9}{3,6,7,12}{3,5,8,11}{2,6,8,10}";
/// With {54,55,¬61} for the printed {54,44,¬61}, which is not even ascending.
pub(super) const APPENDIX_B: &str = "{0,1,¬2}{0,3,¬4}{0,5,¬6}{0,7,¬8}{1,3,¬9}{1,10,¬11}{1,12,¬13}{2,14,¬15}\
    {3,16,¬17}{3,18,¬19}{4,20,¬21}{5,7,¬22}{5,23,¬24}{5,25,¬26}{6,27,¬28}{7,29,¬30}{7,31,¬32}{8,33,¬34}{9,22,¬35}\
    {10,12,¬20}{10,16,¬36}{10,18,¬37}{11,38,¬39}{12,16,¬40}{12,18,¬41}{13,42,¬43}{¬14,16,18}{15,21,¬44}{17,45,¬46}\
    {19,47,¬48}{23,25,¬33}{23,29,¬47}{23,31,¬38}{24,40,¬49}{25,29,¬42}{25,31,¬45}{26,37,¬50}{¬27,29,31}{28,34,¬51}\
    {30,36,¬52}{32,41,¬53}{35,43,¬54}{39,48,¬55}{44,51,¬56}{46,52,¬57}{49,58,¬59}{50,53,¬60}{54,55,¬61}{56,61,¬62}\
    {57,¬58,60}{59,62}";

/// The paper's node counts for the plane of order 3: footnote 131, and section III.
const SPLIT_NODES: usize = 2832;
const APPENDIX_B_NODES: usize = 176_839;

pub(super) const TABLES: Claim = Claim {
    id: "abdelwahab-2016-planes",
    role: Role::Printed,
    statement: "The printed clause sets are projective planes, and FGPRA+ represents their blocking sets.",
    place: "Definition 18, section III, Appendix A",
    reading: None,
    check: is_solved_plane,
    experiment: |lab| {
        let mut counts = Vec::new();
        for formula in [parsed(FANO), parsed(ORDER_3), blocking_sets(2, lab.budget)?, blocking_sets(3, lab.budget)?] {
            lab.test(&formula)?;
            counts.push(models(&formula)?);
        }
        Ok(format!(
            "The printed planes have {:?} blocking sets, and constructed ones {:?}.",
            &counts[..2],
            &counts[2..]
        ))
    },
    candidate: None,
};

pub(super) const ENCODING: Claim = Claim {
    id: "abdelwahab-2016-plane-encoding",
    role: Role::Printed,
    statement: "The 51 clauses of Appendix B express the blocking sets of the plane of order 3.",
    place: "section III, Appendix B",
    reading: None,
    check: encodes_blocking_sets,
    experiment: |lab| {
        let mut converted = parsed(ORDER_3);
        converted.variables += Conversion::Equisatisfiable.apply(&mut converted.clauses, lab.budget)?;
        let outcome = if lab.test(&converted)? { "do" } else { "do not" };
        lab.test(&parsed(APPENDIX_B))?;
        let clauses = converted.clause_count();
        Ok(format!(
            "The appendix's own rule, applied to each line, gives {clauses} clauses that {outcome} express them."
        ))
    },
    candidate: None,
};

pub(super) const FIGURES: Claim = Claim {
    id: "abdelwahab-2016-plane-figures",
    role: Role::Figure,
    statement: "For the plane of order 3, FGPRA+ makes 2,832 nodes from 26 clauses and 176,839 from 51.",
    place: "section III, footnote 131",
    reading: Some("the paper fixes neither its ties nor the 26 clauses; three choices of C0 are tried"),
    check: misses_figure,
    experiment: |lab| {
        lab.test(&split_lines())?;
        if !lab.is_deep {
            return Ok("Only a deep audit runs the 51 clauses.".into());
        }
        let printed = parsed(APPENDIX_B);
        let failure = misses_figure(&printed, lab.budget)?;
        lab.note(&printed, failure.clone());
        Ok(failure
            .map_or_else(|| "The 51 clauses give the printed figure.".into(), |failure| format!("Also {failure}")))
    },
    candidate: None,
};

pub(super) const FIGURE_58: Claim = Claim {
    id: "abdelwahab-2016-figure-58",
    role: Role::Figure,
    statement: "As the clauses of Appendix B are added, FGPRA+'s nodes rise to 176,839.",
    place: "section III, Figure 58",
    reading: Some("the figure's points are the leading clauses of Appendix B; the text gives only the last"),
    check: |formula, budget| {
        let clauses = formula.clause_count();
        if leading(clauses).clauses != formula.clauses {
            return Err(Error::Argument("this claim is about the leading clauses of Appendix B".into()));
        }
        Ok(nodes_within(formula, &[], APPENDIX_B_NODES, budget)?.is_none().then(|| overshoot(clauses)))
    },
    experiment: figure_58,
    candidate: None,
};

pub(super) const GROWTH: Claim = Claim {
    id: "abdelwahab-2016-plane-bound-converted",
    role: Role::OtherReading,
    statement: "Converted to 3-CNF, the M lines of a plane of order q have a diagram of O((q+1)^4 M^4) nodes.",
    place: "the proof of Theorem 3",
    reading: Some("the diagram also decides the added variables; the constants are those of Lemma 13"),
    check: |formula, budget| {
        let (nodes, bound) = converted_nodes(formula, budget)?;
        Ok((nodes as u128 > bound).then(|| format!("FGPRA+ makes {nodes} nodes; the bound is {bound}.")))
    },
    experiment: |lab| {
        lab.is_unsettled = true;
        let mut sentences = Vec::new();
        for order in [2, 3] {
            let plane = blocking_sets(order, lab.budget)?;
            lab.test(&plane)?;
            let (nodes, bound) = converted_nodes(&plane, lab.budget)?;
            let plain = fbdd(&plane, Fgpra, &mut Run::new(&[], lab.budget))?.nodes.len();
            sentences
                .push(format!("Order {order}: {nodes} nodes (bound {bound}); {plain} in an FBDD over the points."));
        }
        Ok(sentences.join(" "))
    },
    candidate: None,
};

/// The order of the projective plane whose lines these clauses are.
pub(super) fn order(formula: &Formula) -> Option<usize> {
    let lines: Vec<BTreeSet<i32>> = formula.clauses().map(BTreeSet::from_iter).collect();
    let order = formula.variables.isqrt();
    let is_line = |(index, line): (usize, &BTreeSet<i32>)| {
        line.len() == order + 1 && lines[..index].iter().all(|other| line.intersection(other).count() == 1)
    };
    let is_sized = [lines.len(), formula.variables] == [order * order + order + 1; 2];
    (is_sized && lines.iter().enumerate().all(is_line)).then_some(order)
}

fn is_solved_plane(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let expected = models(formula)?;
    if order(formula).is_none() {
        return Ok(Some("these clauses are not the lines of a projective plane.".into()));
    }
    let run = &mut Run::new(&[], budget);
    let counted = count_solutions(&resolve(formula, Method::of(Fgpra), run)?, run)?;
    Ok((counted != expected.into()).then(|| format!("FGPRA+ counts {counted} of {expected} blocking sets.")))
}

/// The points are the variables that are never negated.
fn encodes_blocking_sets(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let literals: BTreeSet<Lit> = formula.clauses.items().iter().copied().collect();
    let points: Vec<Lit> = literals.iter().copied().filter(|&it| it.value() && !literals.contains(&!it)).collect();
    let plane = blocking_sets(3, budget)?;
    if points.len() != plane.variables {
        return Err(Error::Argument(format!("this claim needs {} variables that are never negated", plane.variables)));
    }
    let (mut solver, mut accepted) = (Cadical::new(formula.variables, &formula.clauses, 0, budget)?, 0);
    for values in assignments(&plane)? {
        let chosen: Vec<Lit> =
            points.iter().zip(values).map(|(point, is_in)| Lit::new(point.variable(), is_in)).collect();
        accepted += usize::from(solver.solve(&chosen)?);
    }
    let (blocking, all) = (models(&plane)?, 1 << points.len());
    Ok((accepted != blocking)
        .then(|| format!("{accepted} of the {all} sets of points extend to a model, but {blocking} meet every line.")))
}

/// FGPRA+'s nodes after the paper's conversion, and Lemma 13's bound for as many clauses as there are literals.
fn converted_nodes(formula: &Formula, budget: &Budget) -> Result<(usize, u128)> {
    let run = &mut Run::new(SCOPE.readings, budget);
    resolve(formula, Method { conversion: Some(Conversion::Equisatisfiable), ..Method::of(Fgpra) }, run)?;
    Ok((recorded_nodes(run), BOUND.at(formula.clauses.items().len())))
}

/// Footnote 131: each line of four points becomes two clauses that a new variable joins.
fn split_lines() -> Formula {
    let plane = parsed(ORDER_3);
    let joints = plane.variables as i32 + 1..;
    cnf(plane.clauses().zip(joints).flat_map(|(line, joint)| [[line[0], line[1], joint], [-joint, line[2], line[3]]]))
}

/// FGPRA+'s nodes, unless they are more than `most_nodes`.
fn nodes_within(formula: &Formula, readings: &[Reading], most_nodes: usize, budget: &Budget) -> Result<Option<usize>> {
    let run = &mut Run::new(readings, budget);
    match resolve(formula, Method { most_nodes, ..Method::of(Fgpra) }, run) {
        Err(Error::Stopped(Limit::Memory)) if recorded_nodes(run) > most_nodes => Ok(None),
        outcome => outcome.map(|_| Some(recorded_nodes(run))),
    }
}

/// It is enough that one choice of C0 gives the figure.
fn misses_figure(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    const CHOICES: [(&str, &[Reading]); 3] =
        [("SelectFirstClause", &[]), ("the first clause", &[FIRST_CLAUSE]), ("the shortest", &[SHORTEST_CLAUSE])];
    let figures = [(split_lines(), SPLIT_NODES), (parsed(APPENDIX_B), APPENDIX_B_NODES)];
    let Some((_, printed)) = figures.into_iter().find(|(known, _)| known.clauses == formula.clauses) else {
        return Err(Error::Argument("this claim is about the 26 and the 51 clauses for the plane of order 3".into()));
    };
    let mut measured = Vec::new();
    for (choice, readings) in CHOICES {
        measured.push(match nodes_within(formula, readings, 3 * printed, budget)? {
            Some(nodes) if nodes == printed => return Ok(None),
            Some(nodes) => format!("{nodes} with {choice}"),
            None => format!("over {} with {choice}", 3 * printed),
        });
    }
    Ok(Some(format!("for the printed {printed} nodes, FGPRA+ makes {}.", measured.join(", "))))
}

fn leading(clauses: usize) -> Formula {
    cnf(parsed(APPENDIX_B).clauses().take(clauses))
}

fn overshoot(clauses: usize) -> String {
    format!("the first {clauses} clauses already give more than {APPENDIX_B_NODES} nodes.")
}

fn figure_58(lab: &mut Lab) -> Result<String> {
    const ALL: usize = 51;
    let (mut points, mut last) = (Vec::new(), (0, 0));
    for clauses in (3..=ALL).step_by(4) {
        let formula = leading(clauses);
        let nodes = nodes_within(&formula, &[], APPENDIX_B_NODES, lab.budget)?;
        lab.note(&formula, nodes.is_none().then(|| overshoot(clauses)));
        let Some(nodes) = nodes else { break };
        points.push((clauses as f64, nodes as f64));
        last = (clauses, nodes);
    }
    let quartic = |clauses| (clauses as f64, APPENDIX_B_NODES as f64 * (clauses as f64 / ALL as f64).powi(4));
    let curves = vec![
        Curve { label: "FGPRA+".into(), kind: Kind::Measured, points },
        Curve { label: "M^4 through 176,839".into(), kind: Kind::Bound, points: (3..=ALL).map(quartic).collect() },
    ];
    let title = "Figure 58 again: nodes on the first M clauses of Appendix B".into();
    lab.charts.push(Chart { title, x_label: "clauses (M)", y_label: "nodes", curves });
    Ok(format!("The first {} clauses give {} nodes.", last.0, last.1))
}
