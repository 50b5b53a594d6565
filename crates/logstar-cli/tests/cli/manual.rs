//! The manual shows what the commands really print.

use std::path::Path;

use crate::scratch::Scratch;

/// Runs the lines that start with `$ ` in turn, in a folder that has the examples. One that is to fail
/// must show its status, with `|| echo "status $?"`.
fn check(page: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (text, scratch) = (std::fs::read_to_string(root.join(page)).unwrap(), Scratch::new());
    scratch.stdout(&format!("cp -r '{}' .", root.join("examples").display()));
    let examples: Vec<_> = text.split("\n$ ").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let mut lines = example.lines();
        let command = lines.next().unwrap().replace("cargo run --release --", "logstar");
        let shown: Vec<_> = lines.take_while(|line| !line.starts_with('`')).collect();
        let outcome = scratch.run(&command);
        assert_eq!(outcome.code, Some(0), "{command}: {}", outcome.stderr);
        assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), shown, "{command}");
    }
}

#[test]
fn the_readme_and_the_recipes_are_true() {
    check("README.md");
    check("docs/recipes.md");
    check("docs/input.md");
    check("docs/tutorial.md");
}

#[test]
fn the_reference_is_true() {
    for page in ["commands", "verify", "index-format"] {
        check(&format!("docs/{page}.md"));
    }
}

/// The names under the headings of `--help` that list commands.
fn commands(scratch: &Scratch, parent: &str) -> Vec<String> {
    let help = scratch.stdout(&format!("logstar {parent} --help"));
    let (_, list) = help.split_once("Usage:").unwrap();
    let lines = list.lines().take_while(|line| *line != "Options:");
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[test]
fn every_command_has_an_example() {
    let scratch = Scratch::new();
    let inner = commands(&scratch, "index").into_iter().map(|name| format!("index {name}"));
    let all = Vec::from_iter(commands(&scratch, "").into_iter().chain(inner));
    assert!(["components", "man", "index get"].iter().all(|name| all.contains(&name.to_string())));
    for command in all {
        let help = scratch.stdout(&format!("logstar {command} --help"));
        let (_, example) = help.split_once("\nExample").expect(&command);
        assert!(example.contains(&format!("logstar {command}")), "{command}");
    }
}

#[test]
fn bash_completes_each_command_and_only_its_own_flags() {
    let scratch = Scratch::new();
    scratch.stdout("logstar completions bash > script");
    let complete = |line: &str| {
        let words = "COMP_CWORD=$((${#COMP_WORDS[@]} - 1))";
        let call =
            r#"_logstar logstar "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}""#;
        let script = format!("source ./script; COMP_WORDS=(logstar {line}); {words}; {call}");
        scratch.stdout(&format!("bash -c '{script}'")).trim().to_owned()
    };
    for command in commands(&scratch, "") {
        assert_eq!(complete(&command), command);
    }
    assert_eq!(complete("index ge"), "get");
    assert_eq!(complete("components --min"), "--min-weight");
    assert_eq!(complete("resolve --max-s"), "--max-size");
    assert_eq!(complete("components --max-s"), "");
}

#[test]
fn the_help_follows_a_job_and_knows_other_words() {
    let help = Scratch::new().stdout("logstar --help");
    let order = [
        "Look at",
        "inspect",
        "sweep",
        "Make",
        "resolve",
        "Check them",
        "stats",
        "why",
        "Use and",
        "label",
        "compare",
        "Other",
        "--output",
    ];
    assert!(order.map(|word| help.find(word).expect(word)).is_sorted());
    Scratch::new().fails("logstar components --threshold 0.9", &["--min-weight"]);
    Scratch::new().fails("logstar sweep --threshold 0.9", &["--thresholds"]);
}

#[test]
fn every_command_has_a_man_page() {
    let scratch = Scratch::with("");
    let pages = scratch.stdout("logstar man share/man1 && ls share/man1");
    for page in ["logstar.1", "logstar-components.1", "logstar-index-get.1"] {
        assert!(pages.lines().any(|line| line == page), "{pages}");
    }
    let page = scratch.read("share/man1/logstar-components.1");
    assert!(
        ["logstar components matches.csv", r"\-\-min\-weight", r"\-\-output"]
            .iter()
            .all(|word| page.contains(word))
    );
    scratch.fails("logstar man a.csv", &["a.csv"]);
    scratch.fails("logstar man pages -o page", &["leave out -o"]);
}
