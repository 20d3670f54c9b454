//! A device's settings, saved and put back.

mod file;
mod restore;
mod settings;
mod take;
mod wanted;

use std::fs::{self, File};
use std::io::{self, Write as _};
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use modbind_model::model::position;
use modbind_model::parse;

use crate::error::{Error, ErrorKind};
use crate::value::Value;

pub use restore::{Difference, Restored};

/// The values of some settings, as [`Device::backup`](crate::Device::backup) read them.
///
/// Its file is YAML that a person can read and edit. Every later release reads it.
#[derive(Clone, Debug)]
pub struct Backup {
    device: String,
    variant: Option<String>,
    settings: Vec<Setting>,
    left_out: Vec<(String, &'static str)>,
}

/// One element of a point.
#[derive(Clone, Debug)]
struct Setting {
    name: String,
    value: Value,
    /// The bytes that were read, unless a write of `value` would send exactly those.
    as_read: Option<Vec<u8>>,
    /// Its unit and label.
    remark: String,
    /// Its file and line, if it was read from one.
    place: Option<String>,
}

impl Backup {
    /// Reads a file that [`save`](Self::save) or `modbind backup` wrote.
    ///
    /// # Errors
    /// If it cannot be read, or is no backup.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let bytes = parse::read_bytes(path.as_ref());
        file::read(
            &name,
            &bytes.map_err(|why| Error::about(ErrorKind::Backup, &name, why))?,
        )
    }

    /// Reads what [`to_yaml`](Self::to_yaml) gives.
    ///
    /// # Errors
    /// If it is no backup.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        file::read("backup", text.as_bytes())
    }

    /// The text of its file.
    #[must_use]
    pub fn to_yaml(&self) -> String {
        file::write(self)
    }

    /// Writes its file.
    ///
    /// # Errors
    /// If that fails. A file that was there is then still whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        replace_file(path, &self.to_yaml()).map_err(|error| {
            let name = path.display().to_string();
            Error::about(
                ErrorKind::Backup,
                &name,
                format!("cannot write it: {error}"),
            )
        })
    }

    /// The `name` in the description of the device that it was taken from.
    #[must_use]
    pub fn device(&self) -> &str {
        &self.device
    }

    /// That device's variant.
    #[must_use]
    pub fn variant(&self) -> Option<&str> {
        self.variant.as_deref()
    }

    /// The full name of each value that it holds.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.settings.iter().map(|setting| &*setting.name)
    }

    /// The points of the named groups and blocks that it does not hold, each with the reason.
    /// A file does not keep this list.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, &str)> {
        self.left_out.iter().map(|(name, why)| (&**name, *why))
    }

    /// Takes out a point, an element, an array or a block, so that a restore leaves it alone.
    ///
    /// # Errors
    /// If it holds nothing of that name.
    pub fn skip(&mut self, name: &str) -> Result<(), Error> {
        let is_meant = |own: &str| {
            let rest = own.strip_prefix(name);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['[', '.']))
        };
        if !self.names().any(is_meant) {
            position("setting", name, self.names())
                .map_err(|why| Error::new(ErrorKind::Name, name, why))?;
        }
        self.settings.retain(|setting| !is_meant(&setting.name));
        Ok(())
    }
}

/// Writes beside the file and then renames, so that nobody ever finds half of it.
fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    static DRAFTS: AtomicU32 = AtomicU32::new(0);
    let old = fs::metadata(path).ok();
    let path = match &old {
        // A pipe or a terminal cannot be replaced, and a folder gives the right error.
        Some(old) if !old.is_file() => return fs::write(path, text),
        Some(old) if old.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        // A link keeps pointing to the file.
        Some(_) => fs::canonicalize(path)?,
        None => path.to_owned(),
    };
    let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".modbind-{}-{number}.tmp", std::process::id()));
    let mut file = File::create_new(&draft)?;
    let written = (old.map_or(Ok(()), |old| file.set_permissions(old.permissions())))
        .and_then(|()| file.write_all(text.as_bytes()))
        .and_then(|()| file.sync_all());
    drop(file);
    let replaced = written.and_then(|()| fs::rename(&draft, &path));
    if replaced.is_err() {
        let _ = fs::remove_file(&draft);
    }
    replaced
}
