//! The worked examples. The constants are what the paper prints.

use krom_core::base::{Budget, Error, Result};
use krom_core::formula::{Formula, Lit};

use crate::Run;
use crate::audit::lab::{Claim, Lab, Role, cnf};
use crate::flint::engine::{Comparing, NO_PREPROCESSING, Name, Table, WHOLE_CELL, Work, first_round, ordered};

const A: i32 = 1;
const B: i32 = 2;
const C: i32 = 3;
const X: i32 = 4;
const Y: i32 = 5;
const FIGURE_1: [[i32; 3]; 5] = [[A, X, Y], [-A, B, C], [-A, B, -C], [-A, -B, -C], [-A, -B, C]];
/// The edges of S(1,2) as constructed, and whether each survives LCR and the K-rule.
const FIRST_S_SET: [([i32; 2], &str, bool); 8] = [
    ([A, B], "100|010|011|001|001", false),
    ([A, C], "100|001|010|010|011", false),
    ([X, -A], "010|100|111|111|111", true),
    ([X, B], "010|010|111|101|101", true),
    ([X, C], "010|001|110|110|111", true),
    ([Y, -A], "001|100|111|111|111", true),
    ([Y, B], "001|010|111|101|101", true),
    ([Y, C], "001|001|110|110|111", true),
];
/// The paper's (a, 2, 3), (b, 4, 5) and (c, 6, 7).
const THREE_CLAUSES: [[i32; 3]; 3] = [[A, 4, 5], [B, 6, 7], [C, 8, 9]];

pub(super) const SEQUENCES: Claim = Claim {
    id: "flint-example-sequences",
    role: Role::Printed,
    statement: "The formula of Figure 1 has the edge-sequences, intersection, union and solution that are printed.",
    place: "Section 2, Example",
    reading: Some("no-preprocessing, since pre-processing leaves no clause"),
    check: sequences,
    experiment: |lab| {
        let what = "the 8 edges of S(1,2) and which of them die, I(b,-c), its intersection and union with I(x,c), and \
                    the K5 on x, b, -a, c";
        reproduce(lab, &FIGURE_1, what)
    },
    candidate: None,
};

pub(super) const PREPROCESSING: Claim = Claim {
    id: "flint-example-preprocessing",
    role: Role::Printed,
    statement: "Removing pure literals is recursive on the formula of Figure 1.",
    place: "Section 3, Pre-processing",
    reading: None,
    check: preprocessing,
    experiment: |lab| reproduce(lab, &FIGURE_1, "that pre-processing goes on to remove the clauses without x or y"),
    candidate: None,
};

pub(super) const COMPARING: Claim = Claim {
    id: "flint-example-comparing",
    role: Role::Printed,
    statement: "After a bit-change for c in I(a,b), two Comparings give what rule 2 gives.",
    place: "Section 3, An example of Comparing",
    reading: None,
    check: comparing,
    experiment: |lab| reproduce(lab, &THREE_CLAUSES, "that S(i,j) takes b from I(a,c) and a from I(b,c)"),
    candidate: None,
};

fn reproduce(lab: &mut Lab, clauses: &[[i32; 3]], what: &str) -> Result<String> {
    let outcome = if lab.test(&cnf(clauses))? { "all agree" } else { "there is a difference" };
    Ok(format!("Checked {what}: {outcome}."))
}

fn require(formula: &Formula, example: &[[i32; 3]]) -> Result<()> {
    let is_example = formula.clauses().eq(example.iter().map(Vec::from));
    is_example.then_some(()).ok_or_else(|| Error::Argument(format!("this claim is about the clauses {example:?} only")))
}

/// The table's own names for some of the example's literals.
fn own<const N: usize>(table: &Table, given: [i32; N]) -> [Lit; N] {
    let collection = &table.layout.collection;
    let find = |given| collection.literals().find(|&literal| collection.given(literal).to_dimacs() == given);
    given.map(|given| find(given).expect("the example has the literal"))
}

/// The first of the (what, found, printed) that differ.
fn difference(rows: Vec<(String, String, String)>) -> Option<String> {
    let (what, found, printed) = rows.into_iter().find(|(_, found, printed)| found != printed)?;
    Some(format!("{what} is {found}, where the paper has {printed}."))
}

fn sequences(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    require(formula, &FIGURE_1)?;
    let run = Run::new(&[NO_PREPROCESSING], budget);
    let table = Table::new(&ordered(formula, &run)?, &run)?;
    let layout = &table.layout;
    let mut rows = Vec::new();
    let mut expect = |what: &str, found: &dyn ToString, printed: &dyn ToString| {
        rows.push((what.to_owned(), found.to_string(), printed.to_string()));
    };

    expect("The size of S(1,2)", &table.s_set([0, 1]).count(), &FIRST_S_SET.len());
    for (([x, y], sequence), (endpoints, printed, survives)) in table.s_set([0, 1]).zip(FIRST_S_SET) {
        let title = format!("I{endpoints:?}");
        expect(&title, &layout.show(sequence, &[(x, 0), (y, 1)]), &printed);
        expect(&format!("The compliancy of {title}"), &layout.comply(&mut sequence.to_vec()), &survives);
    }

    let compliant = |given, cells: [usize; 2]| {
        let [x, y] = own(&table, given);
        let mut sequence = table.get(Name::Edge(x, y)).expect("the example has the edge").to_vec();
        layout.comply(&mut sequence);
        (layout.show(&sequence, &[(x, cells[0]), (y, cells[1])]), sequence)
    };
    let ((left_entries, left), (right_entries, right)) = (compliant([X, C], [0, 1]), compliant([B, -C], [2, 3]));
    let combined = |pick: fn(char, char) -> char| -> String {
        left_entries.chars().zip(right_entries.chars()).map(|(left, right)| pick(left, right)).collect()
    };
    expect("I(b,-c)", &right_entries, &"011|110|010|001|100");
    expect("The intersection", &combined(char::min), &"010|000|010|000|100");
    expect("The union", &combined(char::max), &"011|111|110|111|111");
    // The engine has this one zero by the "one easy check": c is an endpoint of one edge, and has no 1 in the other.
    let is_selected = own(&table, [X, C]).iter().all(|&endpoint| layout.has(&right, endpoint));
    let survives = is_selected && layout.intersect(&left, &right, &mut left.clone());
    expect("The compliancy of the intersection", &survives, &false);

    let has_clique = first_round(formula, &run, &mut Work::default())?.is_some_and(|table| {
        let solution = own(&table, [X, B, -A, C]);
        let holds_all = |sequence| solution.iter().all(|&literal| table.layout.has(sequence, literal));
        let has_edge = |cells| {
            table
                .s_set(cells)
                .any(|(ends, sequence)| ends.iter().all(|end| solution.contains(end)) && holds_all(sequence))
        };
        (0..FIGURE_1.len()).all(|second| (0..second).all(|first| has_edge([first, second])))
    });
    expect("That all 10 S-sets keep an edge of the solution", &has_clique, &true);
    Ok(difference(rows))
}

fn preprocessing(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    require(formula, &FIGURE_1)?;
    let Some(table) = first_round(formula, &Run::new(&[], budget), &mut Work::default())? else {
        return Ok(Some("The verdict is unsatisfiable.".into()));
    };
    let left = table.layout.collection.clauses.len();
    Ok((left > 0).then(|| format!("{left} clauses are left.")))
}

fn comparing(formula: &Formula, budget: &Budget) -> Result<Option<String>> {
    require(formula, &THREE_CLAUSES)?;
    let run = Run::new(&[NO_PREPROCESSING], budget);
    let mut table = Table::new(&ordered(formula, &run)?, &run)?;
    let [a, b, c] = own(&table, [A, B, C]);
    table.refine(Name::Edge(a, b), c);
    // `a` and `b` are the first positions of their cells.
    let rows = [(a, [1, WHOLE_CELL], B), (b, [WHOLE_CELL, 1], A)].map(|(endpoint, view, printed)| {
        let lost = Comparing::new(&table, &run).determine(&table, [endpoint, c], [0, 1], view, &mut Work::default());
        let what = format!("What {} loses", table.title(Name::Edge(endpoint, c)));
        (what, format!("[{}]", table.layout.collection.show(lost)), format!("[{printed}]"))
    });
    Ok(difference(rows.into()))
}
