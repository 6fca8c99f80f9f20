//! The Comparing of the S-sets (Section 3).
//!
//! A run (Definition 3.3) Compares every S-set with every other in both directions, that is, it determines every edge
//! by every S-set but its own. The order does not change the outcome, so this goes edge by edge: the intersection with
//! an edge that is in many S-sets is then taken once.

use krom_core::base::Result;
use krom_core::formula::Lit;

use super::layout::entries;
use super::{Name, PHI_RULE, Run, Table, WIDTH, Work};

/// The three positions of a cell.
pub(crate) const WHOLE_CELL: u8 = 0b111;
/// The edges of an S-set by the positions of their endpoints. The first three have no endpoint in common, so their
/// union is most often whole already.
const EDGE_ORDER: [[usize; 2]; 9] = [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [2, 0], [0, 2], [1, 0], [2, 1]];

/// Its memory is part of the table's lease.
pub(crate) struct Comparing {
    /// The compliant intersection of the edge being determined with each other edge, by [`Name::index`].
    intersections: Vec<u64>,
    /// For each of those: `stamp` if it equals zero, `stamp + 1` if not, and less if it is yet to be taken.
    stamps: Vec<u64>,
    stamp: u64,
    /// The 1 entries of the edge being determined that the union so far lacks.
    missing: Vec<u64>,
    applies_phi_rule: bool,
}

impl Comparing {
    pub(crate) fn new(table: &Table, run: &Run) -> Self {
        let (slots, words) = (table.slots(), table.layout.words);
        let (intersections, stamps, missing) = (vec![0; slots * words], vec![0; slots], vec![0; words]);
        Self { intersections, stamps, stamp: 2, missing, applies_phi_rule: run.reads(PHI_RULE) }
    }

    /// Completes a round (Definition 3.4) on a settled table. False if it discovers unsatisfiability instead.
    pub(super) fn until_equivalent(&mut self, table: &mut Table, run: &Run, work: &mut Work) -> Result<bool> {
        let cells = table.layout.collection.clauses.len();
        // With fewer than three clauses there are not two S-sets.
        let mut is_refined = cells >= 3;
        let pairs = table.pairs().count();
        while std::mem::take(&mut is_refined) {
            work.runs += 1;
            run.trace(|| format!("run {}: Comparing {} S-sets", work.runs, cells * (cells - 1) / 2));
            for (done, edge) in table.pairs().enumerate() {
                run.budget.check()?;
                run.budget.report(|progress| progress.fraction = Some(done as f64 / pairs as f64));
                let Some(refined) = self.determine_by_all(table, edge, run, work)? else { return Ok(false) };
                is_refined |= refined;
            }
        }
        run.trace(|| if cells == 0 { "no clause is left" } else { "the S-sets are equivalent" });
        Ok(true)
    }

    /// Whether any S-set refines I(x,y); `None` if that leads to unsatisfiability.
    fn determine_by_all(
        &mut self,
        table: &mut Table,
        [x, y]: [Lit; 2],
        run: &Run,
        work: &mut Work,
    ) -> Result<Option<bool>> {
        let (edge, cells) = (Name::Edge(x, y), table.layout.collection.clauses.len());
        let (mut is_refined, mut views, mut meter) = (false, Vec::new(), run.budget.meter());
        self.forget();
        for second in 1..cells {
            for first in 0..second {
                if table.get(edge).is_none() {
                    return Ok(Some(is_refined));
                }
                meter.tick(table.layout.words)?;
                list_views(table, [x, y], [first, second], &mut views);
                for &view in &views {
                    let lost = self.determine(table, [x, y], [first, second], view, work);
                    if lost.is_empty() {
                        continue;
                    }
                    run.trace(|| {
                        let outcome = match lost.contains(&x) {
                            true => "every intersection is zero".into(),
                            false => format!("the union lacks {}", table.layout.collection.show(lost.iter().copied())),
                        };
                        format!("{} determined by S({},{}): {outcome}", table.title(edge), first + 1, second + 1)
                    });
                    lost.into_iter().for_each(|literal| table.refine(edge, literal));
                    if !table.settle(run)? {
                        return Ok(None);
                    }
                    is_refined = true;
                    self.forget();
                }
            }
        }
        Ok(Some(is_refined))
    }

    /// Drops the intersections taken so far, since the edge being determined or the table has changed.
    fn forget(&mut self) {
        self.stamp += 2;
    }

    /// Determines I(x,y) by the S-set of `cells`: the literals that incur a bit-change in the union of the
    /// intersections. `view` has the positions that I(x,y) may have in each of the two cells.
    ///
    /// Intersections from earlier calls are used again, so those must have been for the same edge and table.
    #[inline]
    pub(crate) fn determine(
        &mut self,
        table: &Table,
        [x, y]: [Lit; 2],
        cells: [usize; 2],
        view: [u8; 2],
        work: &mut Work,
    ) -> Vec<Lit> {
        let (layout, words) = (&table.layout, table.layout.words);
        let Some(sequence) = table.get(Name::Edge(x, y)) else { return Vec::new() };
        let clauses = [&layout.collection.clauses[cells[0]], &layout.collection.clauses[cells[1]]];
        let open = [entries(sequence, cells[0]) & view[0], entries(sequence, cells[1]) & view[1]];
        // In the S-set's own cells an intersection has only its endpoints, so those are counted apart.
        let (mut unused, mut is_missing) = (open, true);
        self.missing.copy_from_slice(sequence);
        for &[left, right] in &EDGE_ORDER {
            let ends = [1 << left, 1 << right];
            let adds_nothing = !is_missing && unused[0] & ends[0] == 0 && unused[1] & ends[1] == 0;
            if adds_nothing || open[0] & ends[0] == 0 || open[1] & ends[1] == 0 {
                continue;
            }
            let other = Name::Edge(clauses[0][left], clauses[1][right]);
            let index = other.index();
            let intersection = &mut self.intersections[index * words..][..words];
            if self.stamps[index] < self.stamp {
                // The paper's "one easy check": only an edge with 1 entries for both endpoints is selected.
                let selected = table.get(other).filter(|other| layout.has(other, x) && layout.has(other, y));
                work.intersections += u64::from(selected.is_some());
                let survives = selected.is_some_and(|other| layout.intersect(sequence, other, intersection))
                    && (!self.applies_phi_rule || layout.has_every_variable(intersection));
                self.stamps[index] = self.stamp + u64::from(survives);
            }
            if self.stamps[index] == self.stamp {
                continue;
            }
            unused = [unused[0] & !ends[0], unused[1] & !ends[1]];
            if is_missing {
                is_missing = subtract(&mut self.missing, intersection);
            }
            if !is_missing && unused[0] | unused[1] == 0 {
                return Vec::new();
            }
        }
        let mut lost: Vec<Lit> = layout.ones(&self.missing).collect();
        for (clause, unused) in clauses.into_iter().zip(unused) {
            lost.extend((0..WIDTH).filter(|position| unused >> position & 1 == 1).map(|position| clause[position]));
        }
        lost.sort_unstable();
        lost.dedup();
        lost
    }
}

/// Whether anything is left.
#[inline(always)]
fn subtract(from: &mut [u64], taken: &[u64]) -> bool {
    let mut left = 0;
    for (word, taken) in from.iter_mut().zip(taken) {
        *word &= !taken;
        left |= *word;
    }
    left != 0
}

/// The ways in which the edges I(x,y) of the other S-sets look in these two cells. One with an endpoint in such a cell
/// has only that position there.
#[inline]
fn list_views(table: &Table, [x, y]: [Lit; 2], cells: [usize; 2], views: &mut Vec<[u8; 2]>) {
    let layout = &table.layout;
    let is_outside = |cell| !cells.contains(&cell);
    views.clear();
    let mut is_touched = false;
    for &(endpoint, other) in &[(x, y), (y, x)] {
        for (side, &cell) in cells.iter().enumerate() {
            let position = entries(layout.positions(endpoint), cell);
            is_touched |= position != 0;
            if position != 0 && layout.collection.can_place(&[other], &is_outside) {
                views.push(if side == 0 { [position, WHOLE_CELL] } else { [WHOLE_CELL, position] });
            }
        }
    }
    if !is_touched || layout.collection.can_place(&[x, y], &is_outside) {
        views.push([WHOLE_CELL; 2]);
    }
}
