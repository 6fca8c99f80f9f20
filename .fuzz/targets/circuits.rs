//! Circuits in the d4 and c2d formats, with the note that carries names and weights.

#![no_main]

use krom::{CircuitFormat, Format, Reader};
use krom_fuzz::{Case, answered, budget};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut case, budget) = (Case::new(bytes), budget());
    let variables = case.choose(&[None, Some(6)]);
    let circuit = case.read(&[Format::D4, Format::C2d], |reader| reader.circuit(variables, &budget));
    let Some(circuit) = circuit.filter(|circuit| case.runs_jobs(circuit.variable_count())) else { return };
    let Some(total) = answered(circuit.total(&[], &budget)) else { return };
    answered(circuit.marginals(&[], &budget));
    answered(circuit.backbone(&[-1], &budget));
    answered(circuit.samples(&[], 0, &budget)).and_then(|mut samples| answered(samples.next()?));

    let mut file = Vec::new();
    let copy = circuit
        .write(case.choose(&[CircuitFormat::D4, CircuitFormat::C2d]), &mut file, &budget)
        .and_then(|()| Reader::new(&file[..], "copy").circuit(None, &budget)?.problem.total(&[], &budget));
    if let Some(copy) = answered(copy) {
        assert_eq!(copy.value, total.value);
    }
});
