//! The solutions within a slack, as a diagram of choices that grows as it is walked.
//!
//! A walk meets a series of choices. The options of each are in order of gap, and the first has none, so a solution is
//! named by the few choices at which it takes another, and its gap is the sum of theirs.
//!
//! A call that ends at a limit may be made again, and loses only the step that it was in.

use std::ops::Range;
use std::sync::Arc;

use krom_core::base::{Budget, Limit};
use krom_core::formula::Lit;
use krom_core::tables::run::{Trellis, trellis};

use super::Space;
use super::planner::{Approach, Branching, Planner};
use super::split::{Piece, Split};
use crate::board::Context;
use crate::forms::Cost;

/// The place of a choice in the walk, and the option to take there.
pub(super) type Detour = (usize, usize);

enum Node {
    Unopened(Unopened),
    /// All of its parts, which are these nodes.
    All(Split, Range<usize>),
    /// One of some nodes, each with its gap; or the other side of a branching, which has not been looked at.
    Any(Vec<(Cost, usize)>, Option<Branching>),
    Tables(Trellis),
}

enum Unopened {
    Case(Piece),
    Side(Branching),
    Part(Piece),
}

#[derive(Clone, Copy)]
enum Choice {
    /// With the gap of its second option.
    Free(Cost),
    Node(usize),
    State(usize, u32),
}

pub(super) struct Diagram {
    space: Arc<Space>,
    /// No more solutions than this will be asked for.
    most: usize,
    planner: Planner,
    nodes: Vec<Node>,
    /// Those of the last walk.
    choices: Vec<Choice>,
}

impl Diagram {
    pub(super) fn new(space: &Arc<Space>, slack: Cost, most: usize) -> Result<Self, Limit> {
        let cases = space.threads.install(|| space.cases(slack, most))?;
        let mut nodes = vec![Node::Any(cases.iter().map(|&(gap, _)| gap).zip(1..).collect(), None)];
        nodes.extend(cases.into_iter().map(|(_, piece)| Node::Unopened(Unopened::Case(piece))));
        Ok(Self { space: Arc::clone(space), most, planner: Planner::default(), nodes, choices: Vec::new() })
    }

    /// The number of choices in the last walk. There is always one.
    pub(super) fn choices(&self) -> usize {
        self.choices.len()
    }

    /// The solution with these detours, which are in order. What is new on its way keeps all that adds at most `slack`,
    /// so no later walk may want more of it.
    pub(super) fn walk(&mut self, detours: &[Detour], slack: Cost, budget: &Budget) -> Result<Vec<bool>, Limit> {
        budget.check()?;
        let (mut values, mut detours) = (vec![false; self.space.optimum.len()], detours.iter().peekable());
        let mut choices = std::mem::take(&mut self.choices);
        choices.clear();
        let mut choose = |choice: Choice| {
            choices.push(choice);
            detours.next_if(|&&(place, _)| place + 1 == choices.len()).map_or(0, |&(_, option)| option)
        };
        let mut set = |literal: Lit| values[literal.variable()] = literal.value();
        let (mut pending, mut states, mut splits) = (vec![0], Vec::new(), Vec::new());
        while let Some(node) = pending.pop() {
            match &self.nodes[node] {
                Node::Unopened(_) => {
                    let space = Arc::clone(&self.space);
                    space.threads.install(|| self.open(node, slack, space.context(budget)))?;
                    pending.push(node);
                }
                Node::All(_, parts) => {
                    splits.push(node);
                    pending.extend(parts.clone());
                }
                Node::Any(options, _) => pending.push(options[choose(Choice::Node(node))].1),
                Node::Tables(trellis) => {
                    states.push(0);
                    while let Some(state) = states.pop() {
                        let ways = &trellis[state as usize];
                        let option = if ways.len() > 1 { choose(Choice::State(node, state)) } else { 0 };
                        let Some(way) = ways.get(option) else { continue };
                        way.literal.into_iter().for_each(&mut set);
                        states.extend([way.earlier].into_iter().chain(way.branch));
                    }
                }
            }
        }
        // Inner splits come first, since outer ones are tied to their variables.
        for &node in splits.iter().rev() {
            let Node::All(Split { fixed, tied, free, .. }, _) = &self.nodes[node] else { continue };
            let free = free.iter().map(|&(it, gap)| if choose(Choice::Free(gap)) == 0 { it } else { !it });
            fixed.iter().copied().chain(free).for_each(|literal| values[literal.variable()] = literal.value());
            tied.iter().for_each(|&(variable, literal)| values[variable as usize] = literal.holds(&values));
        }
        self.choices = choices;
        Ok(values)
    }

    /// The gap of a detour from the last walk, if there is one within `slack`. The slack for a choice may never grow.
    pub(super) fn gap(&mut self, (place, option): Detour, slack: Cost, budget: &Budget) -> Result<Option<Cost>, Limit> {
        let (node, state) = match self.choices[place] {
            Choice::Free(gap) => return Ok((option == 1 && gap <= slack).then_some(gap)),
            Choice::Node(node) => (node, 0),
            Choice::State(node, state) => (node, state),
        };
        let next = self.nodes.len();
        let (gap, opened) = match &mut self.nodes[node] {
            Node::Tables(trellis) => (trellis[state as usize].get(option).map(|way| way.gap as Cost), None),
            Node::Any(options, unexplored) => {
                let (space, planner) = (&self.space, &mut self.planner);
                let explore = |it| space.threads.install(|| planner.other_side(it, slack, space.context(budget)));
                let other = unexplored.as_ref().filter(|_| slack >= 0).map(explore).transpose()?.flatten();
                *unexplored = None;
                options.extend(other.iter().map(|&(gap, _)| (gap, next)));
                (options.get(option).map(|&(gap, _)| gap), other)
            }
            Node::Unopened(_) | Node::All(..) => (None, None),
        };
        self.nodes.extend(opened.map(|(_, side)| Node::Unopened(Unopened::Side(side))));
        Ok(gap.filter(|&gap| gap <= slack))
    }

    /// Opens a node, and all that a walk without detours meets below it.
    fn open(&mut self, node: usize, slack: Cost, context: Context) -> Result<(), Limit> {
        let (most, mut pending) = (self.most, vec![node]);
        while let Some(mut node) = pending.pop() {
            context.budget.check()?;
            let Node::Unopened(unopened) = &mut self.nodes[node] else { continue };
            let mut split = match unopened {
                Unopened::Case(piece) => piece.split(None, slack, context.budget)?,
                Unopened::Side(branching) => branching.own_side(slack, context)?,
                Unopened::Part(piece) => {
                    let problem = Arc::clone(&piece.problem);
                    let approach = self.planner.approach(piece, slack, context, |factors, plan| {
                        trellis(&factors.skeleton, &factors.costs, plan, (slack.unsigned_abs(), most), context.budget)
                    });
                    match approach? {
                        Approach::Tables(mut trellis) => {
                            let literals = trellis.items_mut().iter_mut().filter_map(|way| way.literal.as_mut());
                            literals.for_each(|it| *it = it.on(problem.names[it.variable()] as usize));
                            self.nodes[node] = Node::Tables(trellis);
                            continue;
                        }
                        Approach::Contracted(split) => split,
                        Approach::Branch(branching) => {
                            let (split, side) = (branching.own_side(slack, context)?, self.nodes.len());
                            self.nodes.push(Node::Any(Vec::new(), None));
                            self.nodes[node] = Node::Any(vec![(0, side)], Some(branching));
                            node = side;
                            split
                        }
                    }
                }
            };
            let parts = self.nodes.len()..self.nodes.len() + split.parts.len();
            let unopened = std::mem::take(&mut split.parts).into_iter().map(Unopened::Part);
            self.nodes.extend(unopened.map(Node::Unopened));
            pending.extend(parts.clone());
            self.nodes[node] = Node::All(split, parts);
        }
        Ok(())
    }
}
