//! Models, in the formats of the SAT and pseudo-Boolean competitions.

use std::io::{self, Write};

use super::answer::Answer;

const LINE_WIDTH: usize = 78;

pub fn write(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    answer.write_status(out, "c")?;
    write_model(out, answer)
}

/// As DIMACS literals with a closing 0, or as names.
pub fn write_model(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    let Some(model) = &answer.model else { return Ok(()) };
    let (mut digits, mut line) = (itoa::Buffer::new(), b"v".to_vec());
    for literal in model.literals().chain(answer.names.is_none().then_some(0)) {
        let number = literal.unsigned_abs() as usize;
        let (sign, text) = match &answer.names {
            Some(names) => (if literal < 0 { " -" } else { " " }, names[number - 1].as_str()),
            None => (" ", digits.format(literal)),
        };
        if line.len() + sign.len() + text.len() > LINE_WIDTH {
            line.push(b'\n');
            out.write_all(&line)?;
            line.truncate(1);
        }
        line.extend_from_slice(sign.as_bytes());
        line.extend_from_slice(text.as_bytes());
    }
    line.push(b'\n');
    out.write_all(&line)
}
