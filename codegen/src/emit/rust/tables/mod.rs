//! Prints the tables that `modbind_model::lower` builds, and decides nothing about them.

pub mod kind;
mod point;
pub mod step;

use modbind_runtime::LinkSettings;
use modbind_runtime::spec::{Accepted, Device, Element, Identifier, Indices, Point, Program};

use super::api::Api;
use super::code::{Code, code};
use super::literal;

/// Prints tables that refer to the points of one device.
#[derive(Clone, Copy)]
pub struct Tables<'a> {
    api: &'a Api<'a>,
    /// The path to the device's module from where the code will stand.
    root: &'static str,
}

impl<'a> Tables<'a> {
    /// For code in the device's own module.
    pub fn beside(api: &'a Api<'a>) -> Self {
        Self { api, root: "" }
    }

    /// For code in a private module inside it.
    pub fn below(api: &'a Api<'a>) -> Self {
        Self {
            api,
            root: "super::",
        }
    }

    /// The point's constant. A step may have a copy that differs, which is then written out.
    pub fn reference(&self, point: &Point) -> Code {
        match self.api.constant_of(point) {
            Some(constant) => code!("&{}point::{constant}", self.root),
            None => self.point(point).borrowed(),
        }
    }

    fn element(&self, Element { point, at }: Element) -> Code {
        Code::call("spec::Element::new", [self.reference(point), indices(at)])
    }

    pub fn program(&self, program: &Program) -> Code {
        let area = [
            program.address,
            program.rules.words,
            program.rules.max_instructions,
        ];
        let head = [literal::string(program.name)]
            .into_iter()
            .chain(area.map(literal::integer));
        Code::call("spec::Program::new", head)
            .flag("needs_end", program.rules.needs_end)
            .each("finish", program.finish.iter().map(|step| self.step(step)))
    }

    pub fn identifier(&self, identifier: &Identifier) -> Code {
        let accepted = Code::slice(identifier.accepted.iter().map(accepted));
        Code::call(
            "spec::Identifier::new",
            [self.element(identifier.element), accepted],
        )
    }
}

fn accepted(accepted: &Accepted) -> Code {
    let (variant, arguments) = match *accepted {
        Accepted::Integers(least, greatest) => {
            ("Integers", [least, greatest].map(literal::integer).into())
        }
        Accepted::Floats(least, greatest) => (
            "Floats",
            [least, greatest].map(|bits| literal::hex(bits, 16)).into(),
        ),
        Accepted::Bytes(bytes) => ("Bytes", vec![literal::bytes(bytes).borrowed()]),
        _ => unreachable!("no description is lowered to {accepted:?}"),
    };
    Code::call(&format!("spec::Accepted::{variant}"), arguments)
}

pub fn indices(at: Indices) -> Code {
    let add = |all: Code, &index: &u16| all.then("and", [literal::integer(index)]);
    at.as_slice().iter().fold(code!("spec::Indices::NONE"), add)
}

pub fn device(device: &Device) -> Code {
    let spans = |spans: &'static [_]| spans.iter().copied().map(literal::span);
    let mirrors = device.mirrors.iter();
    let mirrors = mirrors.map(|&(original, copy)| Code::tuple([original, copy].map(literal::span)));
    let (rules, base) = (device.rules, Some(device.base).filter(|&base| base != 0));
    Code::call("spec::Device::new", [literal::string(device.name)])
        .then(
            "max_read",
            [rules.max_registers, rules.max_bits].map(literal::integer),
        )
        .then(
            "max_write",
            [device.max_write, device.max_write_bits].map(literal::integer),
        )
        .each("sweepable", spans(rules.sweepable))
        .each("whole", spans(rules.whole))
        .each("write_whole", spans(device.write_whole))
        .each("write_only", spans(device.write_only))
        .each("mirrors", mirrors)
        .option("base", base.map(literal::integer))
        .flag("mask_write", device.mask_write)
}

/// Only what differs from the defaults.
pub fn link(link: &LinkSettings) -> Code {
    let settings = |link: &LinkSettings| {
        let (serial, duration) = (link.serial, |time| Some(literal::duration(time)));
        let serial = [
            literal::integer(serial.baud),
            literal::integer(serial.data_bits),
            code!("rt::Parity::{:?}", serial.parity),
            code!("rt::StopBits::{:?}", serial.stop_bits),
        ];
        let exception = |&(code, meaning): &(u8, &str)| {
            Code::tuple([literal::hex(code, 2), literal::string(meaning)])
        };
        [
            (
                "with_serial",
                Some(Code::call("rt::SerialSettings::new", serial)),
            ),
            ("with_unit_id", Some(literal::integer(link.unit_id))),
            ("with_timeout", duration(link.timeout)),
            ("with_frame_gap", duration(link.frame_gap)),
            ("with_broadcast_delay", duration(link.broadcast_delay)),
            ("with_connect_delay", duration(link.connect_delay)),
            ("with_settle", link.settle.and_then(duration)),
            ("with_response_time", duration(link.response_time)),
            (
                "with_long_mbap_length",
                Some(code!("{}", link.long_mbap_length)),
            ),
            (
                "with_any_transaction_id",
                Some(code!("{}", link.any_transaction_id)),
            ),
            ("with_any_unit_id", Some(code!("{}", link.any_unit_id))),
            (
                "with_exceptions",
                Some(Code::slice(link.exceptions.iter().map(exception))),
            ),
        ]
    };
    let pairs = settings(link)
        .into_iter()
        .zip(settings(&LinkSettings::DEFAULT));
    pairs.filter(|(own, usual)| own != usual).fold(
        code!("rt::LinkSettings::DEFAULT"),
        |link, ((setter, value), _)| link.option(setter, value),
    )
}
