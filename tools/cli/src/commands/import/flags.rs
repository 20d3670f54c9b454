//! The flags that say how a register table is to be read.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use modbind_import::{
    CellType, DecimalMark, Factor, LengthUnit, Limits, Options, Pairs, Radix, Role,
};
use modbind_model::model::{Access, Addressing, Order, Table};

#[derive(clap::Args)]
#[command(next_help_heading = "What a table's cells mean")]
pub struct ValueArgs {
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
    /// What a type code means, as in 0x41=i32, or with a scale 2=i16*0.1
    #[arg(long = "type", value_name = "CODE=TYPE", value_parser = type_code)]
    types: Vec<(String, CellType)>,
    /// The type of rows that give none, such as f32
    #[arg(long, value_name = "TYPE")]
    default_type: Option<CellType>,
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
    /// Whether limits and defaults are scaled values or raw numbers [default: as the table shows]
    #[arg(long, value_name = "KIND", value_parser = one_of(&[
        ("values", Limits::Values),
        ("raw", Limits::Raw),
    ]))]
    limits: Option<Limits>,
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
pub struct LayoutArgs {
    /// The pages of a PDF, counted from its first, as in 3-9 or 3-9,12 [default: all]
    #[arg(long, value_name = "PAGES", value_delimiter = ',', value_parser = pages)]
    pages: Vec<RangeInclusive<usize>>,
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

pub fn count(text: &str) -> Result<(String, u16), String> {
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

fn pages(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let last = if last.is_empty() {
        Ok(usize::MAX)
    } else {
        last.trim().parse()
    };
    match (first.trim().parse(), last) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected pages counted from 1, as in 3-9 or 3-9,12"),
    }
}

pub fn options(values: ValueArgs, layout: LayoutArgs) -> Options {
    Options {
        addressing: values.addressing,
        table: values.table,
        word_order: values.word_order,
        factor: values.factor,
        types: values.types,
        default_type: values.default_type,
        access: values.access,
        radix: values.radix,
        decimal: values.decimal,
        length: values.length,
        limits: values.limits.unwrap_or_default(),
        pairs: values.pairs,
        pages: layout.pages,
        sheets: layout.sheets,
        separator: layout.separator,
        header_row: layout.header_row,
        columns: layout.columns,
        ..Options::default()
    }
}
