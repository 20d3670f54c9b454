//! Compiles each description in this folder into a module, but for those whose feature is off.

use std::error::Error;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let manifest = fs::read_to_string("Cargo.toml")?;
    let is_on =
        |feature: &str| env::var_os(format!("CARGO_FEATURE_{}", feature.to_uppercase())).is_some();
    let off: Vec<_> = features(&manifest).filter(|name| !is_on(name)).collect();

    println!("cargo::rerun-if-changed=.");
    let mut files = Vec::new();
    for entry in fs::read_dir(".")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_description = name.ends_with(".yaml") && !name.starts_with('.');
        if is_description && !off.iter().any(|feature| name.contains(feature)) {
            files.push(name.into());
        }
    }
    Ok(modbind_codegen::build_paths(&files)?)
}

/// Cargo tells a build script only of the features that are on.
fn features(manifest: &str) -> impl Iterator<Item = &str> {
    let table = manifest.lines().skip_while(|line| *line != "[features]");
    table
        .skip(1)
        .take_while(|line| !line.starts_with('['))
        .filter_map(|line| line.strip_suffix(" = []"))
}
