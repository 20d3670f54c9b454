//! The silence that a client leaves after a reply, as a device on a pseudo-terminal sees it.

use std::io::{Read, Write};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use modbind_runtime::internal::frame;
use serialport::{SerialPort, TTYPort};

use crate::table::Table;
use crate::tools::{self, Program};

const REQUESTS: usize = 201;

/// The standard counts 11 bits to a character.
const CHARACTER_MILLISECONDS: f64 = 11.0 / 9.6;
const MINIMUM_MILLISECONDS: f64 = 3.5 * CHARACTER_MILLISECONDS;

pub fn measure() -> Result<Table> {
    let (pymodbus, version) = tools::pymodbus()?;
    let subjects = [
        (
            "modbind, blocking".to_owned(),
            tools::subject("modbind-blocking")?,
            true,
        ),
        (
            "modbind, async".to_owned(),
            tools::subject("modbind-async")?,
            true,
        ),
        (format!("pymodbus {version}"), pymodbus, false),
    ];
    let mut table = Table::new(&["Client", "Least", "Median", "95th percentile"]);
    let mut medians = Vec::new();
    for (name, subject, has_target) in subjects {
        let gaps = sorted_gaps(&subject)?;
        let figures = [0, 50, 95].map(|percent| gaps[gaps.len() * percent / 100]);
        table.line(&name, figures.map(|gap| format!("{gap:.2} ms")));
        medians.push(figures[1]);
        if has_target {
            let [least, median, _] = figures.map(|gap| gap / MINIMUM_MILLISECONDS);
            table.at_least(
                &format!("{name}, least against the standard's 4.01 ms"),
                least,
                1.0,
            );
            table.at_most(&format!("{name}, median against it"), median, 1.15);
        }
    }
    table.ahead(
        "the longer median",
        medians[0].max(medians[1]),
        [medians[2]],
    );
    Ok(table)
}

fn sorted_gaps(subject: &Program) -> Result<Vec<f64>> {
    let (mut device, client) = TTYPort::pair()?;
    device.set_timeout(Duration::from_secs(10))?;
    let path = client.name().context("the pseudo-terminal has no name")?;
    let command = subject.with([REQUESTS.to_string(), path]);
    let mut gaps = thread::scope(|scope| {
        let answering = scope.spawn(|| answer(&mut device));
        command.run()?;
        answering.join().expect("answering does not panic")
    })?;
    gaps.sort_by(f64::total_cmp);
    Ok(gaps)
}

/// Plays the meter, and returns the milliseconds from each reply to the next request.
fn answer(port: &mut TTYPort) -> Result<Vec<f64>> {
    let mut pdu = vec![0x03, 20];
    pdu.extend((1..=10_u16).flat_map(u16::to_be_bytes));
    let mut buffer = [0; frame::MAX_FRAME];
    let reply = frame::rtu(1, &pdu, &mut buffer);

    let (mut gaps, mut replied) = (Vec::new(), None::<Instant>);
    for _ in 0..REQUESTS {
        let mut request = [0; 8];
        port.read_exact(&mut request)?;
        gaps.extend(replied.map(|then| then.elapsed().as_secs_f64() * 1000.0));
        let asked = frame::check_rtu(&request);
        ensure!(
            asked == Some((1, &[0x03, 0, 0, 0, 10])),
            "another request came: {request:02X?}"
        );
        // A pseudo-terminal has no baud rate, so wait as long as both frames would take.
        let wire = (request.len() + reply.len()) as f64 * CHARACTER_MILLISECONDS;
        // The device's own delay varies, or a client that polls would always be met in one phase.
        let delay = MINIMUM_MILLISECONDS + (gaps.len() % 50) as f64 / 10.0;
        thread::sleep(Duration::from_secs_f64((wire + delay) / 1000.0));
        replied = Some(Instant::now());
        port.write_all(reply)?;
    }
    Ok(gaps)
}
