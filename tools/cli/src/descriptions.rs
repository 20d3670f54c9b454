//! Loads descriptions and shows what is wrong with them.

use std::path::{Path, PathBuf};

use modbind_model::diagnostic::Diagnostics;
use modbind_model::load;
use modbind_model::model::{Description, Device};

use crate::failure::{Exit, Failure};
use crate::terminal::{self, Stream};
use crate::{names, spelling};

/// A description, and which of its devices is meant.
#[derive(clap::Args)]
pub struct DeviceArgs {
    /// The device's description
    pub file: PathBuf,

    /// The variant of the device [default: the first]
    #[arg(long, value_name = "NAME")]
    variant: Option<String>,

    /// The wire address at which a map that can move begins [default: the description's]
    #[arg(long, value_name = "ADDRESS", value_parser = spelling::address)]
    base: Option<u16>,
}

impl DeviceArgs {
    pub fn load(&self) -> Result<Device, Failure> {
        load_device(&self.file, self.variant.as_deref(), self.base)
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

pub fn load_device(
    path: &Path,
    variant: Option<&str>,
    base: Option<u16>,
) -> Result<Device, Failure> {
    let report = load::load_file(path);
    show(&report.diagnostics);
    let description = report.description.ok_or(Failure::silent(Exit::Refused))?;
    let device = choose(description.devices, variant).and_then(|device| match base {
        Some(base) => device.with_base(base),
        None => Ok(device),
    });
    device.map_err(|error| Failure::refused(format!("{}: {error}", path.display())))
}

fn choose(mut devices: Vec<Device>, variant: Option<&str>) -> Result<Device, String> {
    let variants = devices.iter().filter_map(|device| device.variant.as_ref());
    let variants: Vec<_> = variants.map(|variant| variant.name.as_str()).collect();
    let index = match variant {
        Some(name) => names::position("variant", name, &variants)?,
        None => 0,
    };
    Ok(devices.swap_remove(index))
}
