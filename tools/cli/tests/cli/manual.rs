//! The examples in the help and in docs/command-line.md do what they show.

use std::fs::{self, File};

use crate::bench::{Bench, HEATER, SCHEDULE};
use crate::support::{Folder, Running, repository};

const ADDRESS: &str = "127.0.0.1:5020";

fn examples_in_help(command: &str) -> Vec<String> {
    let help = Folder::new().run(&format!("{command} --help")).exits(0);
    let (_, examples) = help.stdout.split_once("Example").expect(command);
    let lines = examples.lines().map(str::trim);
    let examples = lines.filter_map(|line| line.strip_prefix("modbind "));
    let own = examples.filter(|example| example.starts_with(command));
    own.map(str::to_owned).collect()
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let help = Folder::new().run("--help").exits(0).stdout;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = lines.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|command| *command != "help").collect();
    assert_eq!(commands.len(), 17);
    for command in commands {
        assert!(!examples_in_help(command).is_empty(), "{command}");
    }
}

#[test]
fn the_examples_in_the_help_work() {
    let bench = Bench::of(HEATER, "--tcp");
    bench.folder.write("schedule.yaml", SCHEDULE);
    for command in [
        "check", "docs", "export", "read", "write", "call", "probe", "decode", "backup", "restore",
    ] {
        for example in examples_in_help(command) {
            let example = example
                .replace("--serial /dev/ttyUSB0", &bench.link)
                .replace(&format!("--tcp {ADDRESS}"), &bench.link);
            bench.folder.run(&example).exits(0);
        }
    }
}

/// A reader's shell, in the root of a copy of the repository.
struct Shell {
    folder: Folder,
    simulator: Option<(Running, String)>,
}

impl Shell {
    fn new() -> Self {
        let folder = Folder::new();
        for entry in fs::read_dir(repository("devices")).unwrap().flatten() {
            if let Ok(contents) = fs::read(entry.path()) {
                folder.write(
                    &format!("devices/{}", entry.file_name().display()),
                    contents,
                );
            }
        }
        let simulator = None;
        Self { folder, simulator }
    }

    /// What a command line shows, on stdout and stderr together.
    fn enter(&mut self, line: &str) -> String {
        let arguments = line.strip_prefix("modbind ").expect(line);
        if let Some(arguments) = arguments.strip_suffix(" &") {
            let mut running = self
                .folder
                .start(&arguments.replace(ADDRESS, "127.0.0.1:0"));
            let address = running.listening_on();
            self.simulator = Some((running, address));
            return format!("listening on {ADDRESS}\n");
        }
        let link = self
            .simulator
            .as_ref()
            .map(|(_, address)| format!("{address} --timeout 20s"));
        let screen = File::create(self.folder.path("screen")).unwrap();
        let mut command = self
            .folder
            .command(&arguments.replace(ADDRESS, &link.unwrap_or_default()));
        command
            .stdout(screen.try_clone().unwrap())
            .stderr(screen)
            .status()
            .unwrap();
        let screen = self.folder.read("screen");
        match &self.simulator {
            Some((_, address)) => screen.replace(address, ADDRESS),
            None => screen,
        }
    }
}

/// The lines of `text`, less what depends on the clock.
fn timeless(text: &str) -> Vec<&str> {
    let lines = text.lines().filter(|line| !line.starts_with("reading"));
    lines
        .filter_map(|line| line.split(r#","time":"#).next())
        .collect()
}

#[test]
fn the_page_shows_what_happens() {
    check_page("docs/command-line.md");
}

/// Enters each command of a page, and compares what it shows.
pub fn check_page(path: &str) {
    let page = fs::read_to_string(repository(path)).unwrap();
    let (mut shell, mut entered) = (Shell::new(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(file) = block.strip_prefix("yaml\n# ") {
            shell
                .folder
                .write(file.lines().next().unwrap(), format!("# {file}"));
        } else if let Some(caller) = block.strip_prefix("console") {
            for exchange in caller.split("\n$ ").skip(1) {
                let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                assert_eq!(timeless(&shell.enter(line)), timeless(shown), "{line}");
                entered += 1;
            }
        }
    }
    assert_eq!(entered, page.matches("\n$ ").count());
}
