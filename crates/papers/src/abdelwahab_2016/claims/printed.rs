//! The paper's worked examples, with what it prints of each.

use super::planes;
use crate::abdelwahab_2018::claims::examples::Fact::{Compressed, Nodes, Pattern};
use crate::abdelwahab_2018::claims::examples::{self, Example, Fact};
use crate::abdelwahab_2018::engine::Procedure::Gspra;
use crate::abdelwahab_2018::engine::clause_set::Order;
use crate::abdelwahab_2018::engine::rules::{self, ALIGN_2016, PLAIN, PLAIN_HEAD, SHORTEST_CLAUSE};

pub(super) const RENAMINGS: &[Example] = &[
    ("Definition 9", examples::UNRENAMED, Fact::Cra(examples::AFTER_CRA)),
    ("Definition 11", examples::UNRENAMED, Fact::CraPlus(examples::AFTER_CRA_PLUS)),
    ("Experiment II", "{1,2}{3,4}{0,5}", Fact::CraPlus("{0,1}{2,3}{4,5}")),
    ("Lemma 6, case 3", "{0,1,2}{1,3,4}", Fact::CraPlus("{0,1,2}{0,3,4}")),
    ("Lemma 6, case 4", "{0,1,2}{2,3,4}", Fact::CraPlus("{0,1,2}{0,3,4}")),
    ("Lemma 6, case 5", "{0,1,2}{1,2,3}", Fact::CraPlus("{0,1,2}{0,1,3}")),
    ("section E-1", "{0,¬1}{0,2,¬3}{0,4,¬5}{2,¬6}{¬3,4,5}{4,6,7}", Fact::Order(Order::Linear)),
    ("section E-1", "{¬0}{1,¬2}{1,¬5}{¬2,3,4}{3,¬4}{3,5,6}", Fact::Cra("{¬0}{1,¬2}{1,¬3}{¬2,4,5}{4,¬5}{3,4,6}")),
    ("footnote 102", "{¬1}{2,¬3}{4,¬5}{2,¬6}{¬3,4,5}{4,6,7}", Fact::CraPlus("{¬0}{1,¬2}{1,¬3}{¬2,4,5}{3,4,6}{4,¬5}")),
    ("Appendix A", planes::FANO, Fact::Order(Order::Linear)),
    ("Appendix B", planes::APPENDIX_B, Fact::Order(Order::Linear)),
];

pub(super) const DIAGRAMS: &[Example] = &[
    ("Experiment I", "{0,1,2}{3,4,5}{0,2,3}", Nodes(Gspra, &[PLAIN], 8)),
    ("Experiment I", "{0,1,2}{3,4,5}{0,2,3}", Nodes(Gspra, &[], 7)),
    ("Experiment II", "{1,2}{3,4}{0,5}", Nodes(Gspra, &[PLAIN], 10)),
    ("Experiment II", "{0,5}{1,2}{3,4}", Nodes(Gspra, &[PLAIN], 10)),
    ("Experiment II", "{0,1}{2,3}{4,5}", Nodes(Gspra, &[PLAIN], 6)),
    ("Motivation 1", "{0,3}{0,7}", Nodes(Gspra, &[PLAIN_HEAD], 3)),
    ("Motivation 1", "{0,3}{0,7}{1,2}", Nodes(Gspra, &[PLAIN_HEAD], 5)),
    ("Motivation 1", "{0,3}{0,7}{1,2}{1,4}{5,6}", Nodes(Gspra, &[PLAIN_HEAD], 8)),
    ("Motivation 1", "{0,3}{0,7}{1,2}{1,4}{5,6}{3,8}", Nodes(Gspra, &[PLAIN_HEAD], 15)),
    ("Lemma 14, case 1", "{1,2,3}{0,4,5}", Nodes(Gspra, &[PLAIN], 9)),
    ("Lemma 14, case 1", "{1,2,3}{0,4,5}", Nodes(Gspra, &[], 6)),
    ("Lemma 14, case 2", "{1,2,3}{0,2,5}", Nodes(Gspra, &[], 5)),
    ("Lemma 14, case 3", "{1,2,3}{0,2,3}", Nodes(Gspra, &[], 4)),
    ("Lemma 14, case 2", "{1,2,3}{0,2,5}", Nodes(Gspra, &[PLAIN], 9)),
    ("Lemma 14, case 3", "{1,2,3}{0,2,3}", Nodes(Gspra, &[PLAIN], 5)),
    ("Lemma 15", "{0,1,2}{3,4,5}{0,6,7}", Nodes(Gspra, &[PLAIN], 11)),
    ("Lemma 15", "{0,1,2}{3,4,5}{0,6,7}", Nodes(Gspra, &[], 8)),
    ("Lemma 15", "{0,1,2}{3,4,5}{0,2,7}", Nodes(Gspra, &[PLAIN], 11)),
    ("Lemma 15", "{0,1,2}{3,4,5}{0,2,7}", Nodes(Gspra, &[], 7)),
];

pub(super) const PATTERNS: &[Example] = &[
    ("Experiment II", "{1,2}", Compressed(6, "2(8(0)8(1)16(1))")),
    ("Experiment II", "{3,4}", Compressed(6, "8(2(0)2(1)4(1))")),
    ("Experiment II", "{0,5}", Compressed(6, "16(1(0)1(1))32(1)")),
    ("Experiment II", "{0,1}", Compressed(6, "16(0)16(1)32(1)")),
    ("Experiment II", "{2,3}", Compressed(6, "4(4(0)4(1)8(1))")),
    ("Experiment II", "{4,5}", Compressed(6, "16(1(0)1(1)2(1))")),
    ("Experiment II", "{1,2}{3,4}{0,5}", Nodes(Gspra, &[rules::PATTERNS], 10)),
    ("Experiment II", "{0,5}{1,2}{3,4}", Nodes(Gspra, &[rules::PATTERNS], 10)),
    ("Experiment II", "{0,1}{2,3}{4,5}", Nodes(Gspra, &[rules::PATTERNS], 6)),
    ("Property 1", "{0,¬1,2}", Pattern(3, &[(1, "11011111")])),
    ("Truth Table 2", "{¬0,1,¬2}{1,2,¬3}", Pattern(4, &[(1, "1011111110001111")])),
];

pub(super) const LEMMA_6: &[Example] = &[(
    "Lemma 6",
    "{0,1}{0,2,3}{0,4,5}{0,6,7}{2,8}{9,10}{11,12}{3,5,15}",
    Fact::CraPlus("{0,1}{0,2,3}{0,4,5}{0,6,7}{2,8}{3,5,9}{10,11}{12,13}"),
)];

pub(super) const SECTION_E1: &[Example] = &[
    ("T1", "{0,¬1}{0,2,¬3}{0,4,¬5}", Nodes(Gspra, &[ALIGN_2016, SHORTEST_CLAUSE], 6)),
    ("T2", "{0,¬1}{0,2,¬3}{0,4,¬5}{2,¬6}", Nodes(Gspra, &[ALIGN_2016, SHORTEST_CLAUSE], 9)),
    ("T3", "{0,¬1}{0,2,¬3}{0,4,¬5}{2,¬6}{¬3,4,5}", Nodes(Gspra, &[ALIGN_2016, SHORTEST_CLAUSE], 17)),
    ("T4", "{0,¬1}{0,2,¬3}{0,4,¬5}{2,¬6}{¬3,4,5}{4,6,7}", Nodes(Gspra, &[ALIGN_2016, SHORTEST_CLAUSE], 24)),
];

/// Every clause set that the paper prints and the audit uses.
#[cfg(test)]
pub(crate) fn sets() -> impl Iterator<Item = &'static str> {
    let tables = [RENAMINGS, DIAGRAMS, PATTERNS, LEMMA_6, SECTION_E1];
    tables.into_iter().flatten().map(|example| example.1).chain([planes::ORDER_3])
}
