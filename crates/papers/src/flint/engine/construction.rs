//! The construction of a solution (after Corollary 4.1). It trusts Theorem 4.1, and so never takes a choice back.

use krom_core::base::{Error, Result};
use krom_core::formula::{Clauses, Lit};

use super::{Name, Run, Table, Work, round};

/// Adds to `solution` a literal for every clause of an equivalent table. False at a dead end.
pub(super) fn complete<'a>(
    mut table: Table<'a>,
    solution: &mut Vec<Lit>,
    run: &Run<'a>,
    work: &mut Work,
) -> Result<bool> {
    loop {
        let rest = choose(table, solution, run)?;
        if rest.is_empty() {
            return Ok(true);
        }
        let Some(next) = round(&rest, solution, run, work)? else {
            run.trace(|| "construction: a dead end, so the verdict of round 1 is not confirmed");
            return Ok(false);
        };
        table = next;
    }
}

/// Takes an edge I(x,y) and a literal `z` with a 1 entry in it, the first of each, and gives the new 3-SAT: the 1
/// entries of the cells that have none of the three, less `-z`.
fn choose(table: Table, solution: &mut Vec<Lit>, run: &Run) -> Result<Clauses> {
    let (layout, collection) = (&table.layout, &table.layout.collection);
    let clauses = &collection.clauses;
    if clauses.is_empty() {
        return Ok(Clauses::default());
    }
    // A lone clause has no edges, only vertices.
    let start = match clauses.len() {
        1 => clauses[0].iter().find_map(|&x| Some(([x, x], table.get(Name::Vertex(x))?))),
        _ => table.s_set([0, 1]).next(),
    };
    let (endpoints, sequence) = start.ok_or_else(|| Error::Internal("an equivalent S-set is empty".into()))?;
    let is_open = |cell: usize, chosen: &[Lit]| !clauses[cell].iter().any(|literal| chosen.contains(literal));
    let open_cell = (0..clauses.len()).find(|&cell| is_open(cell, &endpoints));
    let third = open_cell.and_then(|cell| layout.ones_in(sequence, cell).next());
    let mut chosen: Vec<Lit> = endpoints.into_iter().chain(third).collect();
    chosen.dedup();
    run.trace(|| format!("construction: choose {}", collection.show(chosen.iter().copied())));
    solution.extend(chosen.iter().map(|&literal| collection.given(literal)));
    let remains = |cell| layout.ones_in(sequence, cell).filter(|&literal| Some(!literal) != third);
    let open_cells = (0..clauses.len()).filter(|&cell| is_open(cell, &chosen));
    Ok(open_cells.map(|cell| remains(cell).map(|literal| collection.given(literal))).collect())
}
