//! Imports run one way, between the folders of this crate and inside each.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A folder may import only from those after it.
const ROOMS: [&str; 9] =
    ["job", "format", "layout", "output", "source", "threads", "text", "options", "message"];

/// A module's path from the root.
type Module = Vec<String>;

/// The code of each module, without its comments and inline modules.
fn modules(path: &Path, module: Module, found: &mut BTreeMap<Module, String>) {
    if path.is_file() {
        // A macro names its own module from the root.
        let text = fs::read_to_string(path).unwrap().replace("$crate::", "");
        let code =
            text.lines().take_while(|line| !(line.starts_with("mod ") && line.ends_with('{')));
        found.insert(module, code.filter(|line| !line.trim().starts_with("//")).collect());
        return;
    }
    for path in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = (!["mod", "lib"].contains(&name)).then(|| name.to_owned());
        modules(&path, module.iter().cloned().chain(own).collect(), found);
    }
}

/// The modules that `code` names by a path from `crate`, `super` or `self`.
fn imports(module: &Module, code: &str, all: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let parent = &module[..module.len().saturating_sub(1)];
    let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut found = BTreeSet::new();
    for (start, base) in [("crate::", &[][..]), ("super::", parent), ("self::", module)] {
        for rest in code.split(start).skip(1) {
            let (stem, after) = rest.split_at(rest.find(|c| !is_in_path(c)).unwrap_or(rest.len()));
            let group = after.strip_prefix('{').map_or("", |rest| rest.split('}').next().unwrap());
            for leaf in group.split(',') {
                let leaf = leaf.trim().split(|c| !is_in_path(c)).next().unwrap();
                let mut target = base.to_vec();
                target.extend(format!("{stem}{leaf}").split("::").map(String::from));
                while !all.contains_key(&target) {
                    target.pop();
                }
                found.insert(target);
            }
        }
    }
    found.remove(module);
    found
}

#[test]
fn there_is_no_circle() {
    let mut all = BTreeMap::new();
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut all);
    all.insert(Vec::new(), String::new());

    // An import stands between the two modules at the level where their paths part.
    let mut edges = BTreeSet::new();
    for (module, code) in &all {
        for target in imports(module, code, &all) {
            assert!(!module.starts_with(&target), "{module:?} imports from its own {target:?}");
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if shared < module.len() {
                edges.insert((module[..=shared].to_vec(), target[..=shared].to_vec()));
            }
        }
    }
    assert!(edges.len() > 100, "{edges:?}");
    let rank = |room: &String| ROOMS.iter().position(|known| known == room).expect(room);
    for (from, to) in edges.iter().filter(|(from, _)| from.len() == 1) {
        assert!(rank(&from[0]) < rank(&to[0]), "{from:?} imports from {to:?}");
    }
    while let Some(last) = edges.iter().find(|(_, to)| edges.iter().all(|(from, _)| from != to)) {
        edges.remove(&last.clone());
    }
    assert!(edges.is_empty(), "these lead into a circle: {edges:?}");
}
