//! The names that `--format` takes.

use crate::Format;
use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    Cnf,
    Wcnf,
    #[value(alias = "wbo")]
    Opb,
    D4,
    C2d,
    Dimacs,
    Pace,
    Rudy,
    #[value(alias = "matrix-market")]
    Mtx,
    #[value(alias = "edgelist", alias = "edges")]
    EdgeList,
    Csv,
    SignedGraph,
    #[value(alias = "biq-mac")]
    Biqmac,
    Qbsolv,
    Qubist,
    Metis,
    Pajek,
    Gml,
    Graphml,
    Graph6,
    Sif,
    Matrix,
    Coo,
    Uvl,
    Featureide,
    #[value(alias = "sxfm")]
    Splot,
    #[value(alias = "opsa")]
    OpenPsa,
    Uai,
    Bif,
}

impl FormatName {
    pub fn format(self, is_graph: bool) -> Format {
        match self {
            Self::Dimacs if is_graph => Format::DimacsGraph,
            Self::Cnf | Self::Dimacs => Format::Cnf,
            Self::Wcnf => Format::Wcnf,
            Self::Opb => Format::Opb,
            Self::D4 => Format::D4,
            Self::C2d => Format::C2d,
            Self::Pace => Format::DimacsGraph,
            Self::Rudy => Format::Rudy,
            Self::Mtx => Format::MatrixMarket,
            Self::EdgeList | Self::Csv => Format::EdgeList,
            Self::SignedGraph => Format::SignedGraph,
            Self::Biqmac => Format::BiqMac,
            Self::Qbsolv => Format::Qbsolv,
            Self::Qubist => Format::Qubist,
            Self::Metis => Format::Metis,
            Self::Pajek => Format::Pajek,
            Self::Gml => Format::Gml,
            Self::Graphml => Format::GraphMl,
            Self::Graph6 => Format::Graph6,
            Self::Sif => Format::Sif,
            Self::Matrix => Format::Matrix,
            Self::Coo => Format::Coo,
            Self::Uvl => Format::Uvl,
            Self::Featureide => Format::FeatureIde,
            Self::Splot => Format::Splot,
            Self::OpenPsa => Format::OpenPsa,
            Self::Uai => Format::Uai,
            Self::Bif => Format::Bif,
        }
    }
}
