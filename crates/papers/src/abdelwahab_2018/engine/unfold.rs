//! The diagram as a plain FBDD.
//!
//! A node that branches reach under different renamings stands for several nodes of an FBDD, so this can be far larger.

use krom_core::base::{Error, Result};
use rustc_hash::FxHashMap;

use super::diagram::{Diagram, FALSE, TRUE, Visit};
use super::store::{Key, Store};
use super::{Branch, Child, Fbdd};
use crate::Run;

pub(super) const STATISTIC: &str = "fbdd_nodes";

enum Step {
    Enter(Visit),
    /// Both children are on the stack of results.
    Leave {
        state: usize,
        variable: usize,
    },
}

impl Fbdd {
    pub(crate) fn of(diagram: &Diagram, run: &mut Run) -> Result<Self> {
        let (mut nodes, mut places) = (Vec::new(), FxHashMap::default());
        // A state is a node with the names that it is reached under. It cannot recur before it is left.
        let (mut states, mut unfolded, mut key) = (Store::default(), Vec::new(), Key::default());
        let (mut steps, mut results, mut meter) =
            (vec![Step::Enter(diagram.first_visit())], vec![], run.budget.meter());
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(Visit { node: node @ (FALSE | TRUE), .. }) => results.push(Child::Leaf(node == TRUE)),
                Step::Enter(visit) => {
                    meter.tick(1 + diagram.originals.len())?;
                    key.of_names(&visit.names).push(visit.node.into());
                    let state = states.number(&key, run.budget)? as usize;
                    if let Some(&known) = unfolded.get(state) {
                        results.push(known);
                        continue;
                    }
                    unfolded.push(Child::Leaf(false));
                    let variable = diagram.variable(&visit);
                    let variable = variable.ok_or_else(|| Error::Internal("unfolding a converted diagram".into()))?;
                    steps.push(Step::Leave { state, variable });
                    steps.extend([true, false].map(|value| Step::Enter(diagram.follow(&visit, value))));
                }
                Step::Leave { state, variable } => {
                    let [low, high] = [2, 1].map(|back| results[results.len() - back]);
                    results.truncate(results.len() - 2);
                    if places.len() == places.capacity() {
                        run.budget.lease(4 * places.len() * size_of::<(Branch, Child)>())?;
                    }
                    let branch = Branch { variable, low, high };
                    let add = || {
                        nodes.push(branch);
                        Child::Node(nodes.len() - 1)
                    };
                    unfolded[state] = if low == high { low } else { *places.entry(branch).or_insert_with(add) };
                    results.push(unfolded[state]);
                }
            }
        }
        run.record(STATISTIC, nodes.len() as u64);
        Ok(Self { nodes, root: results[0] })
    }
}
