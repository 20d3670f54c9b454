//! `modbind generate`.

use std::path::{Component, Path, PathBuf};

use modbind_codegen::emit::rust::{Package, RuntimeSource, package};
use modbind_codegen::output::{self, Kind, Mode};
use modbind_model::naming;

use crate::failure::Failure;
use crate::{descriptions, terminal};

/// Write a complete Rust crate for one or more descriptions
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  modbind generate devices --out my-devices --runtime ../modbind"
)]
pub struct Args {
    /// Descriptions, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The crate's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Where the crate gets modbind-runtime: a checkout of modbind, or its git URL
    ///
    /// [default: the checkout that this binary was built from if it is still there, else crates.io]
    #[arg(long, value_name = "PATH_OR_GIT_URL")]
    runtime: Option<String>,

    /// The crate's name [default: its folder's]
    #[arg(long)]
    name: Option<String>,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let out = resolved(&args.out)
        .map_err(|error| Failure::usage(format!("--out {}: {error}", args.out.display())))?;
    let settings = Package {
        name: crate_name(args.name, &out)?,
        runtime: runtime_source(args.runtime, &out)?,
        // A user's workspace may want the crate as a member, but a checkout of modbind never does.
        stands_alone: out.ancestors().any(|folder| runtime_in(folder).is_some()),
    };
    let descriptions = descriptions::load_all(&args.paths)?;
    let files = package(&descriptions, &settings).map_err(Failure::refused)?;
    let changes = output::sync(&args.out, &files, Kind::Crate, Mode::Write)
        .map_err(|error| Failure::refused(error.to_string()))?;
    terminal::print(format!(
        "crate {} in {}: {} written, {} removed, {} unchanged",
        settings.name,
        args.out.display(),
        terminal::counted(changes.created.len() + changes.updated.len(), "file"),
        changes.removed.len(),
        changes.unchanged
    ))
}

fn crate_name(given: Option<String>, out: &Path) -> Result<String, Failure> {
    match given {
        Some(name) if Package::accepts_name(&name) => Ok(name),
        Some(name) => Err(Failure::usage(format!(
            "--name {name}: a crate's name is lower-case words joined by `-` or `_`, and no keyword or name of a standard crate"
        ))),
        None => {
            let folder = out.file_name().unwrap_or_default().to_string_lossy();
            let tidied = naming::snake(&folder).replace('_', "-");
            let candidates = [
                folder.into_owned(),
                tidied.clone(),
                format!("devices-{tidied}"),
            ];
            Ok(candidates
                .into_iter()
                .find(|name| Package::accepts_name(name))
                .unwrap_or_else(|| "devices".to_owned()))
        }
    }
}

fn runtime_source(given: Option<String>, out: &Path) -> Result<RuntimeSource, Failure> {
    let Some(given) = given else {
        let checkout = runtime_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
        if checkout.is_none() {
            terminal::warning(
                "modbind-runtime is not on crates.io yet, so the crate will not build without --runtime",
            );
        }
        return Ok(checkout.map_or(RuntimeSource::Registry, |folder| path_source(&folder)));
    };
    if given.contains("://") {
        return Ok(RuntimeSource::Git(given));
    }
    let Some(folder) = runtime_in(Path::new(&given)) else {
        return Err(Failure::usage(format!(
            "--runtime {given}: neither a checkout of modbind nor its runtime folder. A git URL starts with https://, ssh:// or file://"
        )));
    };
    // A relative path stays relative, so that the crate and the checkout can move together.
    Ok(path_source(&if Path::new(&given).is_relative() {
        relative_to(out, &folder)
    } else {
        folder
    }))
}

fn path_source(folder: &Path) -> RuntimeSource {
    let path = folder.to_string_lossy();
    RuntimeSource::Path(if cfg!(windows) {
        portable_windows_path(&path)
    } else {
        path.into_owned()
    })
}

/// Other systems cannot follow backslashes, and cargo mishandles the `\\?\` of `canonicalize`.
fn portable_windows_path(path: &str) -> String {
    let plain = match path.strip_prefix(r"\\?\UNC\") {
        Some(share) => format!("//{share}"),
        None => path.strip_prefix(r"\\?\").unwrap_or(path).to_owned(),
    };
    plain.replace('\\', "/")
}

/// The runtime's folder, if `path` is that or a checkout.
fn runtime_in(path: &Path) -> Option<PathBuf> {
    let is_runtime = |folder: &PathBuf| {
        let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
        manifest
            .lines()
            .any(|line| line.trim() == "name = \"modbind-runtime\"")
    };
    [path.to_owned(), path.join("runtime")]
        .into_iter()
        .find(is_runtime)?
        .canonicalize()
        .ok()
}

/// The absolute form of a folder that need not exist yet, with links followed as far as it does.
fn resolved(path: &Path) -> std::io::Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        match component {
            Component::ParentDir => drop(resolved.pop()),
            other => resolved.push(other),
        }
        resolved = resolved.canonicalize().unwrap_or(resolved);
    }
    Ok(resolved)
}

fn relative_to(from: &Path, to: &Path) -> PathBuf {
    let shared = from
        .components()
        .zip(to.components())
        .take_while(|(a, b)| a == b)
        .count();
    if shared == 0 {
        return to.to_owned();
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}

#[cfg(test)]
mod tests {
    use super::portable_windows_path;

    #[test]
    fn a_windows_path_gets_forward_slashes_and_no_verbatim_prefix() {
        for (path, portable) in [
            (r"..\..\runtime", "../../runtime"),
            (r"\\?\C:\modbind\runtime", "C:/modbind/runtime"),
            (r"\\?\UNC\server\share\runtime", "//server/share/runtime"),
        ] {
            assert_eq!(portable_windows_path(path), portable);
        }
    }
}
