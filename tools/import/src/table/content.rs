//! Whether a column's cells are what its title suggests.

use std::collections::HashSet;

use regex_lite::Regex;

use super::cell::address::{address, bits};
use super::cell::{is_one_of, keywords, number, plain, types, values};
use super::role::{Certainty, Claim, Role};
use super::source::Row;
use crate::options::Radix;

/// How many cells of a column are looked at.
pub const SAMPLE: usize = 300;

pub fn sample(rows: &[Row], column: usize) -> Vec<String> {
    let records = rows.iter().filter(|row| row.filled().count() > 1);
    let cells = records
        .map(|row| plain(row.cell(column)))
        .filter(|cell| !cell.is_empty());
    cells.take(SAMPLE).collect()
}

/// Whether `cells` are mostly powers of ten, with fractions among them, or both ones and tens.
pub fn look_like_scales(cells: &[String]) -> bool {
    let count = |pattern: &Regex| cells.iter().filter(|cell| pattern.is_match(cell)).count();
    let fractions = count(regex!(r"^(0[.,]0*1|1/10+)$"));
    let (ones, tens) = (count(regex!("^1$")), count(regex!("^10{1,4}$")));
    let is_varied = fractions > 0 || (ones > 0 && tens > 0 && ones + tens == cells.len());
    is_varied && (fractions + ones + tens) * 4 > cells.len() * 3
}

/// Whether `cells` bear out a claim.
pub fn suits(claim: Claim, cells: &[String]) -> bool {
    let most =
        |test: fn(&str) -> bool| cells.iter().filter(|cell| test(cell)).count() * 2 > cells.len();
    let distinct = || cells.iter().collect::<HashSet<_>>().len();
    let is_address = |cell: &str| {
        cell.contains(|c: char| c.is_ascii_digit())
            && [Radix::Decimal, Radix::Hex]
                .iter()
                .any(|radix| address(cell, *radix).is_some())
    };
    match claim.role {
        Role::Address if claim.certainty == Certainty::Whole => cells.iter().any(|c| is_address(c)),
        // The makers of drives call a parameter's number its function code.
        Role::Function if claim.certainty == Certainty::Whole => {
            most(|cell| keywords::functions(cell).is_some() || keywords::table(cell).is_some())
        }
        _ if claim.certainty == Certainty::Whole => true,
        Role::Address => most(is_address) && distinct() * 8 > cells.len(),
        Role::EndAddress => most(is_address),
        Role::Name => {
            most(|cell| cell.contains(char::is_alphabetic)) && distinct() * 2 > cells.len()
        }
        Role::Description => most(|cell| cell.contains(char::is_alphabetic)),
        Role::Group => distinct() * 2 <= cells.len(),
        // A column of 16 and 32 is a width.
        Role::Bit => most(|cell| bits(cell).is_some()) && !most(|cell| is_one_of(cell, "16 32 64")),
        Role::Table => most(|cell| keywords::table(cell).is_some()),
        // Under `Read` or `Write`, a column of ones says yes.
        Role::Function if claim.certainty == Certainty::Doubtful && most(|cell| cell == "1") => {
            false
        }
        Role::Function => most(|cell| keywords::functions(cell).is_some()),
        Role::Type => most(|cell| types::parse(cell).is_some()),
        Role::Signed => most(|cell| keywords::signed(cell).is_some()),
        Role::Length => most(|cell| number::length(cell).is_some()),
        Role::Order => most(|cell| keywords::order(cell).is_some()),
        Role::Access => most(|cell| keywords::access(cell).is_some()),
        Role::Readable | Role::Writable => most(|cell| keywords::yes_or_no(cell).is_some()),
        Role::Scale | Role::Divisor => most(|cell| number::scale(cell, None).is_ok()),
        Role::Decimals => cells.iter().any(|cell| cell.starts_with("FIX")),
        Role::Values => cells
            .iter()
            .any(|cell| number::range(cell, None).is_some() || values::listed(cell).is_some()),
        _ => true,
    }
}
