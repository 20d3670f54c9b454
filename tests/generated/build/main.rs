//! Writes random descriptions, and compiles them as a user's build script would.

mod description;
mod examples;
mod extremes;
mod words;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use modbind_codegen::emit::rust::example_tests;
use modbind_model::load::load_all;

fn setting(name: &str, default: u64) -> Result<u64, Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed={name}");
    Ok(env::var(name).map_or(Ok(default), |text| text.parse())?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let folder = out.join("descriptions");
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder)?;
    let mut maker = description::Maker::new(setting("MODBIND_SEED", 1)?);
    for (number, name) in maker
        .device_names(setting("MODBIND_DESCRIPTIONS", 16)? as usize)
        .iter()
        .enumerate()
    {
        fs::write(
            folder.join(format!("{number}.yaml")),
            serde_json::to_string_pretty(&maker.description(name))?,
        )?;
    }
    for (number, description) in extremes::all().iter().enumerate() {
        let file = folder.join(format!("extreme_{number}.yaml"));
        fs::write(file, serde_json::to_string_pretty(description)?)?;
    }
    let (mut descriptions, diagnostics) = load_all(&[folder]);
    if diagnostics.has_errors() {
        eprintln!("{diagnostics}");
        return Err("the random descriptions are meant to be valid".into());
    }
    modbind_codegen::write_modules(&descriptions, &out.join("modbind"))?;
    let mut tests = String::new();
    for description in &mut descriptions {
        let device = description
            .devices
            .last_mut()
            .ok_or("a description has a device")?;
        device.examples = examples::of(device)?;
        tests += &example_tests(description, "modbind_generated_tests");
    }
    Ok(fs::write(out.join("agreement.rs"), tests)?)
}
