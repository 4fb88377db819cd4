//! `pest_peer json|toml FILE` answers each byte of its input with "y" or "n", after parsing the file and
//! visiting its pairs. With a third argument, it lists the pairs instead.

use pest::{Parser, RuleType};
use std::io::{self, Read, Write};

mod json {
    #[derive(pest_derive::Parser)]
    #[grammar = "../../json.pest"]
    pub struct Grammar;
}

mod toml {
    #[derive(pest_derive::Parser)]
    #[grammar = "../../toml.pest"]
    pub struct Grammar;
}

fn list<R: RuleType, P: Parser<R>>(start: R, text: &str) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout());
    for pair in P::parse(start, text)
        .into_iter()
        .flat_map(|pairs| pairs.flatten())
    {
        let span = pair.as_span();
        writeln!(out, "{:?} {} {}", pair.as_rule(), span.start(), span.end())?;
    }
    out.flush()
}

fn serve<R: RuleType, P: Parser<R>>(start: R, text: &str) -> io::Result<()> {
    while io::stdin().read(&mut [0])? > 0 {
        let sum: usize = P::parse(start, text).map_or(0, |pairs| {
            pairs
                .flatten()
                .map(|pair| {
                    let span = pair.as_span();
                    usize::from(pair.as_rule() == start) + span.start() + span.end()
                })
                .sum()
        });
        io::stdout().write_all(if sum > 0 { b"y" } else { b"n" })?;
        io::stdout().flush()?;
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let arguments: Vec<String> = std::env::args().collect();
    let text = std::fs::read_to_string(&arguments[2])?;
    match (arguments[1] == "json", arguments.len() > 3) {
        (true, true) => list::<_, json::Grammar>(json::Rule::document, &text),
        (true, false) => serve::<_, json::Grammar>(json::Rule::document, &text),
        (false, true) => list::<_, toml::Grammar>(toml::Rule::document, &text),
        (false, false) => serve::<_, toml::Grammar>(toml::Rule::document, &text),
    }
}
