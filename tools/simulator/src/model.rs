use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use modbind_model::load::{Report, load_file, load_sources, load_text};
use modbind_model::model;
use modbind_runtime::LinkSettings;

use crate::Error;
use crate::error::Cause;
use crate::state::layout::Layout;

/// A checked description, from which any number of devices can be made.
#[derive(Clone)]
pub struct Model {
    variants: Arc<[model::Device]>,
    chosen: usize,
    base: Option<u16>,
    layout: Arc<OnceLock<Arc<Layout>>>,
}

impl Model {
    /// The description and the variant that a generated device was made from, as in
    /// `Model::of::<Heater>()`.
    pub fn of<D: modbind_runtime::Device>() -> Result<Self, Error> {
        let model = Self::from_report(load_sources(D::NAME, D::SOURCES))?;
        match D::VARIANT {
            Some(variant) => model.variant(variant),
            None => Ok(model),
        }
    }

    /// From the text of a description. If it has variants, this is the first.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        Self::from_report(load_text("description", text))
    }

    /// From a file, which may extend others.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_report(load_file(path.as_ref()))
    }

    fn from_report(report: Report) -> Result<Self, Error> {
        let description = report.description.map(Self::from_description);
        description.ok_or_else(|| invalid(report.diagnostics))
    }

    #[doc(hidden)]
    pub fn from_description(description: model::Description) -> Self {
        Self {
            variants: description.devices.into(),
            chosen: 0,
            base: None,
            layout: Arc::default(),
        }
    }

    /// Another variant than the first.
    pub fn variant(self, name: &str) -> Result<Self, Error> {
        let variants = self.variants.iter().filter_map(|d| d.variant.as_ref());
        let known: Vec<_> = variants.map(|variant| variant.name.clone()).collect();
        let Some(chosen) = known.iter().position(|known| known == name) else {
            let (device, name) = (self.name().to_owned(), name.to_owned());
            return Err(Error::from(match known[..] {
                [] => Cause::NoVariants { device },
                _ => Cause::NoVariant {
                    device,
                    name,
                    known,
                },
            }));
        };
        Self { chosen, ..self }.changed()
    }

    /// With its map moved to another base address, where the description has `protocol.base`.
    pub fn base(self, address: u16) -> Result<Self, Error> {
        let base = Some(address);
        Self { base, ..self }.changed()
    }

    /// The description's `name`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.variants[self.chosen].name
    }

    /// The description's `link`, with the unit id that the device leaves the factory with.
    #[must_use]
    pub fn link(&self) -> LinkSettings {
        self.variants[self.chosen].link.settings
    }

    fn changed(mut self) -> Result<Self, Error> {
        self.layout = Arc::default();
        self.layout()?;
        Ok(self)
    }

    pub(crate) fn layout(&self) -> Result<Arc<Layout>, Error> {
        if let Some(layout) = self.layout.get() {
            return Ok(Arc::clone(layout));
        }
        let device = &self.variants[self.chosen];
        let device = match self.base {
            Some(base) => device.with_base(base).map_err(invalid)?,
            None => device.clone(),
        };
        Ok(Arc::clone(
            self.layout.get_or_init(|| Arc::new(Layout::new(device))),
        ))
    }
}

fn invalid(why: impl fmt::Display) -> Error {
    let why = why.to_string();
    Cause::Description { why }.into()
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut model = f.debug_struct("Model");
        model.field("name", &self.name()).finish_non_exhaustive()
    }
}
