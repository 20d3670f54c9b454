//! `modbind import`.

use std::io::{self, Write as _};
use std::path::{Path, PathBuf};
use std::{fs, panic};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use modbind_import::{
    CellType, DecimalMark, Factor, Input, LengthUnit, Limits, Log, Options, Pairs, Radix, Role,
    Tally,
};
use modbind_model::model::{Access, Addressing, Order, Table};

use crate::failure::Failure;
use crate::terminal;

const EXAMPLES: &str = "Examples:
  modbind import meter.xlsx --addressing modicon --word-order high_first --out meter.yaml
  modbind import configuration.yaml --out inverter.yaml
  modbind import model_1.json model_103.json model_160.json --count 160.module=2";

/// Make a description from a register table, Home Assistant YAML or SunSpec models
///
/// Nothing that changes a value is guessed: where the file does not say, the command stops and
/// names the flags that it needs. A row that cannot be imported is kept as a comment.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// CSV, TSV, XLSX, XLS or ODS tables, Home Assistant YAML, or SunSpec JSON
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the description here, and not to stdout
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace the --out file if it exists
    #[arg(long, requires = "out")]
    force: bool,
    /// The description's name [default: from the file]
    #[arg(long)]
    name: Option<String>,
    /// The encoding of a text file, such as gbk or windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The device's unit id; of a file with several devices, import only this one
    #[arg(long, value_name = "N")]
    unit_id: Option<u8>,
    #[command(flatten)]
    values: ValueArgs,
    #[command(flatten)]
    layout: LayoutArgs,
    /// Import only this hub
    #[arg(long, value_name = "NAME", help_heading = "Home Assistant")]
    hub: Option<String>,
    /// The wire address of the first model's ID register [default: 40002]
    #[arg(long, value_name = "ADDRESS", value_parser = crate::spelling::address, help_heading = "SunSpec")]
    base: Option<u16>,
    /// How often a group repeats, by its name or its count's: NPt=4, 160.module=2
    #[arg(long = "count", value_name = "NAME=N", value_parser = count, help_heading = "SunSpec")]
    counts: Vec<(String, u16)>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What a table's cells mean")]
struct ValueArgs {
    /// How addresses are counted; in modicon, 40001 is holding register 0
    #[arg(long, value_name = "STYLE", value_parser = one_of(&[
        ("zero_based", Addressing::ZeroBased),
        ("one_based", Addressing::OneBased),
        ("modicon", Addressing::Modicon),
    ]))]
    addressing: Option<Addressing>,
    /// The table that the rows are in
    #[arg(long, value_parser = one_of(&[
        ("holding", Table::Holding),
        ("input", Table::Input),
        ("coils", Table::Coils),
        ("discrete", Table::Discrete),
    ]))]
    table: Option<Table>,
    /// Which register of a wide number comes first
    #[arg(long, value_name = "ORDER", value_parser = one_of(&[
        ("high_first", Order::HighFirst),
        ("low_first", Order::LowFirst),
    ]))]
    word_order: Option<Order>,
    /// What a factor does to the raw number; an exponent is a power of ten
    #[arg(long, value_name = "USE", value_parser = one_of(&[
        ("multiply", Factor::Multiply),
        ("divide", Factor::Divide),
        ("exponent", Factor::Exponent),
    ]))]
    factor: Option<Factor>,
    /// What a type code means, as in 0x41=i32
    #[arg(long = "type", value_name = "CODE=TYPE", value_parser = type_code)]
    types: Vec<(String, CellType)>,
    /// The access of rows that give none [default: r]
    #[arg(long, value_parser = one_of(&[
        ("r", Access::Read),
        ("w", Access::Write),
        ("rw", Access::ReadWrite),
    ]))]
    access: Option<Access>,
    /// The base of addresses that do not show their own
    #[arg(long, value_parser = one_of(&[("decimal", Radix::Decimal), ("hex", Radix::Hex)]))]
    radix: Option<Radix>,
    /// The decimal mark, which tells what 1,000 is
    #[arg(long, value_name = "MARK", value_parser = one_of(&[
        ("point", DecimalMark::Point),
        ("comma", DecimalMark::Comma),
    ]))]
    decimal: Option<DecimalMark>,
    /// What lengths count
    #[arg(long, value_name = "UNIT", value_parser = one_of(&[
        ("registers", LengthUnit::Registers),
        ("bytes", LengthUnit::Bytes),
        ("bits", LengthUnit::Bits),
    ]))]
    length: Option<LengthUnit>,
    /// Whether limits and defaults are scaled values or raw numbers
    #[arg(long, value_name = "KIND", default_value = "values", value_parser = one_of(&[
        ("values", Limits::Values),
        ("raw", Limits::Raw),
    ]))]
    limits: Limits,
    /// Which neighbouring high and low rows become one 32-bit point
    #[arg(long, value_name = "WHICH", default_value = "clear", value_parser = one_of(&[
        ("clear", Pairs::Clear),
        ("all", Pairs::All),
        ("none", Pairs::None),
    ]))]
    pairs: Pairs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Where a table's cells are")]
struct LayoutArgs {
    /// A sheet, by name or number [default: all that hold a register table]
    #[arg(long = "sheet", value_name = "SHEET")]
    sheets: Vec<String>,
    /// The separator of a text file: one character, or `tab`
    #[arg(long, value_name = "CHARACTER", value_parser = separator)]
    separator: Option<u8>,
    /// The row that holds the titles; 0 if there is none
    #[arg(long, value_name = "N")]
    header_row: Option<usize>,
    /// A column's role, by its title, letter or number; ROLE= leaves the role out
    #[arg(long = "column", value_name = "ROLE=HEADER", value_parser = column, long_help = column_help())]
    columns: Vec<(Role, String)>,
}

/// One of `choices`, whose names may also be spelled with hyphens.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    const HYPHENATED: [&str; 4] = ["zero-based", "one-based", "high-first", "low-first"];
    let same = |one: &str, other: &str| one.replace('-', "_") == other;
    let names = choices.iter().map(move |&(name, _)| {
        PossibleValue::new(name).aliases(HYPHENATED.into_iter().filter(|alias| same(alias, name)))
    });
    PossibleValuesParser::new(names).try_map(move |text| {
        let found = choices.iter().find(|(name, _)| same(&text, name));
        found
            .map(|&(_, value)| value)
            .ok_or("not one of the choices")
    })
}

fn column_help() -> String {
    let roles: Vec<_> = Role::names().collect();
    let rows: Vec<_> = roles.chunks(8).map(|row| row.join(", ")).collect();
    format!(
        "A column's role, by its title, letter or number; ROLE= leaves the role out\n\n{}",
        rows.join(",\n")
    )
}

fn column(text: &str) -> Result<(Role, String), String> {
    let (role, title) = text.split_once('=').ok_or("expected ROLE=HEADER")?;
    Ok((role.trim().parse()?, title.trim().to_owned()))
}

fn type_code(text: &str) -> Result<(String, CellType), String> {
    let (code, name) = text.rsplit_once('=').ok_or("expected CODE=TYPE")?;
    Ok((code.trim().to_owned(), name.trim().parse()?))
}

fn count(text: &str) -> Result<(String, u16), String> {
    let (name, count) = text.split_once('=').ok_or("expected NAME=N")?;
    Ok((
        name.to_owned(),
        count
            .parse()
            .map_err(|_| "expected a count from 0 to 65535")?,
    ))
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        [byte] if !b"\"\r\n".contains(byte) => Ok(*byte),
        _ => Err("expected one ASCII character, or `tab`"),
    }
}

impl Args {
    fn options(self) -> Options {
        let Self { values, layout, .. } = self;
        Options {
            name: self.name,
            encoding: self.encoding,
            unit_id: self.unit_id,
            addressing: values.addressing,
            table: values.table,
            word_order: values.word_order,
            factor: values.factor,
            types: values.types,
            access: values.access,
            radix: values.radix,
            decimal: values.decimal,
            length: values.length,
            limits: values.limits,
            pairs: values.pairs,
            sheets: layout.sheets,
            separator: layout.separator,
            header_row: layout.header_row,
            columns: layout.columns,
            hub: self.hub,
            base: self.base,
            counts: self.counts,
        }
    }
}

pub fn run(args: Args) -> Result<(), Failure> {
    let (out, force) = (args.out.clone(), args.force);
    if let Some(out) = &out {
        refuse_to_replace(out, &args.files, force)?;
    }
    let inputs: Result<Vec<_>, _> = args.files.iter().map(|path| Input::open(path)).collect();
    let inputs = inputs.map_err(Failure::refused)?;
    quieten_workbook_reader();
    let mut log = Log::default();
    let imported = modbind_import::import(&inputs, &args.options(), &mut log);
    log.notes().iter().for_each(terminal::note);
    log.warnings().iter().for_each(terminal::warning);
    let imported = imported.map_err(Failure::refused)?;
    match &out {
        Some(out) => write(out, &imported.yaml, force).map_err(|error| {
            Failure::refused(format!("cannot write {}: {error}", out.display()))
        })?,
        None => terminal::print_verbatim(&imported.yaml)?,
    }
    terminal::remark(summary(imported.tally));
    Ok(())
}

/// The importer reports a panic of the workbook reader as a damaged file, which says it all.
fn quieten_workbook_reader() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic
            .location()
            .is_some_and(|location| location.file().contains("calamine"))
        {
            report(panic);
        }
    }));
}

fn refuse_to_replace(out: &Path, inputs: &[PathBuf], force: bool) -> Result<(), Failure> {
    let Ok(existing) = out.canonicalize() else {
        return Ok(());
    };
    let out = out.display();
    if inputs
        .iter()
        .any(|input| input.canonicalize().is_ok_and(|input| input == existing))
    {
        return Err(Failure::refused(format!(
            "{out} is being imported; choose another --out"
        )));
    }
    if force {
        return Ok(());
    }
    Err(Failure::refused(format!(
        "{out} exists; give --force to replace it"
    )))
}

/// Writes a new file, or replaces an old one only once the new text is whole.
fn write(out: &Path, text: &str, force: bool) -> io::Result<()> {
    if let Some(folder) = out.parent() {
        fs::create_dir_all(folder)?;
    }
    if force && out.is_file() {
        let out = out.canonicalize()?;
        let draft = out.with_added_extension(format!("{}.tmp", std::process::id()));
        write(&draft, text, false)?;
        return fs::rename(&draft, out);
    }
    fs::File::create_new(out)?
        .write_all(text.as_bytes())
        .inspect_err(|_| {
            // Half a description would only be in the way of the next attempt.
            let _ = fs::remove_file(out);
        })
}

fn summary(
    Tally {
        imported,
        points,
        refused,
        unused,
    }: Tally,
) -> String {
    let noun =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!(
        "imported {} of {} as {}; kept as comments: {refused} refused, {unused} reserved or unused",
        imported,
        noun(imported + refused, "row"),
        noun(points, "point"),
    )
}
