//! The LRAT format of Cruz-Filipe et al., "Efficient Certified RAT Verification": each step names the clauses that
//! become unit, in order, when its own literals are false.

/// How an LRAT proof is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofFormat {
    /// A step a line, in decimal.
    #[default]
    Text,
    /// The same steps in the variable-length bytes that CaDiCaL writes.
    Binary,
}

/// Numbers the steps of a proof and puts them into bytes.
pub(super) struct Lrat {
    format: ProofFormat,
    last: i64,
    pub(super) bytes: Vec<u8>,
}

impl Lrat {
    /// The first step comes after `given` clauses.
    pub(super) fn new(format: ProofFormat, given: usize) -> Self {
        Self { format, last: given as i64, bytes: Vec::new() }
    }

    /// Returns the number of the new clause.
    pub(super) fn add(&mut self, literals: impl IntoIterator<Item = i32>, hints: &[i64]) -> i64 {
        self.last += 1;
        if self.format == ProofFormat::Binary {
            self.bytes.push(b'a');
        }
        self.number(self.last);
        literals.into_iter().for_each(|literal| self.number(literal.into()));
        self.number(0);
        self.end_with(hints);
        self.last
    }

    pub(super) fn delete(&mut self, clauses: &[i64]) {
        if self.format == ProofFormat::Binary {
            self.bytes.push(b'd');
        } else {
            self.number(self.last);
            self.bytes.extend(b"d ");
        }
        self.end_with(clauses);
    }

    fn end_with(&mut self, clauses: &[i64]) {
        clauses.iter().for_each(|&clause| self.number(clause));
        self.bytes.extend(if self.format == ProofFormat::Binary { &b"\0"[..] } else { b"0\n" });
    }

    fn number(&mut self, number: i64) {
        let mut rest = number.unsigned_abs();
        if self.format == ProofFormat::Binary {
            rest = 2 * rest + u64::from(number < 0);
            while rest >= 0x80 {
                self.bytes.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            return self.bytes.push(rest as u8);
        }
        self.bytes.extend((number < 0).then_some(b'-'));
        let start = self.bytes.len();
        while rest > 0 || self.bytes.len() == start {
            self.bytes.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self.bytes[start..].reverse();
        self.bytes.push(b' ');
    }
}
