//! Rows about the addresses of one frame.

use modbind_model::lower::Tables;
use modbind_model::model::{
    Action, Datum, Derived, Device, Element, Line, Program, Span, Step, Table,
};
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

pub fn checked(name: &str, slot: Slot<'_>, datum: &Datum, remark: &str) -> Row {
    let row = Row::new(name, slot.text(datum));
    match slot.check(datum) {
        Err(why) if *datum != Datum::Missing => {
            let separator = if remark.is_empty() { "" } else { "; " };
            row.styled(Style::Doubtful)
                .remark(format!("{remark}{separator}{why}"))
        }
        _ => row.remark(remark),
    }
}

fn common(a: Span, b: Span) -> Option<Span> {
    let shared = || Span::new(a.table, a.first.max(b.first), a.last.min(b.last));
    a.overlaps(b).then(shared)
}

/// The programs that `span` reaches into, each with the addresses in common.
pub fn programs_in(device: &Device, span: Span) -> impl Iterator<Item = (&Program, Span)> {
    device.programs.iter().filter_map(move |program| {
        let area = Span::counted(Table::Holding, program.address, program.words)?;
        Some((program, common(span, area)?))
    })
}

/// The runs of addresses in which each mirror shows `element` as well.
fn mirrored(element: &Element<'_>) -> impl Iterator<Item = Vec<Span>> {
    let mirrors = element.device.protocol.mirrors.iter();
    let mirrors = mirrors.filter(|mirror| mirror.original.contains(element.span()));
    mirrors.map(|mirror| {
        let at = |address: u16| mirror.copy.first + (address - mirror.original.first);
        let copy = |run: Span| Span::new(mirror.copy.table, at(run.first), at(run.last));
        element.spans().into_iter().map(copy).collect()
    })
}

/// One frame does not show which page was selected, or whether a lock was open.
pub fn after_steps(device: &Device, steps: &[Step]) -> String {
    let text = |step: &Step| match step {
        Step::Write { element, value } => {
            let element = device.element(element.clone());
            Some(format!(
                "{} = {}",
                element.name(),
                Slot::point(element.point).text(value)
            ))
        }
        Step::Call(command) => Some(device.commands[*command].name.clone()),
        _ => None,
    };
    let texts: Vec<_> = steps.iter().filter_map(text).collect();
    if texts.is_empty() {
        return String::new();
    }
    format!("after {}", texts.join(", "))
}

pub struct Listing<'a> {
    span: Span,
    data: Option<&'a [u8]>,
    pub is_write: bool,
    /// Each with the addresses that it explains.
    pub entries: Vec<(Vec<Span>, Row)>,
}

impl<'a> Listing<'a> {
    pub fn new(span: Span, data: Option<&'a [u8]>) -> Self {
        let entries = Vec::new();
        Self {
            span,
            data,
            is_write: false,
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

    /// Whether `runs` reach into the frame, and no row is about them yet.
    pub fn is_open(&self, runs: &[Span]) -> bool {
        let touches = |span: &Span| runs.iter().any(|run| run.overlaps(*span));
        touches(&self.span)
            && !self
                .entries
                .iter()
                .any(|(spans, _)| spans.iter().any(touches))
    }

    pub fn add_readable(&mut self, device: &Device) {
        for element in device.elements().filter(|e| e.point.access.readable()) {
            let page = after_steps(device, &element.point.before_read);
            self.add_element(&element, &element.spans(), &page);
            for copy in mirrored(&element) {
                let remark = format!("mirror of {}", place(element.span()));
                self.add_element(&element, &copy, &remark);
            }
        }
        for element in device.elements().filter(|e| !e.point.access.readable()) {
            if self.is_open(&element.spans()) {
                self.add_element(&element, &element.spans(), "write-only");
            }
        }
    }

    /// Adds `element`, which this frame would have in these `runs` of addresses.
    pub fn add_element(&mut self, element: &Element<'_>, runs: &[Span], remark: &str) {
        let parts: Vec<_> = runs
            .iter()
            .filter_map(|&run| common(self.span, run))
            .collect();
        if parts.is_empty() {
            return;
        }
        let name = element.name();
        let as_it_is = || {
            let texts: Vec<_> = parts.iter().map(|&part| self.raw_text(part)).collect();
            Row::new(&name, texts.join(", "))
        };
        let row = match self.value_of(element, runs) {
            _ if parts != runs => {
                let count: u32 = parts.iter().map(|part| part.count()).sum();
                as_it_is().remark(format!(
                    "only {count} of its {} registers",
                    element.point.words()
                ))
            }
            _ if self.data.is_none() => as_it_is().remark(remark),
            // A device may report a number that is `also` a name, though no client writes it.
            Some((slot, Ok(datum))) if !self.is_write && slot.choice_of(&datum).is_some() => {
                Row::new(&name, slot.text(&datum)).remark(remark)
            }
            Some((slot, Ok(datum))) => checked(&name, slot, &datum, remark),
            Some((_, Err(why))) => as_it_is().remark(why),
            None => as_it_is().remark("raw: its scale register is not in this frame"),
        };
        self.entries.push((parts, row));
    }

    fn bytes_in(&self, runs: &[Span]) -> Option<Vec<u8>> {
        let runs: Option<Vec<_>> = runs.iter().map(|&run| self.bytes_of(run)).collect();
        Some(runs?.concat())
    }

    /// The bytes of `element` where it is read, or in a mirror; `None` if the frame lacks some.
    fn read_bytes(&self, element: &Element<'_>) -> Option<Vec<u8>> {
        let mut places = mirrored(element).chain([element.spans()]);
        places.find_map(|runs| self.bytes_in(&runs))
    }

    /// `None` if the frame lacks some of `runs`, or the scale register.
    fn value_of<'d>(
        &self,
        element: &Element<'d>,
        runs: &[Span],
    ) -> Option<(Slot<'d>, Result<Datum, String>)> {
        let scale = match element.scale_register() {
            Some(scale) => Some(self.read_bytes(&scale)?),
            None => None,
        };
        Some(element.decode(&self.bytes_in(runs)?, scale.as_deref()))
    }

    /// The derived values that have inputs, and all of them in the frame.
    pub fn derived(&self, device: &Device) -> Vec<Row> {
        let tables = Tables::of(device);
        let row = |(id, derived): (usize, &Derived)| {
            let first = device.element(device.inputs_of(id).into_iter().next()?);
            let text = match (
                tables.evaluate(device, id, |input| self.read_bytes(input))?,
                &derived.unit,
            ) {
                (Some(number), Some(unit)) => format!("{number} {unit}"),
                (Some(number), None) => number.to_string(),
                (None, _) => "missing".to_owned(),
            };
            let remark = format!("derived {}", after_steps(device, &first.point.before_read));
            Some(Row::new(&derived.name, text).remark(remark))
        };
        device.derived.iter().enumerate().filter_map(row).collect()
    }

    pub fn add_commands(&mut self, device: &Device) {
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
                    .push((vec![self.span], Row::new("command", &command.name)));
            }
        }
    }

    pub fn add_instructions(&mut self, device: &Device, data: &[u8]) {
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
                self.entries
                    .push((vec![at], Row::new(name, text).remark(remark)));
                offset += len;
            }
        }
    }

    /// In the order of the addresses, with a row for each run that nothing explains.
    pub fn rows(mut self) -> Vec<Row> {
        let table = self.span.table;
        let addresses = self.span.first..=self.span.last;
        let unexplained = addresses.filter(|&at| self.is_open(&[Span::new(table, at, at)]));
        let unexplained: Vec<_> = unexplained.collect();
        for run in unexplained.chunk_by(|a, b| a + 1 == *b) {
            let run = Span::new(table, run[0], run[run.len() - 1]);
            let row = match self.data {
                Some(_) => Row::new(place(run), self.raw_text(run)).remark("not described"),
                None => Row::new("not described", place(run)),
            };
            self.entries.push((vec![run], row));
        }
        self.entries
            .sort_by_key(|(spans, _)| spans.iter().map(|span| span.first).min());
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
