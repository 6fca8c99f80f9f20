//! Align step by step as each paper prints it: section E of 2016, and Definition 14 of 2018.
//!
//! Both extend a set that is l.o. by Definition 1 as it stands, and for any other call GSPRA+ on all but the last clause
//! of its CRA-form. That call may rename again, so an entry of LCS leads to a node by a renaming. Each call has fewer
//! variables or fewer clauses than its caller, so the procedure ends.

use std::collections::BTreeMap;

use krom_core::base::Limit;
use krom_core::formula::{Clauses, Lit};

use super::clause_set::{Order, derivation, notation};
use super::diagram::{Edge, FALSE, TRUE, composed, label};
use super::resolver::{Resolver, indent};
use super::rules::Printed;

/// The recursion is the paper's own, and must fit a thread's stack. Beyond this the run ends as at the memory limit.
const MOST_CALLS: usize = 300;

/// A node, with what the space at hand calls each of its variables.
#[derive(Clone)]
struct Link {
    node: u32,
    names: Vec<u32>,
}

impl Link {
    fn leaf(node: u32) -> Self {
        Self { node, names: Vec::new() }
    }

    /// The same node from a space that calls this space's variables `names`.
    fn seen_from(&self, names: &[u32]) -> Self {
        Self { node: self.node, names: composed(names, &self.names) }
    }
}

struct Aligner<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    printed: Printed,
    /// LCS by CRA-form. It is ordered, so the sets that start alike are neighbours.
    entries: BTreeMap<Vec<Vec<Lit>>, Link>,
    depth: usize,
}

/// `set` has just been through steps 1 to 3.
pub(super) fn resolve(resolver: &mut Resolver, printed: Printed, set: &Clauses) -> Result<Edge, Limit> {
    let origins = resolver.renamer.origins.clone();
    let base = Aligner { resolver, printed, entries: BTreeMap::new(), depth: 0 }.align_all(set)?;
    resolver.edge(base.node, &base.seen_from(&origins).names)
}

impl Aligner<'_, '_> {
    fn trace(&self, line: impl FnOnce() -> String) {
        self.resolver.run.trace(|| indent(self.depth) + &line());
    }

    /// Steps 4 to 7 of GSPRA+. The 2016 paper searches LCS only for a node's children.
    fn align_all(&mut self, set: &Clauses) -> Result<Link, Limit> {
        set.iter().try_fold(Link::leaf(TRUE), |link, clause| match self.printed {
            Printed::In2016 => self.extend(&link, clause),
            Printed::In2018 => self.align(&link, clause),
        })
    }

    fn align(&mut self, link: &Link, clause: &[Lit]) -> Result<Link, Limit> {
        if self.depth == MOST_CALLS {
            return Err(Limit::Memory);
        }
        let Some((set, names)) = self.union(link, clause, link.names.is_sorted()) else { return Ok(link.clone()) };
        self.resolver.meter.tick(16 * set.items().len())?;
        let (is_linear, mut form) = (Order::of(&set) == Order::Linear, set.clone());
        self.trace(|| format!("Align: {} is {}", notation(set.iter()), Order::of(&set).abbreviation()));
        self.depth += 1;
        if self.printed == Printed::In2018 && !is_linear {
            self.resolver.normalise(&mut form, self.depth)?;
        } else {
            self.resolver.renamer.cra_plus(&mut form)?;
            self.resolver.trace_passes(self.depth);
        }
        let origins = composed(&names, &self.resolver.renamer.origins);
        let key: Vec<Vec<Lit>> = form.iter().map(<[Lit]>::to_vec).collect();
        // Step b of 2018 searches for the set as it stands, and LCS has none that is not l.o.
        let found = self.entries.get(&key).filter(|_| is_linear || self.printed == Printed::In2016).cloned();
        let result = if let Some(found) = found {
            self.trace(|| format!("found as {}", label(found.node)));
            found
        } else {
            let in_form = |literal: &Lit| literal.on(place(&origins, literal.variable() as u32));
            let is_still_last = key.last().is_some_and(|last| clause.iter().map(in_form).eq(last.iter().copied()));
            let result = if is_linear || (self.printed == Printed::In2016 && is_still_last && link.node != TRUE) {
                let Link { node, names } = self.extend(link, clause)?;
                Link { node, names: names.iter().map(|&name| place(&origins, name) as u32).collect() }
            } else {
                self.rebuild(&key)?
            };
            self.store(key, result.clone())?;
            result
        };
        self.depth -= 1;
        Ok(result.seen_from(&origins))
    }

    /// Steps 2 to 5 of 2018 for a set that is not l.o., and steps 2b-iv to 2b-ix of 2016. `form` is S'.
    fn rebuild(&mut self, form: &[Vec<Lit>]) -> Result<Link, Limit> {
        let (leading, last) = (&form[..form.len() - 1], &form[form.len() - 1]);
        if leading.is_empty() {
            return self.extend(&Link::leaf(TRUE), last);
        }
        if self.printed == Printed::In2018 {
            // S' and the other sets that start with S''. Each is built again when Align next meets it.
            let stale = self.entries.range(leading.to_vec()..).map(|(key, _)| key);
            let stale: Vec<_> = stale.take_while(|key| key.starts_with(leading)).cloned().collect();
            for key in stale {
                self.resolver.meter.tick(key.len())?;
                self.trace(|| format!("erase {}", notation(key.iter().map(Vec::as_slice))));
                self.entries.remove(&key);
            }
        }
        let mut set: Clauses = leading.iter().map(|clause| clause.iter().copied()).collect();
        self.trace(|| format!("GSPRA+({})", notation(set.iter())));
        self.resolver.normalise(&mut set, self.depth)?;
        let origins = self.resolver.renamer.origins.clone();
        let rebuilt = self.align_all(&set)?.seen_from(&origins);
        self.extend(&rebuilt, last)
    }

    /// Step c of 2018 and step 2a of 2016: the node keeps its variable, and each child gets what is left of the clause.
    fn extend(&mut self, link: &Link, clause: &[Lit]) -> Result<Link, Limit> {
        let Some((set, names)) = self.union(link, clause, false) else { return Ok(link.clone()) };
        let (left, right) = (self.side(link.node, &set, true)?, self.side(link.node, &set, false)?);
        let node = self.resolver.node(set.iter())?;
        self.resolver.connect(node, left, right);
        let [name, left, right] = [node, left.target, right.target].map(label);
        self.trace(|| format!("store {name} = {}: left {left}, right {right}", notation(set.iter())));
        Ok(Link { node, names })
    }

    /// leftResult or rightResult for `set`, which is the set of `node` and one more clause.
    fn side(&mut self, node: u32, set: &Clauses, value: bool) -> Result<Edge, Limit> {
        let diagram = &self.resolver.diagram;
        let edge = if node == TRUE { Edge::to(TRUE) } else { diagram.edges[node as usize][usize::from(value)] };
        let Some(rest) = derivation(&set[set.len() - 1], Lit::new(0, value)) else { return Ok(edge) };
        let clause: Vec<Lit> = rest.collect();
        if clause.is_empty() || edge.target == FALSE {
            return Ok(Edge::to(FALSE));
        }
        let child = Link { node: edge.target, names: diagram.renamings.read_names(edge.renaming) };
        let result = self.align(&child, &clause)?;
        self.resolver.edge(result.node, &result.names)
    }

    /// The node's set with `clause` at its end, and the names of its variables; `None` if it has that clause.
    ///
    /// The clause's new variables come last, unless the node shares the clause's space and they keep their places.
    fn union(&self, link: &Link, clause: &[Lit], is_one_space: bool) -> Option<(Clauses, Vec<u32>)> {
        let mut names = link.names.clone();
        names.extend(clause.iter().map(|it| it.variable() as u32).filter(|name| !link.names.contains(name)));
        let mut set = if link.node == TRUE { Clauses::default() } else { self.resolver.diagram.set(link.node) };
        if is_one_space {
            names.sort_unstable();
            for literal in set.items_mut() {
                *literal = literal.on(names.partition_point(|&name| name < link.names[literal.variable()]));
            }
        }
        let mut clause: Vec<Lit> = clause.iter().map(|it| it.on(place(&names, it.variable() as u32))).collect();
        clause.sort_unstable();
        if set.iter().any(|other| other == clause) {
            return None;
        }
        set.push(clause);
        Some((set, names))
    }

    fn store(&mut self, key: Vec<Vec<Lit>>, link: Link) -> Result<(), Limit> {
        // Room for as many entries again, at about 64 bytes a clause.
        if self.entries.len().is_power_of_two() {
            self.resolver.run.budget.lease(64 * (key.len() + 2) * self.entries.len())?;
        }
        self.entries.insert(key, link);
        Ok(())
    }
}

fn place(names: &[u32], name: u32) -> usize {
    names.iter().position(|&other| other == name).expect("a set's names cover its variables")
}
