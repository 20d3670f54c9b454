//! The points, instructions and commands in some addresses.

use modbind_model::model::{Action, Datum, Device, Element, Line, Operand, Program, Span, Table};
use modbind_model::wire::{self, Packing, Slot, hex, part_of};

use crate::table::Row;
use crate::terminal::Style;

/// `holding 32`, `input 0-3`.
pub fn place(span: Span) -> String {
    match span.count() {
        1 => format!("{} {}", span.table, span.first),
        _ => format!("{} {}-{}", span.table, span.first, span.last),
    }
}

pub fn raw(data: &[u8]) -> Vec<Row> {
    let row = (!data.is_empty()).then(|| Row::new("data", hex(data)));
    row.into_iter().collect()
}

/// The free `operands` with their values.
pub fn operands(operands: &[Operand], values: &[Datum]) -> Vec<Row> {
    let row = |(operand, datum): (&Operand, &Datum)| {
        checked(&operand.name, Slot::operand(operand, Packing::Bytes), datum)
    };
    wire::free_operands(operands).zip(values).map(row).collect()
}

/// The addresses of `span` that `data`, which may be cut short, has values for.
pub fn covered(span: Span, data: &[u8]) -> Option<Span> {
    let count = if span.table.holds_bits() {
        data.len() * 8
    } else {
        data.len() / 2
    };
    let count = count.min(span.count() as usize);
    Span::counted(span.table, span.first, count.try_into().ok()?)
}

/// What a read asks for.
pub fn asked_for(device: &Device, span: Span) -> Vec<Row> {
    let mut listing = Listing::new(span, None);
    listing.add_readable(device);
    for (program, part) in programs_in(device, span) {
        listing
            .entries
            .push((part, Row::new(&program.name, place(part))));
    }
    listing.rows()
}

/// What a read returned.
pub fn read(device: &Device, span: Span, data: &[u8]) -> Vec<Row> {
    let mut listing = Listing::new(span, Some(data));
    listing.add_readable(device);
    listing.add_instructions(device, data);
    listing.rows()
}

/// What a write carries.
pub fn written(device: &Device, span: Span, data: &[u8]) -> Vec<Row> {
    let mut listing = Listing::new(span, Some(data));
    listing.add_commands(device);
    for element in device.elements().filter(|e| e.point.access.writable()) {
        listing.add_element(&element, element.write_span(), "");
    }
    listing.add_instructions(device, data);
    for element in device.elements() {
        if listing.is_open(element.span()) {
            let why = if element.point.access.writable() {
                "written elsewhere"
            } else {
                "read-only"
            };
            listing.add_element(&element, element.span(), why);
        }
    }
    listing.rows()
}

fn checked(name: &str, slot: Slot<'_>, datum: &Datum) -> Row {
    let row = Row::new(name, slot.text(datum));
    match slot.check(datum) {
        Err(why) if *datum != Datum::Missing => row.styled(Style::Doubtful).remark(why),
        _ => row,
    }
}

fn common(a: Span, b: Span) -> Option<Span> {
    let shared = || Span::new(a.table, a.first.max(b.first), a.last.min(b.last));
    a.overlaps(b).then(shared)
}

/// The programs that `span` reaches into, each with the addresses in common.
fn programs_in(device: &Device, span: Span) -> impl Iterator<Item = (&Program, Span)> {
    device.programs.iter().filter_map(move |program| {
        let area = Span::counted(Table::Holding, program.address, program.words)?;
        Some((program, common(span, area)?))
    })
}

/// Where mirrors show `span` as well.
fn copies(device: &Device, span: Span) -> impl Iterator<Item = Span> {
    let mirrors = device.protocol.mirrors.iter();
    let mirrors = mirrors.filter(move |mirror| mirror.original.contains(span));
    mirrors.map(move |mirror| {
        let at = |address: u16| mirror.copy.first + (address - mirror.original.first);
        Span::new(mirror.copy.table, at(span.first), at(span.last))
    })
}

/// Rows about the addresses of one frame.
struct Listing<'a> {
    span: Span,
    data: Option<&'a [u8]>,
    /// Each with the addresses that it explains.
    entries: Vec<(Span, Row)>,
}

impl<'a> Listing<'a> {
    fn new(span: Span, data: Option<&'a [u8]>) -> Self {
        let entries = Vec::new();
        Self {
            span,
            data,
            entries,
        }
    }

    fn bytes_of(&self, part: Span) -> Option<Vec<u8>> {
        part_of(self.span, self.data?, part)
    }

    /// The data of `part` as it is, or its addresses in the request of a read.
    fn raw_text(&self, part: Span) -> String {
        let Some(bytes) = self.bytes_of(part) else {
            return place(part);
        };
        if part.table.holds_bits() {
            return bytes
                .iter()
                .map(u8::to_string)
                .collect::<Vec<_>>()
                .join(" ");
        }
        hex(&bytes)
    }

    /// Whether `span` reaches into the frame, and no row is about it yet.
    fn is_open(&self, span: Span) -> bool {
        self.span.overlaps(span) && !self.entries.iter().any(|(other, _)| other.overlaps(span))
    }

    fn add_readable(&mut self, device: &Device) {
        for element in device.elements().filter(|e| e.point.access.readable()) {
            self.add_element(&element, element.span(), "");
            for copy in copies(device, element.span()) {
                self.add_element(
                    &element,
                    copy,
                    &format!("mirror of {}", place(element.span())),
                );
            }
        }
        for element in device.elements().filter(|e| !e.point.access.readable()) {
            if self.is_open(element.span()) {
                self.add_element(&element, element.span(), "write-only");
            }
        }
    }

    /// Adds `element`, which this frame would have `at` these addresses.
    fn add_element(&mut self, element: &Element<'_>, at: Span, remark: &str) {
        let Some(part) = common(self.span, at) else {
            return;
        };
        let name = element.name();
        let as_it_is = || Row::new(&name, self.raw_text(part));
        let row = match self.value_of(element, at) {
            _ if part != at => as_it_is().remark(format!(
                "only {} of its {} registers",
                part.count(),
                at.count()
            )),
            _ if self.data.is_none() => as_it_is().remark(remark),
            Some(Ok(datum)) if remark.is_empty() => {
                checked(&name, Slot::point(element.point), &datum)
            }
            Some(Ok(datum)) => {
                Row::new(&name, Slot::point(element.point).text(&datum)).remark(remark)
            }
            Some(Err(why)) => as_it_is().remark(why),
            None => as_it_is().remark("raw: its scale register is not in this frame"),
        };
        self.entries.push((part, row));
    }

    fn value_of(&self, element: &Element<'_>, at: Span) -> Option<Result<Datum, String>> {
        let own = element.span();
        let bytes = self.bytes_of(at)?;
        let scale = element.scale_register().and_then(|register| {
            let span = register.span();
            let mut places = copies(element.device, span).chain([span]);
            Some((span, places.find_map(|at| self.bytes_of(at))?))
        });
        let mut parts = vec![(own, &bytes[..])];
        parts.extend(scale.as_ref().map(|(span, bytes)| (*span, &bytes[..])));
        wire::decode_element(element, &parts)
    }

    fn add_commands(&mut self, device: &Device) {
        for command in &device.commands {
            if let Action::Write {
                table,
                address,
                data,
                ..
            } = &command.action
                && (*table, *address) == (self.span.table, self.span.first)
                && self.bytes_of(self.span).as_ref() == Some(data)
            {
                self.entries
                    .push((self.span, Row::new("command", &command.name)));
            }
        }
    }

    fn add_instructions(&mut self, device: &Device, data: &[u8]) {
        for (program, part) in programs_in(device, self.span) {
            let bytes = part_of(self.span, data, part).unwrap_or_default();
            let mut offset = 0;
            while offset < bytes.len() {
                let rest = &bytes[offset..];
                let (len, text, remark) = match wire::decode_line(program, rest) {
                    Ok((line, len)) => (len, line_text(program, &line), String::new()),
                    Err(why) => (rest.len(), hex(rest), why),
                };
                let address = |offset: usize| part.first + (offset / 2) as u16;
                let at = Span::new(part.table, address(offset), address(offset + len - 1));
                let name = format!("{} at {}", program.name, at.first);
                self.entries.push((at, Row::new(name, text).remark(remark)));
                offset += len;
            }
        }
    }

    /// In the order of the addresses, with a row for each run that nothing explains.
    fn rows(mut self) -> Vec<Row> {
        let table = self.span.table;
        let addresses = self.span.first..=self.span.last;
        let unexplained = addresses.filter(|&at| self.is_open(Span::new(table, at, at)));
        let unexplained: Vec<_> = unexplained.collect();
        for run in unexplained.chunk_by(|a, b| a + 1 == *b) {
            let run = Span::new(table, run[0], run[run.len() - 1]);
            let row = match self.data {
                Some(_) => Row::new(place(run), self.raw_text(run)).remark("not described"),
                None => Row::new("not described", place(run)),
            };
            self.entries.push((run, row));
        }
        self.entries.sort_by_key(|(span, _)| span.first);
        self.entries.into_iter().map(|(_, row)| row).collect()
    }
}

fn line_text(program: &Program, line: &Line) -> String {
    let instruction = &program.instructions[line.instruction];
    let mut text = instruction.name.clone();
    for (operand, datum) in wire::free_operands(&instruction.operands).zip(&line.arguments) {
        let value = Slot::operand(operand, Packing::Registers).text(datum);
        text += &format!(", {} = {value}", operand.name);
    }
    text
}
