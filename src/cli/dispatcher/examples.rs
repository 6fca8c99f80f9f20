//! The examples in every command's help and in the man page.

use clap::Command;

/// A line for the shell, and what it does. It is shown for the command that it starts with. A group of commands shows
/// the first line of each.
const EXAMPLES: &[(&str, &str)] = &[
    ("krom solve formula.cnf", "find a model"),
    ("krom solve formula.cnf --proof formula.lrat", "write a proof if there is no model"),
    ("krom solve formula.cnf --assume \"1 -2\" --explain", "show why two literals cannot hold together"),
    ("krom solve formula.cnf --engine sequences --trace", "follow a paper's procedure"),
    ("krom count formula.cnf", "count the models, with the file's weights and projection if it has any"),
    ("krom count features.cnf --assume \"Motor -Rack\"", "count the products with a motor and no rack"),
    ("krom count network.cnf --task wmc --memory-limit 2G", "sum the models' weights within 2 GiB"),
    ("krom count formula.cnf --proof formula.cpog", "write a certificate of the count, for cpog-check"),
    ("krom count pumps.xml --mission-time 720", "find the probability of a fault tree's top event"),
    ("krom count alarm.bif --evidence alarm.evid", "find the probability of the evidence in a network"),
    ("krom compile features.cnf -o features.nnf", "compile once, for many queries"),
    ("krom compile small.cnf -o small.svg", "draw the circuit"),
    ("krom query features.nnf count --assume \"Motor -Rack\"", "count the products with a motor and no rack"),
    ("krom query features.nnf backbone", "list the core and dead features"),
    ("krom query model.uvl false-optional --explain", "see which constraints force an optional feature"),
    ("krom query model.uvl t-wise --names", "cover every pair of features with few products"),
    (
        "krom query model.uvl backbone --queries - --keep-going",
        "give the forced features of each selection as it comes",
    ),
    ("krom query features.cnf marginals", "see how common each feature is, without compiling first"),
    ("krom query features.nnf sample --count 100 --seed 7", "draw 100 models at random"),
    ("krom query pumps.xml cut-sets --max-order 3", "list a fault tree's likeliest ways to fail"),
    ("krom query alarm.bif most-probable --assume BP=LOW", "find the likeliest explanation of an observation"),
    ("krom report model.uvl --html model.html", "write a page of the count, the anomalies and the tree"),
    ("krom report linux.uvl --html linux.html --time-limit 60", "settle for what is known in a minute"),
    ("krom diff old.uvl new.uvl", "see which products an edit gained and lost"),
    ("krom diff old.xml new.xml --time-limit 10", "settle for the kind of the edit if counting takes longer"),
    ("krom convert model.uvl -o model.cnf", "write a feature model for another solver"),
    ("krom convert pumps.xml -o - | gzip > pumps.cnf.gz", "write a fault tree as a weighted formula"),
    ("krom maxsat constraints.wcnf --culprits", "find the cheapest clauses to give up, and list them"),
    ("krom maxsat constraints.wcnf --time-limit 60", "print the best model and bound found in a minute"),
    ("krom maxsat model.uvl --minimize price", "find the cheapest product"),
    ("krom maxsat formula.cnf --at-most 5", "ask whether removing five clauses is enough"),
    ("krom maxsat constraints.wcnf --best 10", "list the ten cheapest models"),
    ("krom maxsat constraints.wcnf --proof constraints.pbp", "write a certificate of the optimum, for veripb"),
    ("krom graph independent-sets network.csv", "count the independent sets"),
    ("krom graph independent-sets lattice.col --fugacity 1/2", "evaluate the hard-core partition function"),
    ("krom graph vertex-cover network.csv", "find a smallest cover"),
    ("krom graph vertex-cover meetings.col --weighted", "find a lightest cover"),
    ("krom graph max-independent-set network.csv", "find a largest independent set"),
    ("krom graph max-independent-set meetings.col --weighted --best 5", "list the five heaviest"),
    ("krom graph max-clique network.csv", "find a largest clique"),
    ("krom graph max-clique network.csv --all-optima", "list them all"),
    ("krom graph max-cut network.csv", "find a largest cut, with the third column as weights"),
    ("krom graph max-cut network.csv --picture cut.svg", "draw it too"),
    ("krom graph frustration votes.csv", "find the frustration index, with the third column as signs"),
    ("krom graph frustration votes.csv --weighted --json", "weigh the edges, and answer in JSON"),
    ("krom graph bipartize network.csv", "find the fewest edges that meet every odd cycle"),
    ("krom graph konig-deletion network.csv", "find the fewest vertices whose removal leaves a König graph"),
    ("krom graph konig-deletion network.csv --engine compression", "do so by Razgon and O'Sullivan's algorithm"),
    ("krom qubo problem.qubo", "find the minimum, and the variables that are 1"),
    ("krom qubo problem.sparse --time-limit 60", "print the best vector and bound found in a minute"),
    ("krom qubo glass.coo --ising --count-optima", "count the ground states"),
    ("krom check formula.cnf answer.txt", "confirm a solver's model or cost"),
    ("krom check formula.cnf --proof formula.lrat", "confirm that there is no model"),
    ("krom check formula.cnf --proof formula.lrat --assume \"1 -2\"", "confirm that no model has these literals"),
    ("krom check features.cnf features.nnf", "confirm a circuit, and with it the count"),
    ("krom split formula.cnf -o job --parts 64", "cut a count or a solve into 64 parts"),
    ("krom split constraints.wcnf -o job --parts 8", "cut an optimisation"),
    ("krom merge job", "combine the parts' answers"),
    ("krom merge job --json | jq -r '.open_parts[].name'", "list the parts that are still to run"),
    ("krom audit --html audit.html", "test every paper's claims, and write a page of the findings"),
    ("krom audit chen --search 60", "spend a minute more on counterexamples to one paper"),
    ("krom audit --rerun witness.cnf", "check one witness again"),
    ("krom completions bash > ~/.local/share/bash-completion/completions/krom", "install for Bash"),
    ("krom completions zsh > ~/.zfunc/_krom", "install for Zsh, with ~/.zfunc in $fpath"),
    ("krom completions fish > ~/.config/fish/completions/krom.fish", "install for fish"),
    ("krom man | man -l -", "read the page"),
    ("krom man > ~/.local/share/man/man1/krom.1", "install it"),
];

/// Puts examples before whatever else each command has after its help.
pub fn with_examples(command: Command, path: &str) -> Command {
    let mut text = String::new();
    for member in command.get_subcommands() {
        let path = format!("{path} {}", member.get_name());
        text.extend(examples(&path).take(1).map(|(line, _)| format!("\n  {line}")));
    }
    if !command.has_subcommands() {
        text.extend(examples(path).map(|(line, meaning)| format!("\n  # {meaning}\n  {line}")));
    }
    let shown = (!text.is_empty()).then(|| format!("Examples:{text}"));
    let paragraphs: Vec<_> = shown.into_iter().chain(command.get_after_help().map(ToString::to_string)).collect();
    command.after_help(paragraphs.join("\n\n")).mut_subcommands(|member| {
        let path = format!("{path} {}", member.get_name());
        with_examples(member, &path)
    })
}

fn examples(path: &str) -> impl Iterator<Item = &(&str, &str)> {
    EXAMPLES.iter().filter(move |(line, _)| line.strip_prefix(path).is_some_and(|rest| rest.starts_with(' ')))
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::cli::dispatcher::command_line::Arguments;
    use crate::cli::dispatcher::help::command;

    #[test]
    fn every_command_has_examples_under_one_heading() {
        let mut commands = vec![command()];
        while let Some(mut command) = commands.pop() {
            commands.extend(command.get_subcommands().cloned());
            let help = command.render_help().to_string();
            let [_, examples] = help.split("Examples:").collect::<Vec<_>>()[..] else { panic!("{help}") };
            assert!(examples.contains("\n  krom ") && examples.contains(command.get_name()), "{help}");
        }
    }

    #[test]
    fn every_example_parses() {
        for (line, _) in EXAMPLES {
            let pieces = line.split(['>', '|']).next().unwrap().split('"').enumerate();
            let words =
                pieces.flat_map(|(index, it)| if index % 2 == 1 { vec![it] } else { it.split_whitespace().collect() });
            let words: Vec<_> = words.collect();
            let command = words[1 + usize::from(words[1] == "graph")];
            Arguments::try_parse_from(&words).unwrap_or_else(|error| panic!("{line}: {error}")).validated(command);
        }
    }
}
