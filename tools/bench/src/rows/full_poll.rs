//! The planner's requests for every value of each device, beside one request for each value.

use anyhow::{Result, ensure};
use modbind_model::load::load_all;
use modbind_model::lower::Tables;
use modbind_model::model::Device;
use modbind_model::wire::{Exchange, Lowered, Rehearsal, Wanted};
use modbind_runtime::{LinkSettings, Parity, SerialSettings, StopBits};

use crate::table::Table;
use crate::tools;

const TCP_HEADER_BYTES: f64 = 7.0;
const RTU_UNIT_AND_CRC_BYTES: f64 = 3.0;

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
            .map(|value| Wanted::Element(value.id))
            .collect();
        let tables = &Tables::of(device);
        let lowered = Lowered { device, tables };
        let planned = requests(lowered, &values)?;
        let singly = values
            .chunks(1)
            .map(|value| requests(lowered, value))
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

fn requests(lowered: Lowered<'_>, values: &[Wanted]) -> Result<Vec<Exchange>> {
    let device = lowered.device;
    let mut rehearsal = Rehearsal::new(lowered);
    rehearsal.request_cost = match is_networked(device) {
        true => LinkSettings::NETWORK_REQUEST_COST,
        false => device.link.settings.serial_request_cost(),
    };
    let read = rehearsal.read(values, &[]);
    ensure!(
        read.result.iter().all(Result::is_ok),
        "a read of {} failed",
        device.name
    );
    Ok(read.exchanges)
}

/// Bytes of Modbus TCP, or milliseconds on a serial line. It is worked out from the standard, and
/// not by the planner's own measure.
fn wire_cost(device: &Device, exchanges: &[Exchange]) -> f64 {
    let requests = exchanges.len() as f64;
    let pdus = |one: &Exchange| one.request.pdu().len() + one.reply.as_ref().map_or(0, Vec::len);
    let pdu_bytes = exchanges.iter().map(pdus).sum::<usize>() as f64;
    if is_networked(device) {
        return requests * 2.0 * TCP_HEADER_BYTES + pdu_bytes;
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
    let bits = (requests * 2.0 * RTU_UNIT_AND_CRC_BYTES + pdu_bytes) * character_bits(link.serial);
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
