//! The files of a new crate with an algorithm of the user's own.

use std::fs;
use std::path::Path;

use toml_edit::{DocumentMut, InlineTable, Item, value};

use crate::error::{At, Error, Result};

const PLACEHOLDER: &str = "my-search";
const OUR_NAME: &str = env!("CARGO_PKG_NAME");

/// Names that a program cannot have, as Cargo has folders of these names where it would put the program.
const RESERVED: [&str; 4] = ["build", "deps", "examples", "incremental"];

/// How Cargo finds this crate.
pub struct Dependency {
    key: &'static str,
    place: String,
}

impl Dependency {
    pub fn on_checkout(path: &Path) -> Result<Self> {
        let manifest = fs::read_to_string(path.join("Cargo.toml")).unwrap_or_default();
        if !manifest.contains(&format!("name = \"{OUR_NAME}\"")) {
            return Err(Error::Input(format!(
                "--path must be a checkout of rendezvous, and {} has no such Cargo.toml",
                path.display()
            )));
        }
        Ok(Self { key: "path", place: full_path(path).at("find", path)? })
    }

    pub fn on_repository(url: &str) -> Result<Self> {
        if url.contains("://") {
            return Ok(Self { key: "git", place: url.to_owned() });
        }
        Err(Error::Input(format!(
            "--git must be a URL, as for Cargo, and `{url}` is none: write https://HOST/PATH, ssh://USER@HOST/PATH or \
             file:///PATH. For a checkout, take --path"
        )))
    }
}

/// Returns the absolute path of a folder that exists, with `/` between its parts.
fn full_path(folder: &Path) -> std::io::Result<String> {
    let canonical = folder.canonicalize()?;
    if cfg!(windows) {
        // A canonical path of Windows starts with `\\?\`, which neither Cargo nor git takes.
        return Ok(std::path::absolute(folder)?.display().to_string().replace('\\', "/"));
    }
    Ok(canonical.display().to_string())
}

/// Refuses a crate in the current folder that Cargo would not build, or that would break a workspace.
pub fn check_place(name: &str) -> Result<()> {
    if name == OUR_NAME || RESERVED.contains(&name) {
        return Err(Error::Input(format!(
            "Cargo cannot build a program named `{name}` here: choose another name"
        )));
    }
    let dir = std::path::absolute(name).at("find", Path::new(name))?;
    for root in dir.ancestors().skip(1) {
        let manifest = root.join("Cargo.toml");
        let member = dir.strip_prefix(root).unwrap_or(&dir);
        if fs::read_to_string(&manifest).is_ok_and(|text| takes_as_member(&text, member)) {
            return Err(Error::Input(format!(
                "the workspace of {} would take {name} as a member, but it needs a profile of its own: add \
                 `exclude = [\"{}\"]` under [workspace] there, or make the crate elsewhere",
                manifest.display(),
                member.display()
            )));
        }
    }
    Ok(())
}

fn takes_as_member(manifest: &str, member: &Path) -> bool {
    let Ok(manifest) = manifest.parse::<DocumentMut>() else { return false };
    let listed = |key: &str| {
        let list = manifest.get("workspace").and_then(|workspace| workspace.get(key)?.as_array());
        list.into_iter()
            .flatten()
            .filter_map(|item| item.as_str())
            .map(|path| path.trim_start_matches("./").trim_end_matches('/'))
    };
    let options = glob::MatchOptions { require_literal_separator: true, ..glob::MatchOptions::new() };
    let matches = |pattern| glob::Pattern::new(pattern).is_ok_and(|it| it.matches_path_with(member, options));
    listed("members").any(matches) && !listed("exclude").any(|excluded| member.starts_with(excluded))
}

/// Returns the path and the text of each file of the new crate.
pub fn files(name: &str, source: &Dependency) -> Result<Vec<(&'static str, String)>> {
    let named = |text: &str| text.replace(PLACEHOLDER, name);
    Ok(vec![
        ("Cargo.toml", manifest(name, source)?),
        // The lock file has the versions that this crate is tested with. Cargo drops those that it does not
        // need.
        ("Cargo.lock", include_str!("../../Cargo.lock").to_owned()),
        ("src/main.rs", named(include_str!("../../templates/main.rs"))),
        ("experiment.toml", named(include_str!("../../templates/experiment.toml"))),
        (".gitignore", "/target\n".to_owned()),
    ])
}

/// Returns the new crate's `Cargo.toml`. Cargo heeds only the profile of the crate being built, so it has a
/// copy of ours.
fn manifest(name: &str, Dependency { key, place }: &Dependency) -> Result<String> {
    let ours: DocumentMut =
        include_str!("../../Cargo.toml").parse().map_err(|error| Error::Input(format!("{error}")))?;
    let mut profiles = DocumentMut::new();
    profiles["profile"] = ours["profile"].clone();
    let release = &mut profiles["profile"]["release"]["package"];
    release.as_table_like_mut().and_then(|packages| packages.remove(OUR_NAME));
    let table_of = |key: &str, to: toml_edit::Value| value(InlineTable::from_iter([(key, to)]));
    release[name] = table_of("strip", true.into());
    release[OUR_NAME] = table_of("opt-level", 3.into());
    let mut dev = toml_edit::Table::new();
    dev["opt-level"] = value(2);
    profiles["profile"]["dev"]["package"][OUR_NAME] = Item::Table(dev);
    let edition = &ours["package"]["edition"];
    let dependency = table_of(key, place.into());
    Ok(format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition ={edition}\n\n[dependencies]\n{OUR_NAME} \
         = {dependency}\n\n# A workspace around this folder would bring a profile of its own.\n[workspace]\n\
         {profiles}"
    ))
}
