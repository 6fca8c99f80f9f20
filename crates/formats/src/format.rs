//! The formats that krom reads.

/// A file format that krom reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF.
    Cnf,
    /// Weighted CNF, with a `p wcnf` header or in the headerless form of 2022.
    Wcnf,
    /// A circuit as the d4 compiler writes it: nodes, and arcs with literals.
    D4,
    /// A circuit as the c2d compiler writes it: an `nnf` header, then a node a line.
    C2d,
    /// A DIMACS or PACE graph: a `p` line, then edges with or without a leading `e`.
    DimacsGraph,
    /// A line `N M`, then one line for each edge.
    Rudy,
    /// A Matrix Market coordinate matrix, as an adjacency matrix.
    MatrixMarket,
    /// Two vertex names a row, with any separator; CSV too.
    EdgeList,
    /// An edge list whose third column is 0 for a positive edge and 1 for a negative one.
    SignedGraph,
    /// A QUBO from the Biq Mac library: a line `N M`, then one triangle of a symmetric matrix.
    BiqMac,
    /// A QUBO for qbsolv: a `p qubo` line, then the terms.
    Qbsolv,
    /// A METIS or Chaco graph: a line `N M`, then each vertex's neighbours.
    Metis,
    /// A Pajek network.
    Pajek,
    /// A graph in GML.
    Gml,
    /// A graph in GraphML.
    GraphMl,
    /// One graph in nauty's graph6 or sparse6.
    Graph6,
    /// Cytoscape's simple interaction format: a vertex, a relation, then its partners.
    Sif,
    /// A dense square matrix, with or without labels, as a graph or a QUBO.
    Matrix,
    /// A QUBO or an Ising model in dimod's COO text.
    Coo,
    /// A feature model in the Universal Variability Language.
    Uvl,
    /// A feature model in FeatureIDE's XML.
    FeatureIde,
    /// DIMACS with a `p dnf` header and a conjunction a line, for MaxSAT.
    Dnf,
    /// An Ising model for D-Wave's Qubist: a line `N M`, then fields and couplings of spins that are numbered from 0.
    Qubist,
    /// Linear constraints as the pseudo-Boolean competitions write them: OPB, or WBO with soft ones.
    Opb,
    /// A fault tree in the Open-PSA Model Exchange Format.
    OpenPsa,
    /// A Bayesian or Markov network, as in the UAI inference competitions.
    Uai,
    /// A Bayesian network in the Bayesian Interchange Format.
    Bif,
    /// A feature model in SPLOT's XML.
    Splot,
}

impl Format {
    /// Whether it is one that [`Reader::formula`](crate::Reader::formula) takes.
    pub(crate) fn is_formula(self) -> bool {
        self.is_feature_model() || matches!(self, Self::Cnf | Self::Opb | Self::OpenPsa | Self::Uai | Self::Bif)
    }

    pub(crate) fn is_feature_model(self) -> bool {
        matches!(self, Self::Uvl | Self::FeatureIde | Self::Splot)
    }
}
