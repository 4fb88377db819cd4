// The part of against_pest.py's Rust program that is the same for all grammars.

fn nesting<R: pest::RuleType>(pair: pest::iterators::Pair<R>) -> String {
    let (rule, span) = (pair.as_rule(), pair.as_span());
    let inner: String = pair.into_inner().map(nesting).collect();
    format!("{:?} {} {}({})", rule, span.start(), span.end(), inner)
}

/// Prints a line for each line of `inputs`.
fn report<R: pest::RuleType, P: pest::Parser<R>>(start: R, inputs: &str) {
    std::panic::set_hook(Box::new(|_| {}));
    for input in inputs.lines() {
        let parse = || P::parse(start, input).map(|pairs| pairs.map(nesting).collect::<String>());
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse)) {
            Ok(Ok(pairs)) => println!("{}", pairs),
            Ok(Err(_)) => println!("rejected"),
            Err(_) => println!("panicked"),
        }
    }
}
