use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::scratch::Scratch;

#[test]
fn every_theorem_has_a_row_that_holds_and_the_pictures_are_drawn() {
    let scratch = Scratch::new();
    let rows: Vec<Value> =
        serde_json::from_str(&scratch.stdout("logstar bounds --json --seed 3 --plot a/b")).unwrap();
    let theorems: BTreeSet<_> = rows.iter().map(|row| row["theorem"].as_u64().unwrap()).collect();
    assert!(theorems.into_iter().eq(1..=14));
    assert!(
        rows.iter()
            .all(|row| row["holds"] == true && row["bound"].is_f64() && row["measured"].is_f64())
    );
    assert!(scratch.read("a/b/skip-list.svg").contains("search path"));
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    Scratch::with("").fails("logstar bounds --plot a.csv/pictures", &["a.csv/pictures"]);
}

/// Whether some file of Rust or Python in a folder has a text.
fn is_in(folder: &Path, text: &str) -> bool {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).any(|path| {
        match path.extension() {
            Some(ending) if ending == "rs" || ending == "py" => {
                std::fs::read_to_string(&path).unwrap().contains(text)
            }
            _ => path.is_dir() && is_in(&path, text),
        }
    })
}

/// A cost names an experiment. A claim that is no cost may name a test instead.
#[test]
fn every_proved_row_names_what_watches_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let [page, counted] = ["docs/guarantees.md", "steps/recorded.tsv"]
        .map(|it| std::fs::read_to_string(root.join(it)).unwrap());
    let is_experiment = |name: &str| {
        counted.lines().any(|line| line.split(':').next() == Some(name))
            || is_in(&root.join("crates/logstar/src/bounds"), &format!("(\"{name}\", "))
    };
    let is_test = |name: &str| is_in(&root.join("crates/logstar"), &format!("fn {name}("));
    let rows = page.lines().map(|line| Vec::from_iter(line.split(" | ")));
    let proved =
        Vec::from_iter(rows.filter(|row| row.get(2).is_some_and(|it| it.starts_with("proved"))));
    assert!(proved.len() > 80);
    for row in proved {
        let names =
            Vec::from_iter(row.get(3).into_iter().flat_map(|it| it.split('`').skip(1).step_by(2)));
        let is_spark = |name: &str| is_in(&root.join("python/tests"), &format!("def {name}("));
        assert!(names.iter().all(|it| is_experiment(it) || is_test(it) || is_spark(it)), "{row:?}");
        assert!(
            names.iter().any(|it| !row[1].contains("O(") || is_experiment(it) || is_spark(it)),
            "{row:?}"
        );
    }
}
