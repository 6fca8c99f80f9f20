//! Writes both halves of a proof: the lemmas show that the formula implies the root, and then the deletion of every
//! lemma and given clause shows the converse.

use krom_core::base::Result;
use krom_core::formula::Lit;

use super::components::Cover;
use super::proof::{Id, Operation, Proof};
use crate::certificate::cpog::Cpog;

/// The nodes of this many neighbouring clauses fit the processor's cache.
const BATCH: usize = 1 << 10;

/// The last lemma of `proof` asserts its last node.
pub(super) fn with_models(proof: &Proof, cpog: &mut Cpog) -> Result<()> {
    let root = proof.next_id() - 1;
    additions(proof, cpog)?;
    lemmas(proof, root).rev().try_for_each(|id| cpog.delete(id, proof.hints(id)))?;
    let (mut visitors, mut hints) = (vec![Id::MAX; proof.nodes.len()], Vec::new());
    for id in by_first_branch(proof) {
        hints.clear();
        if !proof.is_tautology(id) {
            falsify_root(proof, id, &mut visitors, &mut hints);
            hints.push(root);
        }
        cpog.delete(id, &hints)?;
    }
    Ok(())
}

/// The given clauses, in the order of the first branch that covers each. Neighbours then pass through the same nodes,
/// which are still in the processor's cache.
fn by_first_branch(proof: &Proof) -> Vec<Id> {
    let covered = proof.nodes.iter().flat_map(|node| match &node.operation {
        Operation::Branch { component, .. } => &component.clauses[..],
        Operation::Sum | Operation::Product => &[],
    });
    let mut is_seen = vec![false; proof.given as usize];
    let all = covered.copied().chain(0..proof.given);
    let mut order = Vec::from_iter(all.filter(|&id| !std::mem::replace(&mut is_seen[id as usize], true)));
    // The long lists near the root are searched by number, so those searches too are kept close together.
    order.chunks_mut(BATCH).for_each(<[Id]>::sort_unstable);
    order
}

/// The last lemma of `proof` is empty. The root denies that the first variable is true or false, since `cpog-check`
/// takes neither a negated root nor an empty product below the root.
pub(super) fn without_models(mut proof: Proof, cpog: &mut Cpog) -> Result<()> {
    let empty = proof.next_id() - 1;
    let sides = Lit::both(0).map(|literal| proof.define(Operation::Product, &[literal]));
    let either = proof.define(Operation::Sum, &sides);
    let root = proof.define(Operation::Product, &[!either]);
    let unit = proof.add(&[root], &[empty]);
    additions(&proof, cpog)?;
    for id in lemmas(&proof, empty).chain(0..proof.given) {
        cpog.delete(id, &[empty])?;
    }
    let [low, high, either, root] = [sides[0], sides[1], either, root].map(|node| proof.definition(node));
    cpog.delete(empty, &[unit, root + 1, either + 1, either + 2, low, high])
}

fn lemmas(proof: &Proof, before: Id) -> impl DoubleEndedIterator<Item = Id> {
    (proof.given..before).filter(|&id| !proof.hints(id).is_empty())
}

fn additions(proof: &Proof, cpog: &mut Cpog) -> Result<()> {
    let literal_of = |index: usize| Lit::new(proof.variables + index, true);
    cpog.root(literal_of(proof.nodes.len() - 1))?;
    let mut nodes = proof.nodes.iter().enumerate().peekable();
    for id in proof.given..proof.next_id() {
        let literals = proof.literals(id);
        match nodes.next_if(|(_, node)| node.id == id) {
            Some((index, node)) if matches!(node.operation, Operation::Sum) => {
                let hints = [0, 1].map(|side| proof.definition(literals[side]) + 1);
                cpog.sum(id, literal_of(index), literals, &hints)?;
            }
            Some((index, _)) => cpog.product(id, literal_of(index), literals)?,
            None if proof.hints(id).is_empty() => {}
            None => cpog.assert(id, literals, proof.hints(id))?,
        }
    }
    Ok(())
}

/// Adds the hints by which the root is false if the given `clause` is. They pass once through each node that was made
/// while the clause was open; `visitors` has the last clause to reach each node.
fn falsify_root(proof: &Proof, clause: Id, visitors: &mut [Id], hints: &mut Vec<Id>) {
    enum Task {
        /// A node, and a clause whose literals that were open there are all false.
        Visit(usize, Id),
        Cite(Id),
    }
    let mut tasks = vec![Task::Visit(proof.nodes.len() - 1, clause)];
    while let Some(task) = tasks.pop() {
        let (node, mut subsumer) = match task {
            Task::Visit(index, _) if std::mem::replace(&mut visitors[index], clause) == clause => continue,
            Task::Visit(index, subsumer) => (&proof.nodes[index], subsumer),
            Task::Cite(id) => {
                hints.push(id);
                continue;
            }
        };
        let children = proof.literals(node.id);
        let (hint, needed) = match &node.operation {
            Operation::Sum => (node.id, children),
            // It stands negated for this very clause.
            Operation::Product => (node.id, &[][..]),
            Operation::Branch { component, covers } => {
                let mut index = component.clauses.partition_point(|&other| other < subsumer);
                let place = loop {
                    match covers[index] {
                        Cover::Child(place) => break place,
                        Cover::Clause(other) => index = other as usize,
                    }
                };
                subsumer = component.clauses[index];
                (node.id + 1 + place, &children[place as usize..=place as usize])
            }
        };
        tasks.push(Task::Cite(hint));
        tasks.extend(
            needed.iter().filter_map(|&child| proof.node_index(child)).map(|index| Task::Visit(index, subsumer)),
        );
    }
}
