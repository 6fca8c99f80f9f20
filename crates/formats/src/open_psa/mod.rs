//! Fault trees in the Open-PSA Model Exchange Format.

mod document;
mod interval;
mod laws;

use std::sync::Arc;

use dashu_ratio::RBig;
use krom_core::base::{Budget, Error, Rational, Result};
use krom_core::formula::{Connective, Constraint, FaultGate, FaultTree, Formula, Lit, Wire};
use rustc_hash::FxHashSet;

use super::order::{inputs_first, spelt};
use super::report::{Place, Report, quoted};
use super::text::{Line, Text};
use super::xml;
use document::{Document, Element};
use interval::Interval;

/// The hours of a year, which SCRAM takes too.
const USUAL_MISSION_TIME: i128 = 8760;
/// A message lists at most this many top gates.
const MAX_LISTED: usize = 8;

/// What the caller says of a tree.
#[derive(Clone, Default)]
pub(super) struct Analysis {
    pub(super) top: Option<String>,
    pub(super) mission_time: Option<Rational>,
}

pub(super) fn is_shown(lines: &[Line]) -> bool {
    xml::mentions(lines, &["<opsa-mef"])
}

pub(super) fn read(analysis: &Analysis, text: &mut Text, report: &mut Report) -> Result<Formula> {
    let (document, budget) = (Document::read(text, report)?, text.budget());
    let elements = &document.elements;
    let inputs = |place: usize| &elements[place].inputs[..];
    let definitions = (0..elements.len()).filter(|&place| elements[place].is_definition());
    let order =
        inputs_first(elements.len(), definitions, inputs).map_err(|cycle| cycle_error(&document, &cycle, report))?;
    let (logical, numerical): (Vec<usize>, Vec<usize>) = order.into_iter().partition(|&place| {
        elements[place]
            .owner
            .is_some_and(|owner| ["define-gate", "define-house-event"].contains(&&elements[owner].tag[..]))
    });
    // Every definition is checked, even one on which the top event does not depend.
    let mut connectives = vec![None; elements.len()];
    for place in logical {
        connectives[place] = connective(&elements[place], elements, report)?;
    }
    let mission_time = analysis.mission_time.clone().unwrap_or(USUAL_MISSION_TIME.into());
    if mission_time.is_negative() {
        return Err(Error::Argument(format!(
            "the mission time cannot be negative, as {} is",
            mission_time.to_decimal()
        )));
    }
    let values = values(elements, &numerical, &mission_time.0, report, budget)?;

    let top = top(&document, analysis.top.as_deref(), report)?;
    let reached = inputs_first(elements.len(), [top], inputs).unwrap_or_default();
    let mut events = Vec::from_iter(reached.iter().copied().filter(|&it| elements[it].tag == "define-basic-event"));
    events.sort_unstable();
    let (mut formula, mut tree, mut wires) =
        (Formula::new(events.len())?, FaultTree::default(), vec![None; elements.len()]);
    for (variable, &event) in events.iter().enumerate() {
        formula.names.insert(variable + 1, document.name(event));
        tree.labels.extend(elements[event].label.clone().map(|label| (variable, label)));
        wires[event] = Some(Wire::Literal(Lit::new(variable, true)));
        weigh(&mut formula, variable, values[event].as_ref(), elements[event].place, report)?;
    }
    for place in reached {
        let element = &elements[place];
        let inputs = Vec::from_iter(element.inputs.iter().filter_map(|&input| wires[input]));
        let name = element.is_definition().then(|| document.name(place));
        match (connectives[place], &inputs[..]) {
            (Some(_), &[Wire::Gate(gate, _)]) if name.is_some() && tree.gates[gate].name.is_none() => {
                (tree.gates[gate].name, tree.gates[gate].label, wires[place]) =
                    (name, element.label.clone(), Some(inputs[0]));
            }
            (Some(connective), _) => {
                wires[place] = Some(Wire::Gate(tree.gates.len(), true));
                tree.gates.push(FaultGate { name, label: element.label.clone(), connective, inputs });
            }
            (None, &[wire]) => wires[place] = Some(wire),
            _ if element.tag.ends_with("mission-time")
                && tree.mission_time.replace(mission_time.clone()).is_none()
                && analysis.mission_time.is_none() =>
            {
                let remedy = format!("taking {USUAL_MISSION_TIME}, the hours of a year");
                report.tolerate(
                    element.place,
                    "this needs a mission time, which `--mission-time` gives".into(),
                    &remedy,
                )?;
            }
            _ => {}
        }
    }
    formula.constraints.list.push(Constraint::Expression(tree.expression()));
    formula.constraints.labels.insert(0, format!("the top event {}", document.name(top)));
    formula.constraints.lines.push(elements[top].place.line);
    Ok(Formula { fault_tree: Some(Arc::new(tree)), ..formula })
}

fn cycle_error(document: &Document, cycle: &[usize], report: &Report) -> Error {
    let definitions = Vec::from_iter(cycle.iter().filter(|&&place| document.elements[place].is_definition()));
    let way =
        Vec::from_iter(definitions.iter().chain(&definitions[..1]).map(|&&it| quoted(document.name(it).as_bytes())));
    report.error(
        document.elements[cycle[cycle.len() - 1]].place,
        format!("this closes a cycle: {}", spelt(&way, "refers to")),
    )
}

/// The gate that an `element` of a formula is; `None` for a reference.
fn connective(element: &Element, elements: &[Element], report: &mut Report) -> Result<Option<Connective>> {
    let bound = |name: &str| {
        let (text, most) = (element.required(name, report)?, element.inputs.len());
        let fault = || {
            format!(
                "expected a number from 0 to {most}, that of the inputs, as `{name}`, found {}",
                quoted(text.as_bytes())
            )
        };
        text.parse().ok().filter(|&bound| bound <= most).ok_or_else(|| report.error(element.place, fault()))
    };
    let (connective, least, most) = match &element.tag[..] {
        "event" | "gate" | "basic-event" | "house-event" => return Ok(None),
        "constant" => (Connective::Constant(laws::boolean(element, report)?), 0, 0),
        "define-house-event" => match element.inputs.first().map(|&input| &elements[input]) {
            Some(other) if other.tag != "constant" => return Err(other.unexpected("`<constant>`", report)),
            Some(_) => (Connective::And, 1, 1),
            None => (Connective::Constant(false), 0, 0),
        },
        "define-gate" => (Connective::And, 1, 1),
        "and" => (Connective::And, 1, usize::MAX),
        "or" => (Connective::Or, 1, usize::MAX),
        "nand" => (Connective::Nand, 1, usize::MAX),
        "nor" => (Connective::Nor, 1, usize::MAX),
        "xor" => (Connective::Xor, 1, usize::MAX),
        "not" => (Connective::Not, 1, 1),
        "iff" => (Connective::Iff, 2, 2),
        "imply" => (Connective::Imply, 2, 2),
        "atleast" => (Connective::AtLeast(bound("min")?), 1, usize::MAX),
        "cardinality" => match (bound("min")?, bound("max")?) {
            (least, most) if least > most => return Err(report.error(element.place, "this `min` is above its `max`")),
            (least, most) => (Connective::Between(least, most), 1, usize::MAX),
        },
        _ => return Err(element.unexpected("an event, a constant or a gate's connective", report)),
    };
    element.check_inputs(least, most, report)?;
    let (mut seen, mut references) =
        (FxHashSet::default(), element.inputs.iter().map(|&it| &elements[it]).filter(|it| it.is_reference()));
    if matches!(connective, Connective::Xor | Connective::AtLeast(_) | Connective::Between(..))
        && let Some(repeated) = references.find(|reference| !seen.insert(reference.inputs[0]))
    {
        report.tolerate(repeated.place, format!("{} has this input twice", element.quoted()), "counting it twice")?;
    }
    Ok(Some(connective))
}

/// By element, the numbers of those in this `order`. A basic event may lack one.
fn values(
    elements: &[Element],
    order: &[usize],
    mission_time: &RBig,
    report: &mut Report,
    budget: &Budget,
) -> Result<Vec<Option<Interval>>> {
    let (mut values, mut has_warned) = (vec![None; elements.len()], false);
    for (place, element) in order.iter().map(|&place| (place, &elements[place])) {
        budget.check()?;
        let is_event = element.tag == "define-basic-event";
        if is_event && element.inputs.is_empty() {
            continue;
        }
        let inputs = element.inputs.iter().map(|&input| values[input].as_ref()).collect::<Option<Vec<_>>>();
        let value =
            laws::value(element, &inputs.ok_or_else(|| element.unexpected("a number", report))?, mission_time, report)?;
        if is_event && (value.low < RBig::ZERO || value.high > RBig::ONE) {
            let fault = format!("expected a probability from 0 to 1, found {}", Rational(value.high).to_decimal());
            return Err(report.error(elements[element.inputs[0]].place, fault));
        }
        if let Some(unit) = element.attribute("unit").filter(|unit| ["years", "years-1", "fit"].contains(unit))
            && !std::mem::replace(&mut has_warned, true)
        {
            report.warn(
                element.place,
                format!("this is in `{unit}`, and krom converts no units; rates and times must agree"),
            );
        }
        values[place] = Some(value);
    }
    Ok(values)
}

/// The gate that is called `name`, or else the only one that no other reads.
fn top(document: &Document, name: Option<&str>, report: &Report) -> Result<usize> {
    let (elements, start) = (&document.elements, Place::line_start(1));
    let read = FxHashSet::from_iter(elements.iter().filter(|it| it.is_reference()).map(|it| it.inputs[0]));
    let gates = || (0..elements.len()).filter(|&place| elements[place].tag == "define-gate");
    let listed = |gates: &[usize]| {
        let names = gates.iter().take(MAX_LISTED).map(|&gate| quoted(document.name(gate).as_bytes()));
        Vec::from_iter(names.chain((gates.len() > MAX_LISTED).then(|| "...".into()))).join(", ")
    };
    let tops = Vec::from_iter(gates().filter(|gate| !read.contains(gate)));
    let named = |name| gates().find(|&gate| document.name(gate) == name || document.full_name(gate) == name);
    match (name, &tops[..]) {
        (_, []) => Err(report.error(start, "this file defines no gate")),
        (Some(name), _) => named(name).ok_or_else(|| {
            report.error(
                start,
                format!("no gate is called {}; at the top there is {}", quoted(name.as_bytes()), listed(&tops)),
            )
        }),
        (None, &[only]) => Ok(only),
        (None, &[_, second, ..]) => {
            let fault = format!("there are {} top gates: {}; choose one with `--top`", tops.len(), listed(&tops));
            Err(report.error(elements[second].place, fault))
        }
    }
}

/// Without a `probability` the tree still has its logic, so only a count is refused.
fn weigh(
    formula: &mut Formula,
    variable: usize,
    probability: Option<&Interval>,
    place: Place,
    report: &Report,
) -> Result<()> {
    let name = quoted(formula.names[&(variable + 1)].as_bytes());
    let probability = match probability {
        None => {
            formula
                .count_refusal
                .get_or_insert_with(|| report.diagnostic(place, format!("the basic event {name} has no probability")));
            return Ok(());
        }
        Some(exact) if exact.is_exact() => exact.low.clone(),
        Some(interval) => {
            let fault =
                format!("the probability of {name} is irrational, so the answer can be given only to some digits");
            formula.terms.irrational.get_or_insert_with(|| report.diagnostic(place, fault));
            let fault =
                || report.error(place, format!("the probability of {name} is too near to 0 or 1 to be worked out"));
            interval.as_probability().ok_or_else(fault)?
        }
    };
    formula.set_weights(variable + 1, Rational(probability.clone()), Rational(RBig::ONE - probability))
}
