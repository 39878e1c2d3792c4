//! The imports of `src/`, held to `docs/architecture.md`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

type Module = Vec<String>;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).to_owned()
}

/// The modules of the page's first table, in order.
fn layers() -> Vec<String> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| !line.is_empty());
    table.map(|line| line.split('`').nth(1).unwrap().to_owned()).collect()
}

/// Every module but the tests, with its code.
fn sources() -> Vec<(Module, String)> {
    let src = root().join("src");
    let mut sources = Vec::new();
    for path in glob::glob(&format!("{}/**/*.rs", glob::Pattern::escape(src.to_str().unwrap()))).unwrap() {
        let path = path.unwrap();
        let name = path.strip_prefix(&src).unwrap().with_extension("");
        let module: Module =
            name.to_str().unwrap().split('/').filter(|&part| part != "mod").map(Into::into).collect();
        if module == ["lib"] || module == ["main"] || module.last().unwrap().ends_with("tests") {
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let code =
            text.split("mod tests {").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
        sources.push((module, code.collect::<Vec<_>>().join("\n")));
    }
    sources
}

/// The paths that follow a prefix such as `crate::`, with one level of braces written out.
fn paths_after(prefix: &str, code: &str) -> Vec<Module> {
    let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut paths = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let (stem, after) = rest.split_at(rest.find(|c| !is_in_path(c)).unwrap_or(rest.len()));
        let list = after.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        for item in list.split(',') {
            paths.push(format!("{stem}{}", item.trim()).split("::").map(Into::into).collect());
        }
    }
    paths
}

/// Pairs of modules with one parent, of which the first imports from the second by its name.
fn imports() -> BTreeSet<(Module, Module)> {
    let sources = sources();
    let mut imports = BTreeSet::new();
    for (module, code) in &sources {
        let parent = &module[..module.len() - 1];
        let relative = paths_after("super::", code).into_iter().map(|path| [parent, &path].concat());
        for path in paths_after("crate::", code).into_iter().chain(relative) {
            let Some(fork) = module.iter().zip(&path).position(|(a, b)| a != b) else { continue };
            if sources.iter().any(|(other, _)| *other == path[..=fork]) {
                imports.insert((module[..=fork].to_vec(), path[..=fork].to_vec()));
            }
        }
    }
    imports
}

#[test]
fn each_module_imports_only_those_above_it_in_the_table() {
    let layers = layers();
    let modules: BTreeSet<String> = sources().into_iter().map(|(module, _)| module[0].clone()).collect();
    assert_eq!(modules, layers.iter().cloned().collect());

    let place = |module: &Module| layers.iter().position(|layer| *layer == module[0]);
    let imports = imports();
    assert!(imports.contains(&(vec!["experiment".into()], vec!["algorithms".into()])));
    for (importer, imported) in &imports {
        assert!(place(imported) <= place(importer), "{importer:?} imports {imported:?}");
    }
}

#[test]
fn the_files_of_a_module_import_each_other_without_cycles() {
    let mut rest = imports();
    assert!(rest.contains(&(vec!["report".into(), "drawing".into()], vec!["report".into(), "data".into()])));
    // What imports nothing is on no cycle, and neither are the imports of it.
    loop {
        let importers: BTreeSet<Module> = rest.iter().map(|(importer, _)| importer.clone()).collect();
        let before = rest.len();
        rest.retain(|(_, imported)| importers.contains(imported));
        if rest.len() == before {
            break;
        }
    }
    assert!(rest.is_empty(), "these imports lead into a cycle: {rest:?}");
}

#[test]
fn each_large_library_is_known_to_one_module() {
    for (library, owner) in [("polars", "store"), ("plotters", "report"), ("maud", "report"), ("clap", "cli")]
    {
        let users = sources().into_iter().filter(|(_, code)| code.contains(&format!("{library}::")));
        let modules: BTreeSet<String> = users.map(|(module, _)| module[0].clone()).collect();
        assert_eq!(modules, BTreeSet::from([owner.to_owned()]), "{library}");
    }
}
