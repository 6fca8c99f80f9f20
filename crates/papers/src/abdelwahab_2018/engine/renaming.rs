//! CRA and CRA+ (Definitions 7 and 9), which bring a clause set into the form under which it is stored.

use std::cmp::Reverse;
use std::mem::swap;

use krom_core::base::{Budget, Limit, Meter};
use krom_core::formula::{Clauses, Lit};

use super::clause_set::{notation, span};
use super::rules::{Choice, Rules};
use crate::abdelwahab_2016::engine::select_first_clause;

const UNNAMED: u32 = u32::MAX;
/// Most sets settle sooner, and are never copied for the cycle guard.
const FIRST_SNAPSHOT: u64 = 4;

/// Renames clause sets in place. No clause may be empty.
pub(crate) struct Renamer<'a> {
    rules: Rules,
    budget: &'a Budget,
    /// The inverse of the mapping (Definition 8): what each variable was called before the last call.
    pub(crate) origins: Vec<u32>,
    /// Passes of CRA+ that changed a set, in all.
    pub(crate) passes: u64,
    /// Runs of CRA+ that came back to an earlier set, and would never have ended.
    pub(crate) cycles: u64,
    /// The steps since the trace last took them, if there is a trace.
    pub(super) log: Option<Vec<String>>,
    /// The literals whose variables come first, whatever the RPC says.
    pinned: Vec<Lit>,
    /// The rows of the Connection Matrix: the first occurrence of each variable. Only their order is needed.
    rows: Vec<Lit>,
    occurrences: Vec<u32>,
    names: Vec<u32>,
    order: Vec<usize>,
    spare: Clauses,
    meter: Meter<'a>,
}

impl<'a> Renamer<'a> {
    pub(crate) fn new(rules: Rules, budget: &'a Budget) -> Self {
        Self {
            rules,
            budget,
            origins: Vec::new(),
            passes: 0,
            cycles: 0,
            log: None,
            pinned: Vec::new(),
            rows: Vec::new(),
            occurrences: Vec::new(),
            names: Vec::new(),
            order: Vec::new(),
            spare: Clauses::default(),
            meter: budget.meter(),
        }
    }

    /// Definition 7.
    pub(crate) fn cra(&mut self, set: &mut Clauses) {
        self.begin(set);
        self.rename(set);
    }

    /// Definition 9.
    pub(crate) fn cra_plus(&mut self, set: &mut Clauses) -> Result<(), Limit> {
        self.begin(set);
        self.settle(set)
    }

    /// Steps 2 and 3 of Definitions 14 and 15: choose C0, then CRA+. Plain GSPRA only chooses C0, and only at the base.
    pub(super) fn normalise(&mut self, set: &mut Clauses, is_base: bool) -> Result<(), Limit> {
        if !self.rules.renames() && !is_base {
            return Ok(());
        }
        let first = match self.rules.choice {
            Choice::First | Choice::SelectFirstClause => 0,
            Choice::Shortest => (0..set.len()).min_by_key(|&index| set[index].len()).unwrap_or(0),
            Choice::Last => set.len() - 1,
        };
        self.move_to_front(set, first);
        if self.rules.renames() {
            self.cra_plus(set)?;
        }
        if self.rules.choice == Choice::SelectFirstClause {
            // FGPRA+ selects after CRA+, and the set must then be made l.o. again.
            let (first, arrangement) = select_first_clause(set, self.budget)?;
            self.note(|| format!("SelectFirstClause: {}", notation([&arrangement[..]].into_iter())));
            self.move_to_front(set, first);
            self.pinned = arrangement;
            self.settle(set)?;
        }
        Ok(())
    }

    fn note(&mut self, line: impl FnOnce() -> String) {
        if let Some(log) = &mut self.log {
            log.push(line());
        }
    }

    fn begin(&mut self, set: &Clauses) {
        self.pinned.clear();
        self.origins.clear();
        self.origins.extend(0..span(set) as u32);
    }

    /// The loop of CRA+. It also ends if a set comes round again, which Brent's method notices.
    fn settle(&mut self, set: &mut Clauses) -> Result<(), Limit> {
        let mut snapshot = None;
        for pass in 1u64.. {
            self.meter.tick(4 * set.items().len())?;
            let has_renamed = self.rename(set);
            if has_renamed && let Some(log) = &mut self.log {
                let mapping = mapping(self.rows.iter().map(|row| row.variable() as u32));
                log.push(format!("CRA+ pass {pass}: CRA gives {} by{mapping}", notation(set.iter())));
            }
            let has_moved = self.sort(set);
            if has_moved {
                self.note(|| format!("CRA+ pass {pass}: the sort gives {}", notation(set.iter())));
            }
            self.passes += u64::from(has_renamed || has_moved);
            if !has_renamed && (!has_moved || self.rules.stops_early) {
                break;
            }
            if snapshot.as_ref() == Some(set) {
                self.cycles += 1;
                break;
            }
            if pass >= FIRST_SNAPSHOT && pass.is_power_of_two() {
                snapshot = Some(set.clone());
            }
        }
        Ok(())
    }

    /// One CRA. Returns whether its mapping is other than the trivial one.
    fn rename(&mut self, set: &mut Clauses) -> bool {
        self.find_rows(set);
        self.pinned.iter_mut().enumerate().for_each(|(name, literal)| *literal = literal.on(name));
        if self.rows.iter().enumerate().all(|(name, row)| row.variable() == name) {
            return false;
        }
        // Step 5.
        for literal in set.items_mut() {
            *literal = literal.on(self.names[literal.variable()] as usize);
        }
        for index in 0..set.len() {
            let range = set.start(index)..set.start(index + 1);
            set.items_mut()[range].sort_unstable();
        }
        self.names.clear();
        self.names.extend(self.rows.iter().map(|row| self.origins[row.variable()]));
        swap(&mut self.names, &mut self.origins);
        true
    }

    /// Steps 2 to 4. By the RPC, the more frequent of a clause's new variables comes first; on a tie, the lesser.
    fn find_rows(&mut self, set: &Clauses) {
        let Self { rows, occurrences, names, .. } = self;
        let (signs_ignored, heads_only) = (usize::from(!self.rules.counts_signs_apart), self.rules.ranks_heads_only);
        occurrences.clear();
        occurrences.resize(2 * self.origins.len(), 0);
        for literal in set.items() {
            occurrences[literal.index() | signs_ignored] += 1;
        }
        names.clear();
        names.resize(self.origins.len(), UNNAMED);
        rows.clear();
        let mut add_rows = |clause: &[Lit]| {
            let start = rows.len();
            for &literal in clause {
                if names[literal.variable()] == UNNAMED {
                    rows.push(literal);
                }
            }
            rows[start..].sort_unstable_by_key(|&row| (Reverse(occurrences[row.index() | signs_ignored]), row));
            if heads_only {
                let heads = usize::from(rows.len() - start == clause.len());
                rows[start + heads..].sort_unstable();
            }
            for name in start..rows.len() {
                names[rows[name].variable()] = name as u32;
            }
        };
        self.pinned.chunks(1).for_each(&mut add_rows);
        set.iter().for_each(add_rows);
    }

    /// Condition b) of Definition 1. Returns whether a clause moved.
    fn sort(&mut self, set: &mut Clauses) -> bool {
        if (1..set.len()).all(|index| set[index - 1][0].variable() < set[index][0].variable()) {
            return false;
        }
        self.order.clear();
        self.order.extend(0..set.len());
        // The stable sort profits from the long runs that instantiation leaves.
        if self.rules.sorts_by_majority {
            let heads = &mut self.occurrences;
            heads.fill(0);
            set.iter().for_each(|clause| heads[clause[0].index()] += 1);
            self.order.sort_by_key(|&index| {
                let clause = &set[index];
                (clause[0].variable(), Reverse(heads[clause[0].index()]), clause)
            });
        } else {
            let variables = |index: usize| set[index].iter().map(|literal| literal.variable());
            self.order.sort_by(|&a, &b| variables(a).cmp(variables(b)).then_with(|| set[a].cmp(&set[b])));
        }
        let has_moved = !self.order.is_sorted();
        if has_moved {
            self.reorder(set);
        }
        has_moved
    }

    fn move_to_front(&mut self, set: &mut Clauses, index: usize) {
        if index > 0 {
            self.order.clear();
            self.order.extend(0..set.len());
            self.order[..=index].rotate_right(1);
            self.reorder(set);
        }
    }

    fn reorder(&mut self, set: &mut Clauses) {
        self.spare.clear();
        self.order.iter().for_each(|&index| self.spare.push(set[index].iter().copied()));
        swap(set, &mut self.spare);
    }
}

/// The paper's notation ` old>new` for each variable that changes, from the old names in their new order.
pub(super) fn mapping(origins: impl Iterator<Item = u32>) -> String {
    origins.zip(0..).filter(|(old, new)| old != new).map(|(old, new)| format!(" {old}>{new}")).collect()
}
