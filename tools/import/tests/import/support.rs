//! Imports text, and shows what the checker makes of the result.

use std::fmt::Write as _;

use modbind_import::{Error, Imported, Input, Log, Options, Tally, import};
use modbind_model::load::load_text;
use modbind_model::model::{
    Addressing, Base, Device, Order, Point, Scale, Shape, Table, ValueType,
};

/// The answers that most tables need.
pub fn usual() -> Options {
    Options {
        addressing: Some(Addressing::ZeroBased),
        table: Some(Table::Holding),
        word_order: Some(Order::HighFirst),
        ..Options::default()
    }
}

pub struct Outcome {
    pub yaml: String,
    pub tally: Tally,
    /// Notes and warnings, one a line.
    pub log: String,
    /// The warnings as they are summed up.
    pub report: Vec<String>,
    pub devices: Vec<Device>,
}

pub fn attempt(files: &[(&str, &[u8])], options: &Options) -> Result<Outcome, String> {
    let inputs = files
        .iter()
        .map(|(name, bytes)| Input::new(name, bytes.to_vec()));
    let inputs = inputs
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| error.to_string())?;
    let mut log = Log::default();
    outcome(import(&inputs, options, &mut log), &log)
}

pub fn outcome(imported: Result<Imported, Error>, log: &Log) -> Result<Outcome, String> {
    let imported = imported.map_err(|error| error.to_string())?;
    let report = load_text("out.yaml", &imported.yaml);
    assert!(report.diagnostics.is_empty(), "{}", report.diagnostics);
    Ok(Outcome {
        yaml: imported.yaml,
        tally: imported.tally,
        log: [log.notes(), &log.warnings()].concat().join("\n"),
        report: log.report(),
        devices: report.description.unwrap().devices,
    })
}

#[track_caller]
pub fn file(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> Outcome {
    match attempt(&[(name, bytes.as_ref())], options) {
        Ok(outcome) => outcome,
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
pub fn csv(text: &str) -> Outcome {
    file("map.csv", text, &usual())
}

#[track_caller]
pub fn refusal(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> String {
    match attempt(&[(name, bytes.as_ref())], options) {
        Ok(outcome) => panic!("imported as\n{}", outcome.yaml),
        Err(error) => error,
    }
}

#[track_caller]
pub fn contains(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in\n{text}");
}

impl Outcome {
    /// A line for each point of one variant, with its wire address.
    pub fn lines(&self, variant: usize) -> Vec<String> {
        let device = &self.devices[variant];
        device
            .points
            .iter()
            .map(|point| line(device, point))
            .collect()
    }

    #[track_caller]
    pub fn gives(self, expected: &[&str]) -> Self {
        assert_eq!(self.lines(0), expected, "\n{}\n{}", self.log, self.yaml);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        contains(&self.log, text);
        self
    }

    #[track_caller]
    pub fn writes(self, text: &str) -> Self {
        contains(&self.yaml, text);
        self
    }
}

fn line(device: &Device, point: &Point) -> String {
    let (name, table, base) = (&point.name, point.table.name(), point.kind.base);
    let mut line = format!("{name}: {table} {} {}", point.address, base.name());
    if let Base::String { words } | Base::Bytes { words } = base {
        write!(line, "({words})").unwrap();
    }
    for dimension in &point.dimensions {
        write!(line, " [{} every {}]", dimension.count, dimension.stride).unwrap();
    }
    for (order, word) in [
        (point.word_order, " low_word"),
        (point.byte_order, " low_byte"),
    ] {
        let matters = word == " low_byte" || (base.words() > 1 && !base.is_bytes());
        line += if order == Order::LowFirst && matters {
            word
        } else {
            ""
        };
    }
    if point.access.writable() {
        write!(line, " {}", point.access.name()).unwrap();
    }
    if point.unchecked {
        line += " unchecked";
    }
    if let Some(register) = point.scale_register {
        write!(line, " *10^{}", device.points[register.point].name).unwrap();
    }
    line + &meaning(&point.kind)
}

fn meaning(kind: &ValueType) -> String {
    let mut parts = Vec::new();
    if kind.scale != Scale::ONE {
        parts.push(format!("*{:?}", kind.scale.factor()));
    }
    if kind.scale.offset().numerator() != 0 {
        parts.push(format!("+{:?}", kind.scale.offset()));
    }
    parts.extend(kind.unit.clone());
    if kind.min.is_some() || kind.max.is_some() {
        let [min, max] = [kind.min, kind.max].map(|end| end.map(|end| end.to_string()));
        parts.push(format!(
            "{}..{}",
            min.unwrap_or_default(),
            max.unwrap_or_default()
        ));
    }
    parts.extend(matches!(kind.shape, Shape::Special(_)).then(|| "or".to_owned()));
    parts.extend(
        kind.choices()
            .iter()
            .map(|choice| format!("{}={}", choice.raw, choice.name)),
    );
    parts.extend(kind.fields().iter().map(|field| {
        format!(
            "<{} {}+{}{}>",
            field.name,
            field.low_bit,
            field.width,
            meaning(&field.kind)
        )
    }));
    parts.iter().map(|part| format!(" {part}")).collect()
}
