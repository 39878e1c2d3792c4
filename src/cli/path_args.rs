//! Arguments that name a results folder or an experiment file, which are easy to mix up.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::error::quote_path;
use crate::store::Folder;

/// Returns the folder that gets the results of an experiment file, unless `--out` names another.
pub fn default_folder(file: &Path) -> PathBuf {
    Path::new("results").join(file.file_stem().unwrap_or_default())
}

/// Returns the copy of its experiment file that a results folder has.
fn experiment_in(dir: &Path) -> Option<PathBuf> {
    Some(Folder::new(dir, &|_| {}).experiment_path()).filter(|path| path.is_file())
}

pub fn results_folder() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        if !path.is_file() {
            return Ok(path);
        }
        let around = path.ancestors().skip(1).map(|dir| if dir == "" { Path::new(".") } else { dir });
        // A new crate has an experiment.toml too, so a folder must also have a summary or stored work.
        let holds_results = |dir: &Path| {
            let folder = Folder::new(dir, &|_| {});
            folder.state("").is_dir() || folder.summary_path("csv").is_file()
        };
        let of_run = default_folder(&path);
        let meant = around.chain([of_run.as_path()]).find(|dir| holds_results(dir));
        Err(match meant {
            Some(dir) => format!("this is a file: give the results folder, {}", quote_path(dir)),
            None => "this is a file: give a results folder, such as `rendezvous run` writes".to_owned(),
        })
    })
}

pub fn experiment_file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        if !path.is_dir() {
            return Ok(path);
        }
        let mut name = path.file_name().unwrap_or_default().to_owned();
        name.push(".toml");
        let original =
            Some(PathBuf::from(name)).filter(|file| file.is_file() && default_folder(file) == path);
        let advice = match (original, experiment_in(&path)) {
            (Some(file), _) => format!(", {}", quote_path(file)),
            (None, Some(copy)) => format!(
                ". The folder has a copy, {}, and a run of that continues there with --out {}",
                quote_path(copy),
                quote_path(&path)
            ),
            (None, None) => ", such as the one that `rendezvous init` writes".to_owned(),
        };
        Err(format!("this is a folder: give the experiment file{advice}"))
    })
}
