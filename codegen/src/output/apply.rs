//! Carries out a plan.

use std::fs::{self, File};
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use super::OutputError;
use super::survey::Plan;

/// Writes every file beside its place before it moves the first, so a full disk changes nothing.
pub fn apply(dir: &Path, plan: &Plan) -> Result<(), OutputError> {
    let mut drafts = Vec::new();
    for (number, file) in plan.writes.iter().enumerate() {
        let target = dir.join(&file.path);
        let draft = Draft::write(&target, number, &file.contents);
        drafts.push((draft.map_err(OutputError::io(&target))?, target));
    }
    for (draft, target) in drafts {
        fs::rename(&draft.0, &target).map_err(OutputError::io(&target))?;
    }
    for stale in &plan.changes.removed {
        let path = dir.join(stale);
        fs::remove_file(&path).map_err(OutputError::io(&path))?;
        remove_emptied_folders(dir, stale);
    }
    Ok(())
}

fn remove_emptied_folders(dir: &Path, removed: &Path) {
    for folder in removed.ancestors().skip(1) {
        if folder.as_os_str().is_empty() || fs::remove_dir(dir.join(folder)).is_err() {
            break;
        }
    }
}

/// A temporary file, removed on drop unless it has been renamed.
struct Draft(PathBuf);

impl Draft {
    fn write(target: &Path, number: usize, contents: &str) -> io::Result<Self> {
        let folder = target.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)?;
        // A killed run may have left drafts, and process ids come round again.
        let mut attempt = 0_u32;
        let (mut file, draft) = loop {
            let name = format!(".modbind-{}-{number}-{attempt}.tmp", std::process::id());
            let path = folder.join(name);
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                other => break (other?, Self(path)),
            }
        };
        file.write_all(contents.as_bytes())?;
        Ok(draft)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
