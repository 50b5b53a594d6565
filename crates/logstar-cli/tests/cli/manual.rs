//! The manual shows what the commands really print.

use std::path::Path;

use crate::scratch::Scratch;

/// Runs the lines that start with `$ ` in turn, in a folder that has the examples.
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
        assert!(matches!(outcome.code, Some(0 | 1)), "{command}: {}", outcome.stderr);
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

#[test]
fn every_command_has_an_example_and_is_completed() {
    let scratch = Scratch::new();
    let script = scratch.stdout("logstar completions bash | tee script; bash -n script");
    for command in
        "components,resolve,group,stats,why,label,compare,inspect,mst,sweep,index,index build,index get,index check,verify,bounds,completions,man"
            .split(',')
    {
        let help = scratch.stdout(&format!("logstar {command} --help"));
        let (_, example) = help.split_once("\nExample").expect(command);
        assert!(example.contains(&format!("logstar {command}")) && script.contains(&command[..3]));
    }
    assert!(script.contains("--min-weight"));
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
        [".SH EXAMPLES", "[FILE]...", r"\-\-min\-weight", r"\-\-output"]
            .iter()
            .all(|word| page.contains(word))
    );
    scratch.fails("logstar man a.csv", &["a.csv"]);
    scratch.fails("logstar man pages -o page", &["leave out -o"]);
}
