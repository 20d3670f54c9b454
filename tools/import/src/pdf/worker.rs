//! Reads a PDF in a process of its own. A broken file can make the PDF reader loop, overflow its
//! stack or ask for all memory, and only another process can stop or survive that.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::RangeInclusive;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{BROKEN, Event, Take, extract};
use crate::limits::{MIB, PDF_MEMORY, PDF_PAGE_TIME};

/// In seconds.
#[cfg(target_os = "linux")]
const LONGEST_RUN: u64 = 600;

/// The worker's side: the wanted pages on a line and then the file come in, and events go out.
#[doc(hidden)]
pub fn serve_pdf_pages() -> io::Result<()> {
    // A lower limit that is already in force makes this fail, and does as well.
    #[cfg(target_os = "linux")]
    let _ = rlimit::Resource::AS.set(PDF_MEMORY, PDF_MEMORY);
    // This ends a worker that loops after the importer itself was killed.
    #[cfg(target_os = "linux")]
    let _ = rlimit::Resource::CPU.set(LONGEST_RUN, LONGEST_RUN);
    let (mut stdin, mut wanted, mut bytes) = (io::stdin().lock(), String::new(), Vec::new());
    stdin.read_line(&mut wanted)?;
    stdin.read_to_end(&mut bytes)?;
    let mut send = |event: Event| {
        let line = serde_json::to_string(&event).map_err(|error| error.to_string())?;
        writeln!(io::stdout(), "{line}").map_err(|error| error.to_string())
    };
    extract(&bytes, serde_json::from_str(&wanted)?, &mut send).map_err(io::Error::other)
}

pub fn run(
    command: &[OsString],
    bytes: &[u8],
    wanted: RangeInclusive<usize>,
    take: Take,
) -> Result<(), String> {
    let cannot_start = |error: io::Error| format!("cannot start the PDF reader: {error}");
    let mut child = Command::new(&command[0])
        .args(&command[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(cannot_start)?;
    let outcome = send(&mut child, bytes, &wanted)
        .map_err(cannot_start)
        .and_then(|()| receive(&mut child, bytes.len() as u64, take));
    let _ = child.kill();
    let _ = child.wait();
    outcome
}

fn send(child: &mut Child, bytes: &[u8], wanted: &RangeInclusive<usize>) -> io::Result<()> {
    let mut stdin = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    writeln!(stdin, "{}", serde_json::to_string(wanted)?)?;
    stdin.write_all(bytes)
}

fn receive(child: &mut Child, size: u64, take: Take) -> Result<(), String> {
    let (sender, events) = mpsc::channel();
    let stdout = child.stdout.take();
    thread::spawn(move || {
        let lines = stdout
            .into_iter()
            .flat_map(|out| BufReader::new(out).lines());
        lines
            .map_while(|line| serde_json::from_str::<Event>(&line.ok()?).ok())
            .try_for_each(|event| sender.send(event))
    });
    let mut left: Option<RangeInclusive<usize>> = None;
    while left.as_ref().is_none_or(|left| !left.is_empty()) {
        let limit =
            PDF_PAGE_TIME + Duration::from_secs(if left.is_none() { size / MIB } else { 0 });
        let event = events.recv_timeout(limit).map_err(|error| {
            let excess = match error {
                RecvTimeoutError::Timeout => format!("{} s", limit.as_secs()),
                RecvTimeoutError::Disconnected => format!("{} MiB of memory", PDF_MEMORY / MIB),
            };
            let cause =
                format!("{BROKEN}: it is damaged, or needs more than the limit of {excess}");
            match &left {
                Some(left) => format!("page {}: {cause}", left.start()),
                None => cause,
            }
        })?;
        match (&event, &mut left) {
            (Event::Opened(numbers), _) => left = Some(numbers.clone()),
            (_, Some(left)) => drop(left.next()),
            (_, None) => {}
        }
        take(event)?;
    }
    Ok(())
}
