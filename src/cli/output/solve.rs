//! Models, in the SAT Competition's format.

use std::io::{self, Write};

use super::answer::Answer;
use crate::Model;

const LINE_WIDTH: usize = 78;

pub fn write(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    answer.write_status(out, "c")?;
    answer.model.iter().try_for_each(|model| literals(out, model))
}

fn literals(out: &mut dyn Write, model: &Model) -> io::Result<()> {
    let (mut digits, mut line) = (itoa::Buffer::new(), b"v".to_vec());
    for literal in model.literals().chain([0]) {
        let text = digits.format(literal);
        if line.len() + 1 + text.len() > LINE_WIDTH {
            line.push(b'\n');
            out.write_all(&line)?;
            line.truncate(1);
        }
        line.push(b' ');
        line.extend_from_slice(text.as_bytes());
    }
    line.push(b'\n');
    out.write_all(&line)
}
