//! A row as clauses, by adding its terms one after another in binary. Its size is that of the terms times the digits,
//! and the partial sum is all that links earlier terms with later ones, which suits the counter. It propagates little.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::Encoder;
use super::parity::forbid_parity;
use crate::base::Limit;
use crate::formula::Lit;

/// It adds up the literals that are false. The sum starts so high that it overflows just when they are too many.
pub(super) fn encode(terms: &[(Lit, UBig)], degree: &UBig, encoder: &mut Encoder) -> Result<(), Limit> {
    let (slack, truth) = (terms.iter().map(|term| &term.1).sum::<UBig>() - degree, encoder.conjunction(Vec::new())?);
    let mut digits = Vec::from_iter((0..slack.bit_len()).map(|place| (!slack.bit(place)).then_some(truth)));
    let mut terms = Vec::from_iter(terms);
    terms.sort_unstable_by_key(|term| term.0);
    for (literal, coefficient) in terms {
        if *coefficient > slack {
            encoder.add([*literal])?;
            continue;
        }
        let mut carry = None;
        for (place, digit) in digits.iter_mut().enumerate() {
            let inputs = [*digit, coefficient.bit(place).then_some(!*literal), carry];
            (*digit, carry) = adder(&Vec::from_iter(inputs.into_iter().flatten()), encoder)?;
        }
        carry.into_iter().try_for_each(|carry| encoder.add([!carry]))?;
    }
    Ok(())
}

/// The two digits of the number of `inputs` that hold, of which there are up to three. `None` is always false.
fn adder(inputs: &[Lit], encoder: &mut Encoder) -> Result<(Option<Lit>, Option<Lit>), Limit> {
    if inputs.len() < 2 {
        return Ok((inputs.first().copied(), None));
    }
    let (digit, carry) = (encoder.helper()?, encoder.helper()?);
    forbid_parity(&[inputs, &[digit]].concat(), true, encoder)?;
    for left_out in 0..inputs.len() {
        let others = || inputs.iter().enumerate().filter(move |&(place, _)| place != left_out).map(|(_, &input)| input);
        encoder.add(others().chain([!carry]))?;
        if inputs.len() == 3 {
            encoder.add(others().map(|input| !input).chain([carry]))?;
        }
    }
    if let [one, other] = *inputs {
        encoder.add([!one, !other, carry])?;
    }
    Ok((Some(digit), Some(carry)))
}
