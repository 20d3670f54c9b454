//! Compiles the descriptions in `compatibility`, and writes tests that are made from descriptions.

mod calls;

use std::error::Error;
use std::fmt::Write as _;
use std::path::PathBuf;
use std::{env, fs};

use modbind_codegen::emit::rust::{Usage, example_tests};
use modbind_model::load::load_all;
use modbind_model::model::{Description, Device};

fn main() -> Result<(), Box<dyn Error>> {
    modbind_codegen::build("compatibility")?;
    println!("cargo::rerun-if-changed=../devices");
    let (mut examples, mut encodings) = (String::new(), String::new());
    for description in load_all(&["compatibility".into()]).0 {
        examples += &example_tests(&description, "modbind_tests");
    }
    for description in load_all(&["../devices".into()]).0 {
        examples += &example_tests(&description, "modbind_devices");
        for device in &description.devices {
            encodings += &encoding_test(&description, device)?;
        }
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("examples.rs"), examples)?;
    fs::write(out.join("encodings.rs"), encodings)?;
    fs::write(out.join("manual.rs"), manual_doctests()?)?;
    Ok(())
}

/// A test that makes every call that `device` has, for its snapshot.
fn encoding_test(description: &Description, device: &Device) -> Result<String, Box<dyn Error>> {
    let usage = Usage::new(description, device);
    let path = usage.device_path();
    let (module, kind) = path.rsplit_once("::").ok_or("a device is in a module")?;
    let name = module.replace("::", "_");
    let variant = device.variant.as_ref().map(|variant| &variant.name);
    let is_tcp = device.link.tcp_port.is_some() && !device.link.serial_stated;
    let mut test = format!("#[test]\nfn {name}() {{\n    use modbind_devices::{module}::*;\n");
    writeln!(
        test,
        "    let mut log = Log::new({kind}::DESCRIPTION, {variant:?});\n    log.is_tcp = {is_tcp};"
    )?;
    for (table, address, word) in calls::contents(device) {
        writeln!(
            test,
            "    log.contents.push((Table::{table:?}, {address}, {word}));"
        )?;
    }
    for call in calls::every_call(&usage, device) {
        let result = call.trim_end_matches('?');
        writeln!(
            test,
            "    log.record({call:?}, |bus| {{ let device = {kind}::new(bus, 1); shown({result}) }});"
        )?;
    }
    writeln!(test, "    log.compare_with_snapshot({name:?});\n}}")?;
    Ok(test)
}

/// Makes a doctest of each Rust block in the README and the manual. The tutorial's blocks are files
/// of a project of their own, which `.ci/tutorial` builds.
fn manual_doctests() -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../docs");
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    let mut pages = fs::read_dir(root.join("docs"))?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>, std::io::Error>>()?;
    pages.retain(|page| {
        page.extension().is_some_and(|ending| ending == "md") && !page.ends_with("tutorial.md")
    });
    pages.push(root.join("README.md"));
    let mut source = String::new();
    for page in pages {
        let name = page
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace('-', "_")
            .to_lowercase();
        writeln!(
            source,
            "#[doc = include_str!({:?})]\nmod {name} {{}}",
            page.display().to_string()
        )?;
    }
    Ok(source)
}
