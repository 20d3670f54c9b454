//! A description that was loaded at run time.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use modbind_model::diagnostic::Diagnostics;
use modbind_model::load::{self, Report};
use modbind_model::lower::Tables;
use modbind_model::model::{self, position};
use modbind_model::wire::Lowered;
use modbind_runtime::LinkSettings;

use crate::error::{Error, ErrorKind};
use crate::names;
use crate::point::Point;

/// A checked description, with one of its variants chosen: at first, the first. Clones are cheap.
#[derive(Clone)]
pub struct Description {
    file: Arc<File>,
    chosen: Arc<Variant>,
    base: Option<u16>,
}

struct File {
    name: String,
    devices: Vec<Arc<Variant>>,
    sources: Vec<PathBuf>,
    warnings: Diagnostics,
}

struct Variant {
    device: Arc<model::Device>,
    /// Made by the first call on a device.
    tables: OnceLock<Tables>,
}

impl Variant {
    fn new(device: model::Device) -> Arc<Self> {
        Arc::new(Self {
            device: Arc::new(device),
            tables: OnceLock::new(),
        })
    }
}

impl Description {
    /// Reads and checks a file, with those that it extends.
    ///
    /// # Errors
    /// If it cannot be read or has mistakes. The error shows each mistake at its place.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_report(&path.display().to_string(), load::load_file(path))
    }

    /// Checks a description that is not in a file, and so cannot extend one.
    ///
    /// # Errors
    /// If it has mistakes. The error shows each at its place.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        Self::from_report("description", load::load_text("description", text))
    }

    #[doc(hidden)]
    pub fn from_report(name: &str, report: Report) -> Result<Self, Error> {
        let Some(description) = report.description else {
            return Err(Error::new(ErrorKind::Description, name, report.diagnostics));
        };
        let file = File {
            name: name.to_owned(),
            devices: description.devices.into_iter().map(Variant::new).collect(),
            sources: description.sources,
            warnings: report.diagnostics,
        };
        Ok(Self {
            chosen: file.devices[0].clone(),
            file: Arc::new(file),
            base: None,
        })
    }

    /// The same description with another variant chosen.
    ///
    /// # Errors
    /// If it has no such variant.
    pub fn with_variant(&self, name: &str) -> Result<Self, Error> {
        let index = position("variant", name, self.variants()).map_err(|why| self.refusal(why))?;
        self.choose(index, self.base)
    }

    /// The same description with its map at the wire address `base`.
    ///
    /// # Errors
    /// If it has no `base`, or the map would pass the last address.
    pub fn with_base(&self, base: u16) -> Result<Self, Error> {
        let index = self
            .variants()
            .position(|name| Some(name) == self.variant());
        self.choose(index.unwrap_or(0), Some(base))
    }

    fn choose(&self, variant: usize, base: Option<u16>) -> Result<Self, Error> {
        let device = &self.file.devices[variant];
        let chosen = match base {
            Some(base) => Variant::new(
                device
                    .device
                    .with_base(base)
                    .map_err(|why| self.refusal(why))?,
            ),
            None => device.clone(),
        };
        let file = self.file.clone();
        Ok(Self { file, chosen, base })
    }

    /// Itself as each of its variants.
    pub(crate) fn each_variant(&self) -> Result<Vec<Self>, Error> {
        (0..self.variants().count())
            .map(|index| self.choose(index, self.base))
            .collect()
    }

    pub(crate) fn lowered(&self) -> Lowered<'_> {
        let Variant { device, tables } = &*self.chosen;
        let tables = tables.get_or_init(|| Tables::of(device));
        Lowered { device, tables }
    }

    pub(crate) fn refusal(&self, reason: impl ToString) -> Error {
        Error::about(ErrorKind::Description, &self.file.name, reason)
    }

    /// The device's `name`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.model().name
    }

    /// The device's `title`.
    #[must_use]
    pub fn title(&self) -> Option<&str> {
        self.model().title.as_deref()
    }

    /// The variant that is chosen, if there are any.
    #[must_use]
    pub fn variant(&self) -> Option<&str> {
        self.model().variant.as_ref().map(|variant| &*variant.name)
    }

    /// The names of all its variants.
    pub fn variants(&self) -> impl Iterator<Item = &str> + Clone {
        let devices = self.file.devices.iter();
        devices.filter_map(|device| Some(&*device.device.variant.as_ref()?.name))
    }

    /// The device's serial line, unit id and timing, for opening a bus.
    #[must_use]
    pub fn link(&self) -> LinkSettings {
        self.model().link.settings
    }

    /// What the checker accepted but doubts, as `modbind check` prints it.
    #[must_use]
    pub fn warnings(&self) -> Option<String> {
        let warnings = &self.file.warnings;
        (!warnings.is_empty()).then(|| warnings.to_string())
    }

    /// Every point, with each element of an array on its own, and then every derived value.
    #[must_use]
    pub fn points(&self) -> Vec<Point> {
        let items = names::everything(self, |_| true).into_iter();
        items.flat_map(|item| item.points).collect()
    }

    /// The points that a read of `name` gives.
    ///
    /// # Errors
    /// If `name` is no point, element, field, block, group or derived value.
    pub fn points_of(&self, name: &str) -> Result<Vec<Point>, Error> {
        let items = names::items(self, name)?.into_iter();
        Ok(items.flat_map(|item| item.points).collect())
    }

    /// The names of its groups.
    pub fn groups(&self) -> impl Iterator<Item = &str> + Clone {
        self.model().groups.iter().map(|group| &*group.name)
    }

    /// The names of its commands.
    pub fn commands(&self) -> impl Iterator<Item = &str> + Clone {
        self.model().commands.iter().map(|command| &*command.name)
    }

    /// The names of its programs.
    pub fn programs(&self) -> impl Iterator<Item = &str> + Clone {
        self.model().programs.iter().map(|program| &*program.name)
    }

    /// Whether it has several variants, and a device can tell which it is.
    #[doc(hidden)]
    #[must_use]
    pub fn has_variants_to_detect(&self) -> bool {
        let mut variants = (self.file.devices.iter()).filter_map(|own| own.device.variant.as_ref());
        self.file.devices.len() > 1 && variants.any(|variant| !variant.identified_by.is_empty())
    }

    /// Whether `path` is its file, or one that it extends.
    #[doc(hidden)]
    #[must_use]
    pub fn is_read_from(&self, path: &Path) -> bool {
        let mut sources = self.file.sources.iter().flat_map(|own| own.canonicalize());
        path.canonicalize()
            .is_ok_and(|path| sources.any(|own| own == path))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn model(&self) -> &Arc<model::Device> {
        &self.chosen.device
    }
}

impl fmt::Debug for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Description").field("name", &self.name()))
            .field("variant", &self.variant())
            .finish_non_exhaustive()
    }
}
