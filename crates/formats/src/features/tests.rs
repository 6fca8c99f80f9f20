//! Random models, written in both formats, against a direct evaluation of their trees and constraints.

use fastrand::Rng;
use krom_core::base::Budget;
use krom_core::formula::{Formula, Gates, Group, Lit, Wire, assignments};

use crate::Reader;

enum Term {
    Feature(usize),
    /// An element of FeatureIDE's, with its operands.
    Operator(&'static str, Vec<Term>),
}

impl Term {
    fn random(rng: &mut Rng, features: usize, depth: usize, is_xml: bool) -> Self {
        if depth == 0 || rng.u8(..8) == 0 {
            return Self::Feature(rng.usize(..features));
        }
        let name =
            ["not", "conj", "disj", "imp", "eq", "eq", "atmost1", "impn"][rng.usize(..if is_xml { 8 } else { 6 })];
        let count = match name {
            "not" => 1,
            "conj" | "disj" | "atmost1" if is_xml => rng.usize(1..4),
            _ => 2,
        };
        Self::Operator(name, (0..count).map(|_| Self::random(rng, features, depth - 1, is_xml)).collect())
    }

    fn holds(&self, values: &[bool]) -> bool {
        let (name, inputs) = match self {
            Self::Feature(feature) => return values[*feature],
            Self::Operator(name, terms) => (*name, Vec::from_iter(terms.iter().map(|term| term.holds(values)))),
        };
        match name {
            "not" => !inputs[0],
            "conj" => !inputs.contains(&false),
            "disj" => inputs.contains(&true),
            "imp" => inputs[0] <= inputs[1],
            "impn" => inputs[0] <= !inputs[1],
            "eq" => inputs[0] == inputs[1],
            _ => inputs.iter().filter(|&&input| input).count() <= 1,
        }
    }

    /// With only the brackets that an operator of this `tightness` needs around it.
    fn uvl(&self, tightness: usize) -> String {
        match self {
            Self::Feature(feature) => format!("F{feature}"),
            Self::Operator("not", terms) => format!("!{}", terms[0].uvl(4)),
            Self::Operator(name, terms) => {
                let own = ["eq", "imp", "disj", "conj"].iter().position(|known| known == name).unwrap();
                let text = format!("{} {} {}", terms[0].uvl(own), ["<=>", "=>", "|", "&"][own], terms[1].uvl(own + 1));
                if own < tightness { format!("({text})") } else { text }
            }
        }
    }

    fn xml(&self) -> String {
        match self {
            Self::Feature(feature) => format!("<var>F{feature}</var>"),
            Self::Operator(name, terms) => {
                format!("<{name}>{}</{name}>", String::from_iter(terms.iter().map(Self::xml)))
            }
        }
    }
}

/// A model, and its text as it grows.
struct Model {
    rng: Rng,
    is_xml: bool,
    features: usize,
    /// A parent, its children in one group, and how many of those it needs and allows.
    groups: Vec<(usize, Vec<usize>, usize, usize)>,
    rules: Vec<Term>,
    text: String,
}

impl Model {
    fn random(seed: u64, is_xml: bool) -> Self {
        let text = if is_xml { "<featureModel><struct>\n" } else { "features\n" }.into();
        let mut model = Self { rng: Rng::with_seed(seed), is_xml, features: 0, groups: vec![], rules: vec![], text };
        let descendants = model.rng.usize(..7);
        model.grow(descendants, 1, false);
        model.text += if is_xml { "</struct><constraints>\n" } else { "constraints\n" };
        for _ in 0..model.rng.usize(..3) {
            let depth = model.rng.usize(..8);
            let rule = Term::random(&mut model.rng, model.features, depth, is_xml);
            model.text +=
                &if is_xml { format!("<rule>{}</rule>\n", rule.xml()) } else { format!(" {}\n", rule.uvl(0)) };
            model.rules.push(rule);
        }
        model.text += if is_xml { "</constraints></featureModel>" } else { "" };
        model
    }

    fn grow(&mut self, mut descendants: usize, depth: usize, is_mandatory: bool) -> usize {
        let (feature, element) = (self.features, self.rng.usize(..3));
        self.features += 1;
        self.text += &match self.is_xml {
            true => format!("<{} name='F{feature}' mandatory='{is_mandatory}'>\n", ["and", "or", "alt"][element]),
            false => format!("{:depth$}F{feature}\n", ""),
        };
        while descendants > 0 {
            let takes_all = self.is_xml && element > 0;
            let mut left = if takes_all { descendants } else { self.rng.usize(1..=descendants) };
            descendants -= left;
            let kind = if takes_all { 1 + element } else { self.rng.usize(..if self.is_xml { 2 } else { 7 }) };
            let (low, high) = (self.rng.usize(..3), self.rng.usize(1..5));
            let (keyword, least, most) = match kind {
                0 => ("mandatory".into(), None, usize::MAX),
                1 => ("optional".into(), Some(0), usize::MAX),
                2 => ("or".into(), Some(1), usize::MAX),
                3 => ("alternative".into(), Some(1), 1),
                4 => (format!("[{low}]"), Some(low), low),
                5 => (format!("[{low}..*]"), Some(low), usize::MAX),
                _ => (format!("[{low}..{high}]"), Some(low), high),
            };
            self.text.extend((!self.is_xml).then(|| format!(" {:depth$}{keyword}\n", "")));
            let mut members = Vec::new();
            while left > 0 {
                let below = self.rng.usize(..left) / 2;
                left -= below + 1;
                // In an `or` or an `alt`, the attribute means nothing.
                let is_mandatory = kind == 0 || kind > 1 && self.rng.bool();
                members.push(self.grow(below, depth + 2, is_mandatory));
            }
            self.groups.push((feature, members.clone(), least.unwrap_or(members.len()), most));
        }
        self.text.extend(self.is_xml.then(|| format!("</{}>\n", ["and", "or", "alt"][element])));
        feature
    }

    fn allows(&self, values: &[bool]) -> bool {
        let is_met = |(parent, members, least, most): &(usize, Vec<usize>, usize, usize)| {
            let chosen = members.iter().filter(|&&member| values[member]).count();
            if values[*parent] { (*least..=*most).contains(&chosen) } else { chosen == 0 }
        };
        values[0] && self.groups.iter().all(is_met) && self.rules.iter().all(|rule| rule.holds(values))
    }
}

fn read(text: &str) -> Formula {
    Reader::new(text.as_bytes(), "in").formula(&Budget::default()).unwrap().problem
}

fn count(formula: &Formula) -> u128 {
    krom_jobs::count::count(formula, &Default::default(), &Budget::default().with_threads(1))
        .unwrap()
        .to_u128()
        .unwrap()
}

/// Each statement's line and text.
fn statements(formula: &Formula) -> Vec<String> {
    formula.features.as_ref().unwrap().statements.iter().map(|it| format!("{} {}", it.line, it.text)).collect()
}

#[test]
fn random_models_have_the_products_that_their_text_allows() {
    let mut with_helpers = 0;
    for seed in 0..400 {
        let model = Model::random(seed, seed % 2 == 0);
        let (formula, mut products) = (read(&model.text), 0);
        assert!(formula.names.values().cloned().eq((0..model.features).map(|feature| format!("F{feature}"))));
        for values in assignments(model.features) {
            assert_eq!(formula.is_satisfied_by(&values), model.allows(&values), "{}", model.text);
            products += u128::from(model.allows(&values));
        }
        assert_eq!(count(&read(&formula.to_string())), products, "{}", model.text);
        with_helpers += usize::from(!formula.constraints.list.is_empty());

        let statements = &formula.features.as_ref().unwrap().statements;
        assert!(statements.iter().flat_map(|it| it.clauses.clone()).eq(0..formula.clauses.len()));
        assert!(statements.iter().flat_map(|it| it.constraints.clone()).eq(0..formula.constraints.list.len()));
    }
    assert!(with_helpers >= 10, "{with_helpers}");
}

#[test]
fn large_groups_keep_their_counts_and_stay_linear() {
    let group = |keyword: &str, size: usize| {
        let members = String::from_iter((0..size).map(|member| format!("     F{member}\n")));
        read(&format!("features\n Root\n  optional\n   Parent\n    {keyword}\n{members}"))
    };
    for (keyword, size, products) in [("alternative", 90, 90), ("[2..3]", 16, 120 + 560), ("[13..*]", 16, 697)] {
        let formula = group(keyword, size);
        assert!(!formula.constraints.list.is_empty());
        assert_eq!(count(&formula), 1 + products);
    }
    for keyword in ["alternative", "[1000..1200]"] {
        assert!(group(keyword, 2000).clausal(&Budget::default()).unwrap().clauses.len() < 50 * 2000);
    }
    let formula = group("[600..601]", 1202);
    for (parent, chosen, is_met) in [(0, 0, true), (1, 599, false), (1, 600, true), (1, 601, true), (1, 602, false)] {
        assert_eq!(formula.is_satisfied_by(&Vec::from_iter((0..1204).map(|it| it < 1 + parent + chosen))), is_met);
    }
}

#[test]
fn adders_compare_every_sum_with_every_bound() {
    for (size, bound) in (1..8).flat_map(|size| (0..size).map(move |bound| (size, bound))) {
        let (mut gates, mut formula) = (Gates::default(), Formula::new(size).unwrap());
        let output = gates.at_most((0..size).map(|it| Wire::Literal(Lit::new(it, true))).collect(), bound);
        formula.constraints.list.push(krom_core::formula::Constraint::Expression(gates.finish(output)));
        let within = assignments(size).filter(|values| values.iter().filter(|&&it| it).count() <= bound);
        assert_eq!(count(&formula), within.inspect(|it| assert!(formula.is_satisfied_by(it))).count() as u128);
    }
}

#[test]
fn statements_quote_the_user_with_their_lines() {
    let uvl = read(
        "/* A\nkettle */ features\n\tKettle {abstract, constraint !Lid}\n\t\tmandatory\n\t\t\t\"Hot plate\"\n\n\
         \t\talternative // one\n\t\t\tLid\n\t\t\tCap\nconstraints\n\t(Lid | // either\nCap)=>\"Hot plate\"",
    );
    let expected = [
        "3 Kettle is the root",
        "5 \"Hot plate\" is a child of Kettle",
        "5 \"Hot plate\" is mandatory under Kettle",
        "8 Lid is a child of Kettle",
        "9 Cap is a child of Kettle",
        "7 Kettle needs at least one of Lid, Cap",
        "7 Kettle allows at most one of Lid, Cap",
        "3 !Lid",
        "11 (Lid | Cap)=>\"Hot plate\"",
    ];
    assert_eq!(statements(&uvl), expected);
    assert!(uvl.features.unwrap().features.iter().map(|it| it.is_abstract).eq([true, false, false, false]));

    let xml = read(
        "<featureModel>\n<struct>\n<alt name='A'>\n<feature\nname='B &amp; C'/></alt></struct><constraints>\n<rule>\n\
         <description>x</description><imp><not><disj><var> A </var><var>A</var></disj></not>\n\
         <eq><var>B &amp; C</var><var>A</var></eq></imp></rule></constraints></featureModel>",
    );
    let expected =
        ["3 A is the root", "4 \"B & C\" is a child of A", "3 A needs \"B & C\"", "6 !(A | A) => (\"B & C\" <=> A)"];
    assert_eq!(statements(&xml), expected);
    assert_eq!(xml.features.unwrap().features[1].group, Group::Mandatory);
}

#[test]
fn nothing_recurses_as_deep_as_the_input() {
    let nested = |open: &str, inner: &str, close: &str| format!("{}{inner}{}", open.repeat(8000), close.repeat(8000));
    let (attributes, rule) = (nested("{a ", "1", "}"), nested("(A <=> !", "A", ")"));
    let uvl = format!("features\n A {attributes}\nconstraints\n {rule}");
    let rule = nested("<not>", "<var>A</var>", "</not>");
    let xml = format!(
        "<featureModel><struct><feature name='A'/></struct><constraints><rule>{rule}</rule></constraints></featureModel>"
    );
    let check = move || [uvl, xml].iter().for_each(|text| assert!(read(text).is_satisfied_by(&[true])));
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

/// Arithmetic as UVL, with its value for each set of the features `F1` to `F4`. `F2` is the parent of `F3`.
fn random_sum(rng: &mut Rng, prices: &[i64; 4], depth: usize) -> (String, Vec<i64>) {
    let over = |features: Vec<usize>| {
        Vec::from_iter((0..16).map(|set| features.iter().map(|&it| prices[it] * (set >> it & 1)).sum()))
    };
    let (feature, constant) = (rng.usize(..4), rng.i64(-3..9));
    match rng.usize(..if depth == 0 { 4 } else { 8 }) {
        0 => ("sum(price)".into(), over(vec![0, 1, 2, 3])),
        1 => (["sum(F2, price)", "sum(price, F2)"][feature % 2].into(), over(vec![1, 2])),
        2 => (format!("F{}.price", feature + 1), over(vec![feature])),
        3 => (constant.to_string(), vec![constant; 16]),
        kind => {
            let ((left, lefts), (right, rights)) =
                (random_sum(rng, prices, depth - 1), random_sum(rng, prices, depth - 1));
            let (text, [first, second]) = match kind {
                4 => (format!("{left} + {right}"), [1, 1]),
                5 => (format!("{left} - ({right})"), [1, -1]),
                6 => (format!("({left}) * 2 + {constant} * ({right})"), [2, constant]),
                _ => (format!("-({left}) / 0.5"), [-2, 0]),
            };
            (text, lefts.iter().zip(rights).map(|(left, right)| first * left + second * right).collect())
        }
    }
}

#[test]
fn comparisons_of_attributes_hold_just_where_their_arithmetic_does() {
    // With whether each holds if the left side is less, equal and greater.
    let signs = [
        ("<", [1, 0, 0]),
        ("<=", [1, 1, 0]),
        (">", [0, 0, 1]),
        (">=", [0, 1, 1]),
        ("==", [0, 1, 0]),
        ("!=", [1, 0, 1]),
    ];
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (prices, (sign, holds)) = ([(); 4].map(|()| rng.i64(-4..9)), signs[rng.usize(..6)]);
        let ((left, lefts), (right, rights)) = (random_sum(&mut rng, &prices, 2), random_sum(&mut rng, &prices, 2));
        let (context, [a, b, c, d]) = (["", "!", "F1 => "][seed as usize % 3], prices);
        let text = format!(
            "features\n R {{constraint {context}{left} {sign} {right}}}\n  optional\n   F1 {{price {a}}}\n   F2 {{price {b}.0}}\n    \
             optional\n     F3 {{price {c}}}\n   F4 {{tags [1, {{price 'no'}}], \"price\" {d}}}\n"
        );
        let (formula, mut products) = (read(&text), 0);
        for (set, values) in assignments(4).enumerate() {
            let is_met = holds[(lefts[set].cmp(&rights[set]) as i8 + 1) as usize] == 1;
            let is_product = [is_met, !is_met, is_met || !values[0]][seed as usize % 3] && values[2] <= values[1];
            assert_eq!(formula.is_satisfied_by(&[&[true], &values[..]].concat()), is_product, "{text}");
            products += u128::from(is_product);
        }
        assert_eq!(count(&formula), products, "{text}");
    }
}

#[test]
fn a_splot_model_keeps_its_names_apart() {
    let formula = read(
        "<!-- A lamp -->\n<feature_model name='Lamp'><meta><data name='x'>:r No</data></meta>\n<feature_tree>\n:r Lamp (_r)\n\
         \t:m Plug &amp; cord\n\t\t:g (_g) [1,1]\n\t\t\t: Red(a)\n\t\t\t: (b)\n\t:o Shade(c)\n\t\t:g [1,*]\n\t\t\t: Red(d)\n\t\t\t:Green\n\
         </feature_tree>\n<constraints>\nc1: ~a or Green\n</constraints></feature_model>",
    );
    assert!(formula.names.values().eq(["Lamp", "Plug & cord", "Red (a)", "b", "Shade", "Red (d)", "Green"]));
    assert_eq!((count(&formula), &statements(&formula).pop().unwrap()[..]), (6, "15 !\"Red (a)\" | Green"));
}
