//! The files of a new crate with an algorithm of the user's own.

use toml_edit::{DocumentMut, InlineTable, Item, value};

use crate::error::{Error, Result};

const PLACEHOLDER: &str = "my-search";
const OUR_NAME: &str = env!("CARGO_PKG_NAME");

/// Each with its path. `source` is how Cargo finds this crate: a key, `path` or `git`, and its value.
pub fn files(name: &str, source: (&str, &str)) -> Result<Vec<(&'static str, String)>> {
    let named = |text: &str| text.replace(PLACEHOLDER, name);
    Ok(vec![
        ("Cargo.toml", manifest(name, source)?),
        // The versions that this crate is tested with. Cargo drops those that it does not need.
        ("Cargo.lock", include_str!("../../Cargo.lock").to_owned()),
        ("src/main.rs", named(include_str!("../../templates/main.rs"))),
        ("experiment.toml", named(include_str!("../../templates/experiment.toml"))),
        (".gitignore", "/target\n".to_owned()),
    ])
}

/// Cargo heeds only the profile of the crate being built, so the new one gets a copy of ours.
fn manifest(name: &str, (key, place): (&str, &str)) -> Result<String> {
    let ours: DocumentMut =
        include_str!("../../Cargo.toml").parse().map_err(|error| Error::Input(format!("{error}")))?;
    let mut profiles = DocumentMut::new();
    profiles["profile"] = ours["profile"].clone();
    let release = &mut profiles["profile"]["release"]["package"];
    release.as_table_like_mut().and_then(|packages| packages.remove(OUR_NAME));
    let setting = |key: &str, to: toml_edit::Value| value(InlineTable::from_iter([(key, to)]));
    release[name] = setting("strip", true.into());
    release[OUR_NAME] = setting("opt-level", 3.into());
    let mut dev = toml_edit::Table::new();
    dev["opt-level"] = value(2);
    profiles["profile"]["dev"]["package"][OUR_NAME] = Item::Table(dev);
    let (edition, dependency) = (&ours["package"]["edition"], setting(key, place.into()));
    Ok(format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition ={edition}\n\n[dependencies]\n{OUR_NAME} = {dependency}\n\n\
         # A workspace around this folder would bring a profile of its own.\n[workspace]\n{profiles}"
    ))
}
