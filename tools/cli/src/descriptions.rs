//! Loads descriptions and shows what is wrong with them.

use std::path::PathBuf;

use modbind_model::diagnostic::Diagnostics;
use modbind_model::load;
use modbind_model::model::{Description, Device};

use crate::failure::{Exit, Failure};
use crate::spelling;
use crate::terminal::{self, Stream};

const AUTO: &str = "auto";

/// A description, and which of its devices is meant.
#[derive(clap::Args)]
pub struct DeviceArgs {
    /// The device's description
    pub file: PathBuf,

    /// The variant of the device, or `auto` to ask the device [default: the first]
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,

    /// The wire address at which a map that can move begins [default: the description's]
    #[arg(long, value_name = "ADDRESS", value_parser = spelling::address)]
    base: Option<u16>,
}

impl DeviceArgs {
    /// For a command that has no device to ask for its variant.
    pub fn load(&self) -> Result<Device, Failure> {
        match self.describe()? {
            (description, false) => Ok(Device::clone(description.model())),
            (_, true) => Err(Failure::usage(
                "--variant auto needs a device to ask; name the variant",
            )),
        }
    }

    pub fn names_variant(&self) -> bool {
        self.variant.is_some()
    }

    /// The description, and whether its variant is still to be detected.
    pub fn describe(&self) -> Result<(modbind_client::Description, bool), Failure> {
        let report = load::load_file(&self.file);
        show(&report.diagnostics);
        let name = self.file.display().to_string();
        let description = modbind_client::Description::from_report(&name, report);
        let mut description = description.map_err(|_| Failure::silent(Exit::Refused))?;
        // A variant may itself be called `auto`.
        let is_auto =
            self.variant.as_deref() == Some(AUTO) && description.variants().all(|own| own != AUTO);
        if let Some(variant) = self.variant.as_ref().filter(|_| !is_auto) {
            description = description
                .with_variant(variant)
                .map_err(Failure::refused)?;
        }
        if let Some(base) = self.base {
            description = description.with_base(base).map_err(Failure::refused)?;
        }
        Ok((description, is_auto))
    }
}

/// Prints errors and warnings on stderr.
pub fn show(diagnostics: &Diagnostics) {
    terminal::remark_verbatim(&diagnostics.render(Stream::Err.has_colour()));
}

/// Every description in these files and folders, unless any is refused.
pub fn load_all(paths: &[PathBuf]) -> Result<Vec<Description>, Failure> {
    let (descriptions, diagnostics) = load::load_all(paths);
    show(&diagnostics);
    if diagnostics.has_errors() {
        return Err(Failure::silent(Exit::Refused));
    }
    if descriptions.is_empty() {
        let paths: Vec<_> = paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        let paths = paths.join(", ");
        return Err(Failure::refused(format!(
            "there is no .yaml or .yml file in {paths}"
        )));
    }
    Ok(descriptions)
}
