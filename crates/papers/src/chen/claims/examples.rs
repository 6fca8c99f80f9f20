//! The worked examples, all of which are on formula (1). Each sets what the paper prints beside what is computed.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::Formula;

use super::with_graph;
use crate::Run;
use crate::audit::lab::{Claim, Lab, Role, cnf};
use crate::chen::engine::boundary::{reachable_subsets, subgraphs, upper_boundary};
use crate::chen::engine::instance::{Instance, braced, nodes_text, subset_text};
use crate::chen::engine::layered::{Group, leaf_group, parent_groups};
use crate::chen::engine::levels::Levels;
use crate::chen::engine::names::Names;
use crate::chen::engine::pgraph::{Label, PGraph};
use crate::chen::engine::search::Search;
use crate::chen::engine::trie::{ROOT, TrieGraph};
use crate::chen::engine::{ALGORITHM_1, layered};

pub(super) const FORMULA: [[i32; 2]; 3] = [[1, 2], [2, -3], [3, -1]];

/// What is compared, the paper's value, and the computed one.
type Facts = Vec<(&'static str, &'static str, String)>;
type Example = for<'a> fn(&'a Instance<'a>, TrieGraph<'a>) -> Result<Facts>;

macro_rules! example {
    ($id:literal, $place:literal, $statement:literal, $facts:ident) => {
        Claim {
            id: $id,
            role: Role::Printed,
            statement: $statement,
            place: $place,
            reading: None,
            check: |formula, budget| check($facts, formula, budget),
            experiment: |lab| experiment($facts, lab),
            candidate: None,
        }
    };
}

pub(super) const SEQUENCES: Claim = example!(
    "chen-example-sequences",
    "Formula (2), Tables I and II, Fig. 1",
    "Formula (1) has the printed DNF, frequencies, sorted variable sequences and p-graph.",
    sequences
);
pub(super) const TRIE: Claim = example!(
    "chen-example-trie",
    "Section III-B, Figs. 2 and 3",
    "The trie-like graph of formula (1) has the stated nodes, leaves, tree encoding and edge labels.",
    trie
);
pub(super) const LAYERS: Claim = example!(
    "chen-example-layers",
    "Section III-B, Fig. 4",
    "Algorithm 1 forms the stated groups, has a rooted subgraph for {D4, D6} and returns {D1, D3, D5}.",
    layers
);
pub(super) const REDUNDANCY: Claim = example!(
    "chen-example-redundancy",
    "Section IV-A, Fig. 7",
    "Setting c1, c2, c3 and c6 true satisfies D1, D2 and D5.",
    redundancy
);
pub(super) const BOUNDARIES: Claim = example!(
    "chen-example-boundaries",
    "Examples 1 and 2",
    "The nodes v3 and v2 have the stated reachable subsets and upper boundaries.",
    boundaries
);
pub(super) const FIRST: Claim = example!(
    "chen-example-1",
    "Example 1",
    "The recursive call at v3 builds a single path and finds {D2, D5}.",
    first_example
);
pub(super) const SECOND: Claim = example!(
    "chen-example-2",
    "Example 2",
    "The repeated nodes of Case 1 are v1, v2 and v3, and the calls under v2 find {D3, D6} and {D2, D6}.",
    second_example
);

fn facts(example: Example, formula: &Formula, budget: &Budget) -> Result<Facts> {
    if formula.variables != 3 || !formula.clauses().eq(FORMULA) {
        return Err(Error::Argument("this claim is about the paper's formula (1) alone".into()));
    }
    with_graph(&cnf(formula.clauses()), budget, example)
}

fn check(example: Example, formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    let differences: Vec<_> = (facts(example, formula, budget)?.into_iter())
        .filter(|(_, printed, computed)| printed != computed)
        .map(|(what, printed, computed)| format!("{what}: {computed}, where the paper has {printed}"))
        .collect();
    Ok((!differences.is_empty()).then(|| differences.join("; ") + "."))
}

fn experiment(example: Example, lab: &mut Lab) -> Result<String> {
    lab.test(&cnf(FORMULA))?;
    let facts = facts(example, &cnf(FORMULA), lab.budget)?;
    let agreeing = facts.iter().filter(|(_, printed, computed)| printed == computed).count();
    Ok(format!("Printed values that agree with the run: {agreeing} of {}.", facts.len()))
}

fn sequences(instance: &Instance, _: TrieGraph) -> Result<Facts> {
    let conjunctions = braced((0..instance.graphs.len()).map(|index| instance.conjunction_text(index)));
    let frequencies = instance.order.iter().map(|(variable, count)| format!("c{}:{count}", variable + 1));
    let spans = PGraph::new(&instance.sequence(0)).spans;
    Ok(vec![
        ("the DNF", "{c1 & c4,c2 & -c4,c2 & c5,-c3 & -c5,c3 & c6,-c1 & -c6}", conjunctions),
        ("the frequencies", "{c2:6,c3:5,c1:5,c4:5,c5:5,c6:5}", braced(frequencies)),
        ("D1", "#.(c2,*).(c3,*).c1.c4.(c5,*).(c6,*).$", instance.sequence_text(0)),
        ("D2", "#.c2.(c3,*).(c1,*).(c5,*).(c6,*).$", instance.sequence_text(1)),
        ("D3", "#.c2.(c3,*).(c1,*).(c4,*).c5.(c6,*).$", instance.sequence_text(2)),
        ("D4", "#.(c2,*).(c1,*).(c4,*).(c6,*).$", instance.sequence_text(3)),
        ("D5", "#.(c2,*).c3.(c1,*).(c4,*).(c5,*).c6.$", instance.sequence_text(4)),
        ("D6", "#.(c2,*).(c3,*).(c4,*).(c5,*).$", instance.sequence_text(5)),
        ("the spans of D1's p-graph", "[(0, 2), (1, 3), (4, 6), (5, 7)]", format!("{spans:?}")),
    ])
}

fn trie(_: &Instance, graph: TrieGraph) -> Result<Facts> {
    Ok(vec![
        ("the number of nodes", "18", graph.nodes.len().to_string()),
        ("the leaves", "{v7,v10,v13,v17}", nodes_text(&graph.leaves().collect::<Vec<_>>())),
        ("the subset at v7", "{1,3,5}", subset_text(graph.conjunctions(7))),
        ("the pair of v2", "(3, 12)", format!("{:?}", graph.encoding(2))),
        ("the pair of v9", "(10, 6)", format!("{:?}", graph.encoding(9))),
        ("the edge from v0 to v1", "{1,2,3,4,5,6}", subset_text(graph.edge_label(0, 1))),
        ("the span from v0 to v2", "{1,5,6}", subset_text(graph.edge_label(0, 2))),
    ])
}

/// The label of the paper's variable `c{number}`.
fn label(instance: &Instance, number: usize) -> Label {
    1 + instance.order.iter().take_while(|&&(variable, _)| variable + 1 != number).count() as Label
}

fn layers<'a>(instance: &'a Instance<'a>, graph: TrieGraph<'a>) -> Result<Facts> {
    let group = |numbers: &[usize]| -> Result<Group> {
        numbers.iter().try_fold(leaf_group(&graph), |group, &number| {
            let is_wanted = |group: &Group| graph.nodes[group[0].node].label == label(instance, number);
            Ok(parent_groups(&graph, &group, &[])?.into_iter().find(is_wanted).unwrap_or_default())
        })
    };
    let rooted = group(&[4, 2])?.into_iter().map(|root| {
        let assignment = instance.path_text(&root.assignment(&graph));
        format!("v{}: {} under {assignment}", root.node, subset_text(root.conjunctions))
    });
    let text = |group: &Group| layered::text(group, &Names::default());
    let mut facts = vec![
        ("the group g1", "{v6,v9,v16}", text(&group(&[6])?)),
        ("the group g3", "{v4,v11,v15}", text(&group(&[4])?)),
        ("the group g4", "{v3,v14}", text(&group(&[1])?)),
        ("the group g11", "{v5,v8}", text(&group(&[6, 5])?)),
        ("the group g12", "{v4,v15}", text(&group(&[6, 4])?)),
        ("the group g13", "{v3,v14}", text(&group(&[6, 1])?)),
        ("the rooted subgraph", "v1: {4,6} under {c2,c4}", rooted.collect()),
    ];
    let run = Run::new(&[ALGORITHM_1], instance.budget);
    let mut search = Search::new(instance, &run);
    search.explore(graph, &mut |_| {})?;
    facts.push(("the result", "{1,3,5}", subset_text(search.best.conjunctions)));
    Ok(facts)
}

fn redundancy(instance: &Instance, graph: TrieGraph) -> Result<Facts> {
    let path = [1, 2, 3, 6].map(|number| label(instance, number));
    let satisfied = (0..instance.graphs.len()).filter(|&conjunction| instance.satisfies(&path, conjunction));
    Ok(vec![
        ("the span from v3 to v6", "{1,5}", subset_text(graph.edge_label(3, 6))),
        ("the conjunctions satisfied", "{1,2,5}", subset_text(satisfied)),
    ])
}

fn boundaries(_: &Instance, graph: TrieGraph) -> Result<Facts> {
    let subsets = |node, anchor| reachable_subsets(&graph, node, anchor).iter().map(nodes_text).collect();
    Ok(vec![
        ("the subsets of v2 with respect to v3", "{v5,v8}{v6,v9}", subsets(3, 2)),
        ("the subsets of v3", "{v5,v8}{v6,v9}", subsets(3, 3)),
        ("the upBound of v3", "{v5,v8}", nodes_text(&upper_boundary(&graph, 3))),
        ("the subsets of v2", "{v4,v11}{v5,v8,v12}{v6,v9}{v10,v13}", subsets(2, 2)),
        ("the upBound of v2", "{v4,v8,v11}", nodes_text(&upper_boundary(&graph, 2))),
    ])
}

/// The graph of the recursive call at `node`.
fn call<'a>(graph: &TrieGraph<'a>, node: usize) -> Result<TrieGraph<'a>> {
    Ok(graph.below(node, subgraphs(graph, node, &upper_boundary(graph, node)))?)
}

fn leaf_subsets(graph: &TrieGraph) -> String {
    graph.leaves().map(|leaf| subset_text(graph.conjunctions(leaf))).collect()
}

fn first_example(instance: &Instance, graph: TrieGraph) -> Result<Facts> {
    let merged = call(&graph, 3)?;
    let path = merged.nodes.iter().map(|node| instance.name(node.label));
    Ok(vec![
        ("the nodes of the subgraph", "{c1,c5,c6,$}", braced(path)),
        (
            "their names",
            "{v3,v5-8,v6-9,v7-10}",
            Names::of_first(&graph).after_call(&graph, 3, &merged).set(0..merged.nodes.len()),
        ),
        ("the span from v2 to v5", "{5}", subset_text(graph.edge_label(2, 5))),
        ("the subset found", "{2,5}", leaf_subsets(&merged)),
    ])
}

fn second_example(instance: &Instance, graph: TrieGraph) -> Result<Facts> {
    let (mut levels, mut repeated) = (Levels::new(&graph), Vec::new());
    while let Some(node) = levels.next_repeated(&graph, &mut instance.budget.meter())? {
        repeated.push(node);
    }
    repeated.sort_unstable();
    // In preorder, v5-12 is node 2 of Fig. 12, and v5-12-8 is node 1 of Fig. 15(b).
    let figure_12 = call(&graph, 2)?;
    let figure_15 = call(&figure_12, ROOT)?;
    let names_12 = Names::of_first(&graph).after_call(&graph, 2, &figure_12);
    Ok(vec![
        ("the upBound of v2 in Fig. 12", "{v5-12,v8}", names_12.set(upper_boundary(&figure_12, ROOT))),
        ("the merged node of Fig. 15", "v5-12-8", names_12.after_call(&figure_12, ROOT, &figure_15).node(1)),
        ("the repeated nodes", "{v1,v2,v3}", nodes_text(&repeated)),
        ("the virtual edge to v4-11", "{3,5,6}", subset_text(figure_12.edge_label(ROOT, 1))),
        ("the subset of Fig. 14", "{3,6}", leaf_subsets(&call(&figure_12, 2)?)),
        ("the subset of Fig. 15", "{2,6}", leaf_subsets(&call(&figure_15, 1)?)),
    ])
}
