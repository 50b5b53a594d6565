//! Imports run one way in every crate: between its folders, and inside each. A type has one home.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A folder of `logstar-read` may import only from those after it.
const ROOMS: [&str; 8] =
    ["format", "pieces", "detect", "source", "pool", "text", "options", "message"];

/// All but the library.
const INTERNAL: [&str; 4] =
    ["crates/logstar-read", "crates/logstar-jobs", "crates/logstar-cli", "python"];

/// From the crate's root.
type Names = Vec<String>;

/// The code of each module, without its comments, its inline modules and what only rustdoc sees.
#[derive(Default)]
struct Crate(BTreeMap<Names, String>);

impl Crate {
    fn read(folder: &str) -> Self {
        let mut all = Self::default();
        all.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder), Vec::new());
        all
    }

    fn add(&mut self, path: &Path, module: Names) {
        if path.is_file() {
            // A macro names its own module from the root.
            let text = fs::read_to_string(path).unwrap().replace("$crate::", "");
            let text = text.replace("#[cfg(doc)]\n", "// ").replace("pub(in crate::", "pub(");
            let code = text.lines().take_while(|it| !(it.starts_with("mod ") && it.ends_with('{')));
            let code = Vec::from_iter(code.map(str::trim).filter(|it| !it.starts_with("//")));
            self.0.insert(module, code.join(" "));
            return;
        }
        for path in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            match path.file_stem().unwrap().to_str().unwrap() {
                "main" | "tests" => {}
                "mod" | "lib" => self.add(&path, module.clone()),
                name => self.add(&path, [&module[..], &[name.to_owned()]].concat()),
            }
        }
    }

    /// Each path in `module` that stays within the crate, and whether it is only exported again.
    fn paths(&self, module: &Names) -> Vec<(Names, bool)> {
        let (code, mut found) = (&self.0[module], Vec::new());
        let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
        let mut rest = &code[..];
        while let Some(start) = rest.find(is_in_path) {
            let before = &code[..code.len() - rest.len() + start];
            let is_export = before.ends_with("pub use ") || before.ends_with(") use ");
            let path;
            (path, rest) = (rest[start..])
                .split_at(rest[start..].find(|c| !is_in_path(c)).unwrap_or(rest.len() - start));
            let group = rest.strip_prefix('{').filter(|_| path.ends_with("::"));
            for leaf in group.map_or("", |it| it.split('}').next().unwrap()).split(',') {
                let path = path.to_owned() + leaf.trim().split(' ').next().unwrap();
                found.extend(self.absolute(module, &path).map(|path| (path, is_export)));
            }
        }
        found
    }

    fn absolute(&self, module: &Names, path: &str) -> Option<Names> {
        let (first, _) = path.split_once("::").filter(|_| !path.ends_with("::"))?;
        let is_child = self.0.contains_key(&[&module[..], &[first.to_owned()]].concat());
        (is_child || ["crate", "super", "self"].contains(&first)).then(|| {
            path.split("::").fold(module.clone(), |mut names, name| {
                match name {
                    "crate" => names.clear(),
                    "super" => _ = names.pop(),
                    "self" => {}
                    _ => names.push(name.to_owned()),
                }
                names
            })
        })
    }

    /// The module that defines what `path` names, behind any that export it again.
    fn home(&self, path: &[String]) -> Names {
        let len = (0..=path.len()).rfind(|&len| self.0.contains_key(&path[..len])).unwrap();
        let module = path[..len].to_vec();
        let is_source = |(other, is_export): &(Names, bool)| {
            *is_export && other.last() == path.get(len) && other[..] != path[..=len]
        };
        self.paths(&module).into_iter().find(is_source).map_or(module, |it| self.home(&it.0))
    }

    /// An import stands between two modules at the level where their paths part.
    fn imports(&self) -> BTreeSet<[Names; 2]> {
        let mut imports = BTreeSet::new();
        for module in self.0.keys() {
            let used = self.paths(module).into_iter().filter(|it| !it.1).map(|it| it.0);
            for home in BTreeSet::from_iter(used).iter().map(|path| self.home(path)) {
                let shared = module.iter().zip(&home).take_while(|(a, b)| a == b).count();
                imports.insert(
                    [module, &home].map(|it| it.iter().take(shared + 1).cloned().collect()),
                );
            }
        }
        imports.retain(|[from, to]| from != to);
        imports
    }

    /// The imports that lead into a circle.
    fn circles(&self) -> BTreeSet<[Names; 2]> {
        let mut imports = self.imports();
        loop {
            let (len, importers) =
                (imports.len(), BTreeSet::from_iter(imports.iter().map(|it| it[0].clone())));
            imports.retain(|[_, to]| importers.contains(to));
            if imports.len() == len {
                return imports;
            }
        }
    }
}

#[test]
fn no_crate_has_a_circle() {
    for folder in INTERNAL.into_iter().chain(["crates/logstar"]) {
        let all = Crate::read(&format!("{folder}/src"));
        assert!(all.imports().len() > all.0.len());
        assert_eq!(all.circles(), BTreeSet::new(), "{folder}");
    }
}

#[test]
fn a_circle_is_seen_behind_an_export() {
    let files = [
        (&[][..], "pub use self::map::Map;"),
        (&["map"], "use super::iter::{Iter, Keys};"),
        (&["iter"], "use crate::Map;"),
    ];
    let owned = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
    let all = Crate(files.map(|(module, code)| (owned(module), code.into())).into());
    assert_eq!(all.circles().len(), 2);
}

#[test]
fn the_folders_of_logstar_read_keep_their_order() {
    let rank = |room: &String| ROOMS.iter().position(|known| known == room).expect(room);
    for [from, to] in Crate::read("crates/logstar-read/src").imports() {
        if let ([from], [to]) = (&from[..], &to[..]) {
            assert!(rank(from) < rank(to), "{from} imports from {to}");
        }
    }
}

#[test]
fn no_two_internal_types_share_a_name() {
    let mut homes = BTreeMap::new();
    for folder in INTERNAL {
        for (module, code) in Crate::read(&format!("{folder}/src")).0 {
            let words = Vec::from_iter(code.split([' ', '<', '(', ';', ':']));
            let is_definition = |pair: &&[&str]| {
                ["struct", "enum", "trait"].contains(&pair[0])
                    && pair[1].starts_with(char::is_uppercase)
            };
            for pair in words.windows(2).filter(is_definition) {
                let home = (folder, module.clone());
                let first = homes.entry(pair[1].to_owned()).or_insert(home.clone());
                assert_eq!(*first, home, "{}", pair[1]);
            }
        }
    }
    assert!(homes.contains_key("Schema"));
}
