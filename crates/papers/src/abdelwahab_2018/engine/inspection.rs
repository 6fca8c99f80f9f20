//! What the lemmas say of the inside of GSPRA+'s diagram: its splits, and whether FGPRA could have made its edges.

use std::collections::{BTreeMap, BTreeSet};

use krom_core::base::{Budget, Limit};
use krom_core::formula::{Clauses, Lit};

use super::clause_set::{Order, instantiate, notation, profile, rank};
use super::diagram::{Diagram, Edge, FALSE};
use super::store::Key;

/// A common node with a clause of full rank that one step of GSPRA+ turns into two nodes, in a sentence.
///
/// Every doubt goes the papers' way. The node has two parents. The two new nodes each have a clause more, differ under
/// any names and share no child. Nothing counts below a node that was rebuilt. Align must not have put anything off.
pub(crate) fn big_split(diagram: &Diagram, budget: &Budget) -> Result<Option<String>, Limit> {
    if diagram.base_node() >= FALSE {
        return Ok(None);
    }
    let (base, mut key) = (diagram.set(diagram.base_node()), Key::default());
    let steps: Vec<u32> =
        (1..=base.len()).filter_map(|length| diagram.sets.find(key.of_set(base.iter().take(length)))).collect();
    let children = |node| [true, false].map(|value| diagram.child(node, value));
    for step in steps.windows(2) {
        for (old, (parents, copies)) in successors(diagram, step[0], step[1], budget)? {
            let set = diagram.set(old);
            if parents.len() < 2 || rank(&set) < rank(&base) {
                continue;
            }
            let is_apart = |&(&one, &other): &(&u32, &u32)| {
                profile(&diagram.set(one)) != profile(&diagram.set(other))
                    && children(one).iter().all(|child| *child >= FALSE || !children(other).contains(child))
            };
            let mut pairs = copies.iter().flat_map(|one| copies.range(one + 1..).map(move |other| (one, other)));
            if let Some((&one, &other)) = pairs.find(is_apart) {
                let [whole, old, one, other] = [step[1], old, one, other].map(|it| notation(diagram.set(it).iter()));
                return Ok(Some(format!(
                    "the last clause of {whole} splits the common node {old} into {one} and {other}."
                )));
            }
        }
    }
    Ok(None)
}

type Successors = BTreeMap<u32, (BTreeSet<u32>, BTreeSet<u32>)>;

/// Walks two intermediate diagrams side by side. For each old node: its parents, and the longer sets in its place.
fn successors(diagram: &Diagram, old: u32, new: u32, budget: &Budget) -> Result<Successors, Limit> {
    let (mut found, mut waiting) = (Successors::new(), vec![(old, new)]);
    while let Some((old, new)) = waiting.pop() {
        budget.check()?;
        let [before, after] = [old, new].map(|node| diagram.set(node));
        let name_literal = |set: &Clauses| diagram.rules.name_literal(set.iter());
        if !before.iter().eq(after.iter().take(before.len())) || name_literal(&before) != name_literal(&after) {
            continue;
        }
        for value in [true, false] {
            let [child, copy] = [old, new].map(|node| diagram.child(node, value));
            if child.max(copy) < FALSE {
                let (parents, copies) = found.entry(child).or_default();
                parents.insert(old);
                if copy != child && copies.insert(copy) {
                    waiting.push((child, copy));
                }
            }
        }
    }
    Ok(found)
}

/// A node that is not l.o., or a [`false_child`], in a sentence.
///
/// Where there is none, FGPRA builds this diagram if it orders each set as GSPRA+ did.
pub(crate) fn step_beyond_fgpra(diagram: &Diagram, budget: &Budget) -> Result<Option<String>, Limit> {
    for node in diagram.topological_order(budget)? {
        budget.check()?;
        let set = diagram.set(node);
        if Order::of(&set) != Order::Linear {
            return Ok(Some(format!("GSPRA+ has the node {}, which is not l.o.", notation(set.iter()))));
        }
    }
    false_child(diagram, budget)
}

/// An edge that does not lead to its instantiation in some order and names, in a sentence. The diagram must be renamed.
pub(crate) fn false_child(diagram: &Diagram, budget: &Budget) -> Result<Option<String>, Limit> {
    let mut rest = Clauses::default();
    for node in diagram.topological_order(budget)? {
        budget.check()?;
        let set = diagram.set(node);
        for value in [true, false] {
            let edge = diagram.edges[node as usize][usize::from(value)];
            let is_right = match instantiate(&set, Lit::new(0, value), &mut rest) {
                Some(leaf) => edge.target == Edge::leaf(leaf).target,
                None => {
                    let names = diagram.renamings.read_names(edge.renaming);
                    let named = |literal: Lit| literal.on(names[literal.variable()] as usize);
                    edge.target < FALSE && unordered(&diagram.set(edge.target), named) == unordered(&rest, |it| it)
                }
            };
            if !is_right {
                return Ok(Some(format!("a child of {} is not its instantiation.", notation(set.iter()))));
            }
        }
    }
    Ok(None)
}

fn unordered(set: &Clauses, named: impl Fn(Lit) -> Lit) -> BTreeSet<BTreeSet<Lit>> {
    set.iter().map(|clause| clause.iter().copied().map(&named).collect()).collect()
}
