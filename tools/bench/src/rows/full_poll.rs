//! The planner's requests for every value of each device, beside one request for each value.

use anyhow::{Error, Result, ensure};
use modbind_model::load::load_all;
use modbind_model::model::{Device, Element};
use modbind_model::wire::{Read, Reads};
use modbind_runtime::{LinkSettings, Parity, SerialSettings, StopBits};

use crate::table::Table;
use crate::tools;

pub fn measure() -> Result<Table> {
    let (descriptions, diagnostics) = load_all(&[tools::repository("devices")]);
    ensure!(!diagnostics.has_errors(), "{diagnostics}");
    let mut table = Table::new(&[
        "Device",
        "Link",
        "Values",
        "Requests",
        "On the wire",
        "One by one",
        "Ratio",
    ]);
    for description in &descriptions {
        let device = &description.devices[0];
        let values: Vec<_> = device
            .elements()
            .filter(|value| value.point.is_polled())
            .collect();
        let planned = plan(device, &values)?;
        let singly = values
            .chunks(1)
            .map(|value| plan(device, value))
            .collect::<Result<Vec<_>>>()?;

        let [ours, theirs] = [&planned, &singly.concat()].map(|reads| wire_cost(device, reads));
        let (link, unit) = match is_networked(device) {
            true => ("TCP".to_owned(), "bytes"),
            false => (device.link.settings.serial.to_string(), "ms"),
        };
        let cells = [
            link,
            values.len().to_string(),
            planned.len().to_string(),
            format!("{ours:.0} {unit}"),
            format!("{theirs:.0} {unit}"),
            format!("{:.2}", ours / theirs),
        ];
        table.line(&device.name, cells);
    }
    Ok(table)
}

fn is_networked(device: &Device) -> bool {
    device.link.tcp_port.is_some() && !device.link.serial_stated
}

fn plan(device: &Device, values: &[Element<'_>]) -> Result<Vec<Read>> {
    let request_cost = match is_networked(device) {
        true => LinkSettings::NETWORK_REQUEST_COST,
        false => device.link.settings.serial_request_cost(),
    };
    Ok(Reads::plan(device, values, request_cost)
        .map_err(Error::msg)?
        .reads)
}

/// Bytes of Modbus TCP, or milliseconds on a serial line. It is worked out from the standard, and
/// not by the planner's own measure.
fn wire_cost(device: &Device, reads: &[Read]) -> f64 {
    let requests = reads.len() as f64;
    let data: f64 = reads.iter().map(|read| f64::from(read.span.bytes())).sum();
    if is_networked(device) {
        return requests * (12.0 + 9.0) + data;
    }
    let link = &device.link.settings;
    let bit = 1.0 / f64::from(link.serial.baud);
    let silence = if link.serial.baud > 19200 {
        0.00175
    } else {
        3.5 * 11.0 * bit
    };
    let idle =
        silence + link.response_time.as_secs_f64() + silence.max(link.frame_gap.as_secs_f64());
    let bits = (requests * (8.0 + 5.0) + data) * character_bits(link.serial);
    1000.0 * (bits * bit + requests * idle)
}

fn character_bits(serial: SerialSettings) -> f64 {
    let parity = u8::from(serial.parity != Parity::None);
    let stop = if serial.stop_bits == StopBits::One {
        1
    } else {
        2
    };
    f64::from(1 + serial.data_bits + parity + stop)
}
