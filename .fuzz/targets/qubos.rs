//! QUBO and Ising files in every format.

#![no_main]

use krom::Format::{BiqMac, Coo, Matrix, MatrixMarket, Qbsolv, Qubist};
use krom::Options;
use krom_fuzz::{Case, answered, budget};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut case, options, budget) = (Case::new(bytes), Options::default(), budget());
    let is_ising = case.choose(&[false, true]);
    let formats = [BiqMac, Qbsolv, Matrix, MatrixMarket, Coo, Qubist];
    let qubo = case.read(&formats, |reader| if is_ising { reader.ising(&budget) } else { reader.qubo(&budget) });
    let Some(qubo) = qubo else { return };
    assert!(qubo.labels().is_none_or(|labels| labels.len() == qubo.variable_count()));
    if case.runs_jobs(qubo.variable_count())
        && let Some(least) = answered(krom::minimise_qubo(&qubo, &options, &budget))
        && let Some(greatest) = answered(krom::maximise_qubo(&qubo, &options, &budget))
    {
        assert!(least.lower_bound <= greatest.value && least.value <= greatest.upper_bound);
    }
});
