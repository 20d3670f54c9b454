//! Installs, builds and runs the programs that a row needs, under `target/bench`.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub const SVD2RUST: &str = "0.37.1";
pub const DEVICE_DRIVER: &str = "2.2.0";

/// A command line that can be run more than once, or under another program.
#[derive(Clone)]
pub struct Program(Vec<OsString>);

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Program {
    pub fn new(path: impl Into<OsString>) -> Self {
        Self(vec![path.into()])
    }

    /// This command line with more arguments.
    pub fn with(&self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        let more = arguments.into_iter().map(Into::into);
        Self(self.0.iter().cloned().chain(more).collect())
    }

    /// This command line with an option whose value is a path.
    pub fn with_path(&self, option: &str, path: &Path) -> Self {
        self.with([option]).with([path])
    }

    pub fn under(&self, wrapper: &Self) -> Self {
        wrapper.with(&self.0)
    }

    /// Runs it to its end, which must be a good one.
    pub fn run(&self) -> Result<Printed> {
        let line = self.0.join(" ".as_ref());
        let mut command = Command::new(&self.0[0]);
        let output = command.args(&self.0[1..]).stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot start {}", line.display()))?;
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        ensure!(
            output.status.success(),
            "{}: {}\n{stderr}",
            line.display(),
            output.status
        );
        Ok(Printed { stdout, stderr })
    }
}

/// A path from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
    root.expect("this crate is in tools/bench").join(path)
}

/// An empty folder for a row's files, which stay there to be looked at.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = repository("target/bench/work").join(name);
    remove(&folder)?;
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

pub fn remove(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(())
}

/// `cargo SUBCOMMAND` for the package in `folder`, building into `target`.
pub fn cargo(subcommand: &str, folder: &Path, target: &Path) -> Program {
    Program::new("cargo")
        .with([subcommand, "--color=never"])
        .with_path("--manifest-path", &folder.join("Cargo.toml"))
        .with_path("--target-dir", target)
}

/// Where everything but the cold builds is built.
pub fn build_folder() -> PathBuf {
    repository("target/bench/build")
}

fn release_binary(folder: &str, name: &str) -> Result<Program> {
    let build = cargo("build", &repository(folder), &build_folder());
    build.with(["--release", "--bin", name]).run()?;
    Ok(Program::new(build_folder().join("release").join(name)))
}

/// The command line of modbind.
pub fn modbind() -> Result<Program> {
    release_binary("tools/cli", "modbind")
}

/// One of the programs in `subjects/src/bin`.
pub fn subject(name: &str) -> Result<Program> {
    release_binary("tools/bench/subjects", name)
}

fn installed_crate(
    package: &str,
    version: &str,
    binary: &str,
    options: &[&str],
) -> Result<Program> {
    let root = repository("target/bench/peers").join(format!("{package}-{version}"));
    let path = root.join("bin").join(binary);
    if !path.exists() {
        eprintln!("installing {package} {version}");
        Program::new("cargo")
            .with(["install", "--locked", package, "--version", version])
            .with(options)
            .with_path("--root", &root)
            .run()?;
    }
    Ok(Program::new(path))
}

pub fn svd2rust() -> Result<Program> {
    installed_crate("svd2rust", SVD2RUST, "svd2rust", &[])
}

pub fn device_driver() -> Result<Program> {
    // The default feature is a language server.
    installed_crate(
        "device-driver-cli",
        DEVICE_DRIVER,
        "ddc",
        &["--no-default-features"],
    )
}

/// Installs a Debian package, unless `probe` shows that it is there. Returns what that prints.
fn system_package(package: &str, probe: &Program) -> Result<String> {
    if probe.run().is_err() {
        eprintln!("installing {package}");
        let apt = Program::new("apt-get");
        let install = apt.with(["install", "--yes", package]);
        let installed = apt.with(["update"]).run().and_then(|_| install.run());
        installed.with_context(|| format!("install the package {package}, and run this again"))?;
    }
    Ok(probe.run()?.stdout.trim().to_owned())
}

/// A program whose Debian package has the same name.
pub fn system(name: &str) -> Result<Program> {
    let program = Program::new(name);
    system_package(name, &program.with(["--version"]))?;
    Ok(program)
}

/// The reader in C, and the version of the system's libmodbus.
pub fn libmodbus() -> Result<(Program, String)> {
    let config = system("pkg-config")?.with(["libmodbus"]);
    let version = system_package("libmodbus-dev", &config.with(["--modversion"]))?;
    let flags = config.with(["--cflags", "--libs"]).run()?.stdout;
    let binary = scratch("libmodbus")?.join("libmodbus");
    Program::new("cc")
        .with_path("-O2", &repository("tools/bench/subjects/libmodbus.c"))
        .with_path("-o", &binary)
        .with(flags.split_whitespace())
        .run()?;
    Ok((Program::new(binary), version))
}

/// The reader in Python, and the version of pymodbus.
pub fn pymodbus() -> Result<(Program, String)> {
    let environment = Program::new(repository(".ci/python-env")).run()?.stdout;
    let python = Program::new(Path::new(environment.trim()).join("bin/python"));
    let version = python
        .with(["-c", "import pymodbus; print(pymodbus.__version__)"])
        .run()?;
    let script = repository("tools/bench/subjects/pymodbus_serial.py");
    Ok((python.with([script]), version.stdout.trim().to_owned()))
}
