//! The page of a fault tree: the probability, the most important events, the leading cut sets and the tree itself.

use std::fmt::{self, Formatter};

use krom_core::base::{Estimate, Rational};
use krom_core::formula::{Connective, FaultGate, FaultTree, Wire};
use krom_core::picture::as_markup;

use super::page::{UNKNOWN, at_a_glance, figures, grouped};
use super::{Faults, Report, tree};

/// The bars of the chart.
const MOST_CHARTED: usize = 15;
/// All figures but the top event's have this many digits.
const DIGITS: usize = 4;

struct Page<'a> {
    report: &'a Report,
    faults: &'a Faults,
    tree: &'a FaultTree,
}

pub(super) fn write(f: &mut Formatter, report: &Report, faults: &Faults, tree: &FaultTree) -> fmt::Result {
    let page = Page { report, faults, tree };
    page.summary(f)?;
    page.importance(f)?;
    page.cut_sets(f)?;
    page.gates(f)
}

fn short(number: &Estimate) -> Estimate {
    Estimate::of(&number.lower_bound(), DIGITS)
}

impl Page<'_> {
    fn link(&self, event: usize) -> String {
        format!(r##"<a href="#f{event}">{}</a>"##, as_markup(&self.report.name(event)))
    }

    fn summary(&self, f: &mut Formatter) -> fmt::Result {
        let named = self.tree.gates.iter().filter(|gate| gate.name.is_some() && !gate.inputs.is_empty()).count();
        let cut_sets = self.faults.cut_sets.as_ref().map(|found| at_a_glance(&found.count.clone().into()));
        let [events, gates] = [self.report.formula.variables, named].map(|count| Some(grouped(&count.to_string())));
        let probability = self.faults.probability.as_ref().map(ToString::to_string);
        let known = [
            ("Probability of the top event", probability),
            ("Minimal cut sets", cut_sets),
            ("Basic events", events),
            ("Gates", gates),
        ];
        let time = self.tree.mission_time.as_ref().map(|time| ("Mission time", Some(time.to_decimal())));
        figures(f, known.into_iter().chain(time))?;
        writeln!(
            f,
            "<p><small>The basic events are independent. No cut set is left out of the probability.</small></p>"
        )
    }

    fn importance(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("<h2>Most important events</h2>\n")?;
        let Some(all) = &self.faults.importance else { return writeln!(f, "<p>{UNKNOWN}</p>") };
        let sized = all.iter().filter_map(|it| Some((it.criticality.as_ref()?.lower_bound(), it)));
        let mut ranked =
            Vec::from_iter(sized.map(|(it, event)| (if it.is_negative() { Rational(-it.0) } else { it }, event)));
        ranked.sort_by_cached_key(|(size, _)| std::cmp::Reverse(Estimate::of(size, DIGITS).lower_bound()));
        let Some((largest, _)) = ranked.first().filter(|(size, _)| !size.is_zero()) else {
            return writeln!(f, "<p>No event has a part in the top event's probability.</p>");
        };
        f.write_str("<p><small>Criticality is the share of the probability that would go if the event could not occur. RAW is the \
            factor by which it rises if the event is certain, and RRW that by which it falls if the event cannot occur.</small></p>\n")?;
        f.write_str(r#"<div class="scroll"><table><tr><th>event<th colspan="2">criticality<th>probability<th>Birnbaum<th>RAW<th>RRW"#)?;
        for (size, event) in ranked.iter().take(MOST_CHARTED) {
            let is_negative = event.birnbaum.upper_bound().is_negative();
            let (width, sign) =
                (100.0 * (&size.0 / &largest.0).to_f64().value().min(1.0), if is_negative { " negative" } else { "" });
            write!(
                f,
                "\n<tr><td>{}<td class=\"chart\"><div class=\"bar{sign}\" style=\"width:{width:.1}%\"></div>",
                self.link(event.variable)
            )?;
            for number in [
                event.criticality.as_ref(),
                Some(&event.probability),
                Some(&event.birnbaum),
                event.raw.as_ref(),
                event.rrw.as_ref(),
            ] {
                write!(f, "<td>{}", number.map_or("∞".into(), |number| short(number).to_string()))?;
            }
        }
        f.write_str("\n</table></div>\n")
    }

    fn cut_sets(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("<h2>Leading cut sets</h2>\n")?;
        let Some(found) = &self.faults.cut_sets else { return writeln!(f, "<p>{UNKNOWN}</p>") };
        if found.count.is_zero() {
            return writeln!(f, "<p>There is none: the top event cannot occur.</p>");
        }
        f.write_str("<p><small>The events of a minimal cut set bring the top event about if no other occurs, and no fewer of them do.</small></p>\n")?;
        f.write_str(r#"<div class="scroll"><table><tr><th>events<th>order<th>probability"#)?;
        for set in &found.likeliest {
            let names = Vec::from_iter(set.events.iter().map(|&event| self.link(event)));
            let probability =
                set.probability.as_ref().map(|it| Estimate::of(it, DIGITS).to_string()).unwrap_or_default();
            write!(
                f,
                "\n<tr><td>{}<td>{}<td>{probability}",
                if names.is_empty() { "none".into() } else { names.join(", ") },
                names.len()
            )?;
        }
        f.write_str("\n</table></div>\n<details><summary>All of them, by order</summary><table><tr><th>order<th>minimal cut sets")?;
        for (order, count) in found.by_size.iter().enumerate().filter(|(_, count)| !count.is_zero()) {
            write!(f, "\n<tr><td>{order}<td>{}", grouped(&count.to_string()))?;
        }
        f.write_str("\n</table></details>\n")
    }

    /// A gate that several others read is unfolded under the first, and is a link under the rest.
    fn gates(&self, f: &mut Formatter) -> fmt::Result {
        let (gates, weights) = (&self.tree.gates, &self.report.formula.terms.weights.given);
        let options = r#"<option value="gate">gates</option><option value="event">basic events</option>"#;
        tree::begin(f, "Tree", options, ["gate or event", "probability"])?;
        let (mut pending, mut seen) = (vec![(Wire::Gate(gates.len() - 1, true), 0)], rustc_hash::FxHashSet::default());
        while let Some((wire, depth)) = pending.pop() {
            let is_first = seen.insert(wire);
            let (id, name, label, kind, inputs) = match wire {
                Wire::Literal(event) => {
                    let (number, label) = (event.variable() + 1, self.tree.labels.get(&event.variable()));
                    (
                        format!("f{number}"),
                        self.report.name(number),
                        label,
                        r#"<span class="kind event"></span>"#.into(),
                        &[][..],
                    )
                }
                Wire::Gate(place, _) => {
                    let gate @ FaultGate { name, label, inputs, .. } = &gates[place];
                    let kind = format!(r#"<span class="tag gate">{}</span>"#, kind(gate));
                    (format!("g{place}"), name.clone().unwrap_or_default(), label.as_ref(), kind, &inputs[..])
                }
            };
            tree::begin_row(f, is_first.then_some(&id), depth, is_first && !inputs.is_empty(), &name)?;
            write!(f, "{kind} ")?;
            label.into_iter().try_for_each(|label| write!(f, "<small>{}</small> ", as_markup(label)))?;
            match wire {
                Wire::Literal(event) => {
                    write!(f, r#"<span class="share">{}</span>"#, Estimate::of(&weights[&event.variable()][0], DIGITS))?
                }
                _ if is_first => pending.extend(inputs.iter().rev().map(|&input| (input, depth + 1))),
                _ if inputs.is_empty() => {}
                _ => write!(f, r##"<a class="kind" href="#{id}" tabindex="-1">as above</a>"##)?,
            }
            f.write_str("</div>\n")?;
        }
        f.write_str("</div>\n")
    }
}

fn kind(FaultGate { connective, inputs, .. }: &FaultGate) -> String {
    match connective {
        Connective::Constant(value) => value.to_string(),
        Connective::And if inputs.len() == 1 => "is".into(),
        Connective::AtLeast(least) => format!("at least {least} of {}", inputs.len()),
        Connective::Between(least, most) => format!("{least} to {most} of {}", inputs.len()),
        other => format!("{other:?}").to_lowercase(),
    }
}
