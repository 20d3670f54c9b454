//! Decides what to write and remove, by reading only.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Changes, Kind, Obstacle, OutputError, OutputFile, marker};

#[derive(Default)]
pub struct Plan {
    pub changes: Changes,
    /// The created and updated files, with their markers.
    pub writes: Vec<OutputFile>,
}

/// What is at a path now.
enum Found {
    Nothing,
    Generated(Kind),
    Blocked(PathBuf, Obstacle),
}

pub fn plan(dir: &Path, files: &[OutputFile], kind: Kind) -> Result<Plan, OutputError> {
    if dir.exists() && !dir.is_dir() {
        let obstacle = (dir.to_owned(), Obstacle::NotAFolder);
        return Err(OutputError::InTheWay(vec![obstacle]));
    }
    let mut plan = Plan::default();
    let mut wanted = BTreeSet::new();
    let mut obstacles = BTreeSet::new();
    for OutputFile { path, contents } in files {
        let marker = marker::line(kind, path)
            .filter(|_| wanted.insert(path.as_path()))
            .ok_or_else(|| OutputError::BadPath(path.clone()))?;
        let contents = format!("{marker}\n{contents}");
        let full = dir.join(path);
        let list = match look(dir, path).map_err(OutputError::io(&full))? {
            Found::Nothing => &mut plan.changes.created,
            Found::Generated(maker) => {
                let yields = (maker, kind) == (Kind::Crate, Kind::Docs);
                if yields || holds(&full, &contents).map_err(OutputError::io(&full))? {
                    plan.changes.unchanged += 1;
                    continue;
                }
                &mut plan.changes.updated
            }
            Found::Blocked(place, obstacle) => {
                obstacles.insert((place, obstacle));
                continue;
            }
        };
        list.push(path.clone());
        plan.writes.push(OutputFile::new(path, contents));
    }
    if !obstacles.is_empty() {
        return Err(OutputError::InTheWay(obstacles.into_iter().collect()));
    }
    plan.changes.removed = stale(dir, kind, &wanted);
    Ok(plan)
}

fn look(dir: &Path, relative: &Path) -> io::Result<Found> {
    let mut place = dir.to_owned();
    let mut parts = relative.components().peekable();
    while let Some(part) = parts.next() {
        place.push(part);
        let entry = match fs::symlink_metadata(&place) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Found::Nothing),
            other => other?,
        };
        let obstacle = match parts.peek() {
            _ if entry.is_symlink() => Obstacle::Link,
            Some(_) if !entry.is_dir() => Obstacle::NotAFolder,
            None if !entry.is_file() => Obstacle::NotAFile,
            _ => continue,
        };
        return Ok(Found::Blocked(place, obstacle));
    }
    let foreign = Found::Blocked(place, Obstacle::ForeignFile);
    Ok(marker::maker(dir, relative)?.map_or(foreign, Found::Generated))
}

/// Line ends are ignored, because git changes them on Windows.
fn holds(path: &Path, contents: &str) -> io::Result<bool> {
    let present = fs::read(path)?;
    let without_returns = |&byte: &u8| byte != b'\r';
    Ok(present == contents.as_bytes()
        || (present.into_iter().filter(without_returns))
            .eq(contents.bytes().filter(without_returns)))
}

/// Files of `kind` that are not wanted. What cannot be read is not known to be ours, and stays.
fn stale(dir: &Path, kind: Kind, wanted: &BTreeSet<&Path>) -> Vec<PathBuf> {
    let is_stale = |path: &Path| {
        !wanted.contains(path) && marker::maker(dir, path).is_ok_and(|maker| maker == Some(kind))
    };
    let mut stale = Vec::new();
    let mut folders = vec![PathBuf::new()];
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(dir.join(&folder)).into_iter().flatten();
        for entry in entries.flatten() {
            let path = folder.join(entry.file_name());
            match entry.file_type() {
                Ok(found) if found.is_dir() && may_hold_ours(&entry) => folders.push(path),
                Ok(found) if found.is_file() && is_stale(&path) => stale.push(path),
                _ => {}
            }
        }
    }
    stale.sort();
    stale
}

/// Passes over `.git` and cargo's `target`, which can be huge.
fn may_hold_ours(folder: &fs::DirEntry) -> bool {
    !folder.file_name().as_encoded_bytes().starts_with(b".")
        && !folder.path().join("CACHEDIR.TAG").exists()
}
