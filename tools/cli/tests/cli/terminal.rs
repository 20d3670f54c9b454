//! What is different on a terminal.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::bench::folder;

/// What a terminal receives from `modbind arguments`, with `NO_COLOR` set to `no_colour`.
fn on_terminal(arguments: &str, no_colour: &str) -> String {
    const END: &str = "end of output";
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&master).unwrap();
    pty::unlockpt(&master).unwrap();
    let path = pty::ptsname(&master, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let mut terminal = File::from(rustix::fs::open(path, flags, Mode::empty()).unwrap());
    let folder = folder();
    folder.write("bad.yaml", "format: 2");
    let mut command = folder.command(arguments);
    command.env("TERM", "xterm").env("NO_COLOR", no_colour);
    command.stdout(terminal.try_clone().unwrap());
    command.stderr(terminal.try_clone().unwrap());
    command.status().unwrap();
    writeln!(terminal, "\n{END}").unwrap();
    let lines = BufReader::new(File::from(master))
        .lines()
        .map(Result::unwrap);
    lines.take_while(|line| line != END).collect()
}

#[test]
fn colour_is_used_on_a_terminal_unless_it_is_unwanted() {
    for arguments in [
        "check bad.yaml",
        "check",
        "write heater.yaml mode=9 --dry-run",
        "decode heater.yaml '01 06 00 22 00 00 29 C0'",
    ] {
        assert!(on_terminal(arguments, "").contains("\x1b["), "{arguments}");
        let plain = on_terminal(arguments, "1");
        assert!(!plain.is_empty() && !plain.contains('\x1b'), "{arguments}");
    }
}
