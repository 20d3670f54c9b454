//! How to reach a device: its link, its limits and its exception codes.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::card::{Card, Style};
use super::markdown::{counted, join, name, rust, text, with_label};
use super::traffic::is_tcp_only;
use super::value::optional;
use super::view::View;
use crate::emit::notation::duration;
use modbind_model::model::{Addressing, Device, Link};

pub const EXCEPTION_HEADING: [&str; 3] = ["Code", "Meaning", "Notes"];

pub fn card(view: &View<'_>) -> Card {
    let mut card = Card::default();
    add_link(&mut card, view.device);
    add_limits(&mut card, view.device);
    card.add(Style::Detail, "conventions", conventions(view.device));
    card.add(Style::Code, "code", rust(&code(view)));
    card
}

fn ids(ids: &RangeInclusive<u8>) -> String {
    format!("{} to {}", ids.start(), ids.end())
}

/// `9600 8N1` or `TCP port 502`, as far as the description says.
pub fn in_brief(link: &Link) -> String {
    let serial = link.serial_stated.then(|| link.settings.serial.to_string());
    let tcp = link.tcp_port.map(|port| format!("TCP port {port}"));
    join(serial.into_iter().chain(tcp), ", ")
}

fn add_link(card: &mut Card, device: &Device) {
    let (link, settings) = (&device.link, &device.link.settings);
    let unless_zero = |time: Duration| (!time.is_zero()).then(|| duration(time));
    let is_serial = !is_tcp_only(device);
    let origin = if link.serial_stated {
        ""
    } else {
        " (the standard's default)"
    };
    card.fact(
        "Serial line",
        is_serial.then(|| format!("{}{origin}", settings.serial)),
    );
    card.fact("TCP port", link.tcp_port.map(|port| port.to_string()));
    let others = link
        .unit_ids
        .as_ref()
        .map(|all| format!("; can be {}", ids(all)));
    card.fact(
        "Unit id",
        format!("{}{}", settings.unit_id, others.unwrap_or_default()),
    );
    card.fact(
        "Gateway",
        link.forwards
            .as_ref()
            .map(|all| format!("units {} are passed to its serial port", ids(all))),
    );
    card.fact("Reply timeout", duration(settings.timeout));
    card.fact("Wait for a late reply", settings.settle.map(duration));
    card.fact("Least gap between frames", unless_zero(settings.frame_gap));
    card.fact(
        "Rest after a broadcast",
        unless_zero(settings.broadcast_delay).filter(|_| is_serial),
    );
    card.fact("Rest after connecting", unless_zero(settings.connect_delay));
    let quirks = [
        (
            settings.long_mbap_length,
            "a TCP reply may announce more bytes than it has",
        ),
        (
            settings.any_transaction_id,
            "a TCP reply may not repeat the transaction id",
        ),
        (settings.any_unit_id, "a reply may not repeat the unit id"),
    ];
    let quirks = quirks.into_iter().filter(|&(applies, _)| applies);
    card.fact(
        "Quirks",
        join(quirks.map(|(_, what)| what.to_owned()), "; "),
    );
}

fn add_limits(card: &mut Card, device: &Device) {
    let protocol = &device.protocol;
    let functions = protocol
        .functions
        .iter()
        .map(|code| format!("`0x{code:02X}`"));
    card.fact("Functions", join(functions, ", "));
    let limit = |registers: (u16, &[u8]), bits: (u16, &[u8])| {
        let of = |(most, functions): (u16, &[u8]), noun| {
            let applies = functions
                .iter()
                .any(|code| protocol.functions.contains(code));
            applies.then(|| counted(most, noun))
        };
        join(
            of(registers, "register").into_iter().chain(of(bits, "bit")),
            " or ",
        )
    };
    card.fact(
        "Most in one read",
        limit(
            (protocol.max_read, &[3, 4]),
            (protocol.max_read_bits, &[1, 2]),
        ),
    );
    card.fact(
        "Most in one write",
        limit(
            (protocol.max_write, &[0x10]),
            (protocol.max_write_bits, &[0x0F]),
        ),
    );
    card.fact(
        "Base address",
        protocol
            .base
            .map(|base| format!("the map can move; the addresses here are for a base of {base}")),
    );
}

fn conventions(device: &Device) -> String {
    let manual = match device.protocol.addressing {
        Addressing::ZeroBased => "",
        Addressing::OneBased => " The manual's numbers are one higher.",
        Addressing::Modicon => " The manual uses the PLC numbers.",
    };
    let framing = if is_tcp_only(device) { "TCP" } else { "RTU" };
    format!(
        "Addresses here are those on the wire, counted from 0.{manual} Above each line of Rust is \
         the Modbus {framing} request that it sends to unit {}.",
        device.link.settings.unit_id
    )
}

fn code(view: &View<'_>) -> String {
    let path = view.usage.device_path();
    let (module, device) = path.rsplit_once("::").unwrap_or(("self", &path));
    let bus = match view
        .device
        .link
        .tcp_port
        .filter(|_| is_tcp_only(view.device))
    {
        Some(port) => format!("Bus::tcp((host, {port}))?"),
        None => format!("Bus::serial(port, {device}::LINK)?"),
    };
    let unit = view.device.link.settings.unit_id;
    format!(
        "use modbind_runtime::Bus;\nuse {module}::*;\n\nlet bus = {bus};\nlet device = {device}::new(&bus, {unit});"
    )
}

pub fn exception_rows(device: &Device) -> impl Iterator<Item = (u8, Vec<String>)> {
    device.protocol.exceptions.iter().map(|exception| {
        let row = vec![
            name(&format!("0x{:02X}", exception.code)),
            with_label(text(&exception.meaning), exception.about.label.as_deref()),
            optional(exception.about.doc.as_ref()),
        ];
        (exception.code, row)
    })
}
