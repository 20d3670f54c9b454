//! One register map in the language of each generator.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use heck::ToUpperCamelCase;

use crate::registers::{Register, registers};
use crate::tools::{self, DEVICE_DRIVER, Program, SVD2RUST};

#[derive(Clone, Copy)]
pub enum Generator {
    Modbind,
    Svd2rust,
    DeviceDriver,
}

impl Generator {
    pub fn name(self) -> String {
        match self {
            Self::Modbind => "modbind".to_owned(),
            Self::Svd2rust => format!("svd2rust {SVD2RUST}"),
            Self::DeviceDriver => format!("device-driver {DEVICE_DRIVER}"),
        }
    }

    /// Writes the map into `folder`, and returns its path.
    pub fn write_map(self, count: usize, folder: &Path) -> Result<PathBuf> {
        let (file, text) = match self {
            Self::Modbind => ("map.yaml", yaml(count)),
            Self::Svd2rust => ("map.svd", svd(count)),
            Self::DeviceDriver => ("map.ddsl", ddsl(count)),
        };
        fs::write(folder.join(file), text)?;
        Ok(folder.join(file))
    }

    /// The command that turns `map` into Rust under `package/src`, which must exist.
    pub fn command(self, map: &Path, package: &Path) -> Result<Program> {
        Ok(match self {
            Self::Modbind => tools::modbind()?
                .with_path("generate", map)
                .with(["--name", "map"])
                .with_path("--out", package),
            Self::Svd2rust => tools::svd2rust()?
                .with(["--target", "none", "--log", "error"])
                .with_path("-i", map)
                .with_path("--output-dir", &package.join("src")),
            Self::DeviceDriver => tools::device_driver()?
                .with(["build", "rust"])
                .with_path("--source", map)
                .with_path("--output", &package.join("src/lib.rs")),
        })
    }
}

/// Makes `package` an empty folder but for an empty `src`.
pub fn clear(package: &Path) -> Result<()> {
    tools::remove(package)?;
    Ok(fs::create_dir_all(package.join("src"))?)
}

/// Gives `package` a manifest that ends with `dependencies`.
pub fn write_manifest(package: &Path, dependencies: &str) -> Result<()> {
    let head = "[package]\nname = \"map\"\nedition = \"2021\"\n\n[workspace]\n\n[dependencies]";
    Ok(fs::write(
        package.join("Cargo.toml"),
        format!("{head}\n{dependencies}\n"),
    )?)
}

/// The register's enum as `spell` writes each value, if it has one.
fn choices(register: &Register, spell: fn(usize, &str) -> String) -> Option<String> {
    let numbered = register.choices.iter().enumerate();
    let all: String = numbered.map(|(raw, name)| spell(raw, name)).collect();
    (!all.is_empty()).then_some(all)
}

fn yaml(count: usize) -> String {
    let points = registers(count).map(|register| {
        let choices = choices(&register, |raw, name| format!("{raw}: {name}, "))
            .map(|all| format!(", enum: {{ {all}}}"))
            .unwrap_or_default();
        let Register {
            address, name, doc, ..
        } = register;
        format!("  {name}: {{ address: {address}, type: u16, access: rw, doc: {doc}{choices} }}\n")
    });
    format!(
        "format: 1\nname: big\nholding:\n{}",
        points.collect::<String>()
    )
}

fn svd(count: usize) -> String {
    let choice = |raw, name: &str| {
        format!("<enumeratedValue><name>{name}</name><value>{raw}</value></enumeratedValue>")
    };
    let registers = registers(count).map(|register| {
        let choices = choices(&register, choice)
            .map(|all| format!("<enumeratedValues>{all}</enumeratedValues>"));
        format!(
            "<register><name>{}</name><description>{}</description>\
             <addressOffset>{}</addressOffset><fields><field><name>VALUE</name>\
             <bitRange>[15:0]</bitRange>{}</field></fields></register>\n",
            register.name.to_uppercase(),
            register.doc,
            2 * register.address,
            choices.unwrap_or_default()
        )
    });
    format!(
        "<device><name>BIG</name><size>16</size><access>read-write</access>\
         <resetValue>0</resetValue><resetMask>0xFFFF</resetMask><peripherals><peripheral>\
         <name>MAP</name><baseAddress>0x40000000</baseAddress><registers>\n\
         {}</registers></peripheral></peripherals></device>\n",
        registers.collect::<String>()
    )
}

fn ddsl(count: usize) -> String {
    let choice = |raw, name: &str| format!("{}: {raw}, ", name.to_upper_camel_case());
    let registers = registers(count).map(|register| {
        let name = register.name.to_upper_camel_case();
        let choices = choices(&register, choice)
            .map(|all| format!(" as try enum {name}Choice -> u16 {{ {all}}}"));
        format!(
            "/// {}\nregister {name} {{ address: {}, fields: fieldset {name}Fields \
             {{ size-bytes: 2, field value 15:0 -> uint{} }} }},\n",
            register.doc,
            register.address,
            choices.unwrap_or_default()
        )
    });
    format!(
        "device Big {{\ndefault-byte-order: BE, register-address-type: u16, default-access: RW,\n{}}}\n",
        registers.collect::<String>()
    )
}
