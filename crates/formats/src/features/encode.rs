//! From a draft to a formula whose variables are its features, with a statement for every clause and constraint.

use std::borrow::Cow;
use std::sync::Arc;

use krom_core::base::{Budget, Limit, Meter, Rational, Result};
use krom_core::formula::{
    Constraint, Feature, FeatureModel, Formula, Gates, Group, Lit, MAX_LITERALS, Statement, Wire, subsets,
};

use super::draft::{Draft, Mention, Origin, Rule, Siblings, spelled};
use crate::report::{Report, listed, quoted};

/// A sequential counter suits counting best, but has this many helpers for each feature. Past it, adders take over.
const MAX_COUNTER_WIDTH: usize = 512;

/// The formula, and the line that each of its clauses stands for.
pub(super) fn formula(mut draft: Draft, report: &mut Report, budget: &Budget) -> Result<(Formula, Vec<u64>)> {
    let (rules, formula) = (std::mem::take(&mut draft.rules), Formula::new(draft.features.len())?);
    let mut attributes = std::mem::take(&mut draft.attributes);
    attributes.values_mut().for_each(|list| list.sort_by_key(|annotation| annotation.feature));
    let model = FeatureModel { attributes, files: draft.files.clone(), ..FeatureModel::default() };
    let mut encoder = Encoder { draft: &draft, formula, model, lines: Vec::new(), meter: budget.meter() };
    encoder.model.features = (0..draft.features.len()).map(|it| encoder.feature(it)).collect::<Result<_>>()?;
    draft.groups.iter().try_for_each(|group| encoder.group(group, report))?;
    encoder.model.first_constraint = encoder.model.statements.len();
    rules.into_iter().try_for_each(|rule| encoder.rule(rule))?;
    let Encoder { mut formula, model, lines, .. } = encoder;
    formula.names = (1..).zip(draft.features.into_iter().map(|feature| feature.name)).collect();
    formula.features = Some(Arc::new(model));
    Ok((formula, lines))
}

impl Siblings {
    /// How many of them may be chosen with their parent.
    fn bounds(&self) -> (usize, usize) {
        let size = self.members.len();
        match self.kind {
            Group::Mandatory => (size, size),
            Group::Optional => (0, size),
            Group::Or => (1, size),
            Group::Alternative => (1, 1),
            Group::Between(least, most) => (least, most.unwrap_or(size)),
        }
    }
}

struct Encoder<'a> {
    draft: &'a Draft,
    formula: Formula,
    model: FeatureModel,
    lines: Vec<u64>,
    meter: Meter<'a>,
}

impl<'a> Encoder<'a> {
    fn name(&self, feature: usize) -> Cow<'a, str> {
        spelled(&self.draft.features[feature].name)
    }

    fn feature(&mut self, feature: usize) -> Result<Feature> {
        let (declared, name, chosen) = (&self.draft.features[feature], self.name(feature), Lit::new(feature, true));
        let (origin, is_abstract) = (declared.origin, declared.is_abstract);
        let Some(siblings) = declared.group.map(|group| &self.draft.groups[group]) else {
            self.formula.clauses.push([chosen]);
            self.state(format!("{name} is the root"), origin)?;
            return Ok(Feature { parent: None, group: Group::Mandatory, is_abstract });
        };
        let (parent, above) = (Lit::new(siblings.parent, true), self.name(siblings.parent));
        self.formula.clauses.push([!chosen, parent]);
        self.state(format!("{name} is a child of {above}"), origin)?;
        if siblings.kind == Group::Mandatory {
            self.formula.clauses.push([!parent, chosen]);
            self.state(format!("{name} is mandatory under {above}"), origin)?;
        }
        let group = if siblings.bounds().0 == siblings.members.len() { Group::Mandatory } else { siblings.kind };
        Ok(Feature { parent: Some(siblings.parent), group, is_abstract })
    }

    fn group(&mut self, group: &Siblings, report: &mut Report) -> Result<()> {
        let (&Siblings { parent, kind, origin, ref members }, (least, most)) = (group, group.bounds());
        if members.is_empty() || matches!(kind, Group::Mandatory | Group::Optional) {
            return Ok(());
        }
        let (name, size) = (self.name(parent), members.len());
        if least > most.min(size) {
            let doubt = format!("no choice meets this group's bounds, so {} is dead", quoted(name.as_bytes()));
            report.nested(&self.draft.files[origin.file], |report| {
                report.warn(origin.place, doubt);
                Ok(())
            })?;
        }
        let listed = listed(members.iter().map(|&member| self.name(member)));
        let share = |count: usize| format!("{} of {listed}", if count == 1 { "one".into() } else { count.to_string() });
        let literals = |value| Vec::from_iter(members.iter().map(|&member| Lit::new(member, value)));
        if least > 0 {
            self.at_least(least, &literals(true), Some(Lit::new(parent, true)), origin);
            let need = if (least, size) == (1, 1) { listed.clone() } else { format!("at least {}", share(least)) };
            self.state(format!("{name} needs {need}"), origin)?;
        }
        if most < size {
            // Without their parent none is chosen, so this holds then too.
            self.at_least(size - most, &literals(false), None, origin);
            self.state(format!("{name} allows at most {}", share(most)), origin)?;
        }
        Ok(())
    }

    /// So many of the literals hold, if `condition` does.
    fn at_least(&mut self, least: usize, literals: &[Lit], condition: Option<Lit>, origin: Origin) {
        let (size, unless) = (literals.len(), condition.map(|condition| !condition));
        if let Some(clauses) = subsets(literals, (size + 1).saturating_sub(least)) {
            return clauses.iter().for_each(|it| self.formula.clauses.push(unless.iter().chain(it).copied()));
        }
        let (failures, slack) = (literals.iter().map(|&literal| !literal), size - least);
        let constraint = if least.min(slack) > MAX_COUNTER_WIDTH {
            let mut gates = Gates::default();
            let is_enough = gates.at_most(failures.map(Wire::Literal).collect(), slack);
            let output = gates.any(unless.map(Wire::Literal).into_iter().chain([is_enough]));
            Constraint::Expression(gates.finish(output))
        } else {
            // The condition weighs just what keeps the bound from binding without it.
            let terms = failures.map(|failure| (failure, 1)).chain(condition.map(|it| (it, least as u64)));
            Constraint::AtMost(terms.collect(), if condition.is_some() { size } else { slack } as i128)
        };
        self.keep(constraint, "a group too large for plain clauses", origin);
    }

    fn rule(&mut self, Rule { text, origin, terms, output }: Rule) -> Result<()> {
        let mut gates = Gates::default();
        let wire = |mention: &Mention| match *mention {
            Mention::Feature(ref name, place) => {
                Ok(Wire::Literal(Lit::new(self.draft.feature(name, Origin { place, ..origin })?, true)))
            }
            Mention::Comparison(ref sum, relation) => {
                let terms = sum.resolved(origin.file, self.draft, &self.model)?;
                self.meter.tick(20 * terms.len())?;
                Ok(gates.compare(&terms, relation, &Rational(-&sum.constant.0)))
            }
        };
        let wires = terms.mentions.iter().map(wire).collect::<Result<Vec<_>>>()?;
        let output = gates.substitute(&terms.gates.finish(output), |mention| wires[mention]);
        let expression = gates.finish(output);
        let what = if expression.has_comparison() {
            "a linear constraint"
        } else {
            "a constraint too large for plain clauses"
        };
        match expression.distributed(&mut self.meter)? {
            Some(clauses) => clauses.iter().for_each(|clause| self.formula.clauses.push(clause.iter().copied())),
            None => self.keep(Constraint::Expression(expression), what, origin),
        }
        self.state(text, origin)
    }

    fn keep(&mut self, constraint: Constraint, what: &str, origin: Origin) {
        self.formula.constraints.origin.get_or_insert_with(|| self.draft.diagnostic(origin, what));
        self.formula.constraints.list.push(constraint);
    }

    /// Makes a statement of the clauses and constraints that have none yet.
    fn state(&mut self, text: String, Origin { file, place }: Origin) -> Result<()> {
        let clauses = self.lines.len()..self.formula.clauses.len();
        let constraints =
            self.model.statements.last().map_or(0, |it| it.constraints.end)..self.formula.constraints.list.len();
        self.meter.tick(text.len() + clauses.len())?;
        self.lines.resize(clauses.end, place.line);
        self.model.statements.push(Statement { text, file, line: place.line, clauses, constraints });
        if self.formula.clauses.items().len() < MAX_LITERALS { Ok(()) } else { Err(Limit::Memory.into()) }
    }
}
