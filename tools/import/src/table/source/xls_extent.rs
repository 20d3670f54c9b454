//! Measures an XLS file by walking its records.

use std::io::{Cursor, Read};

use super::extent::{Budget, damaged};

const BEGIN_SHEET: u16 = 0x0809;
const PASSWORD: u16 = 0x002F;
const SHARED_STRINGS: u16 = 0x00FC;
const CONTINUATION: u16 = 0x003C;
const SHARED_STRING_CELL: u16 = 0x00FD;
const NUMBERS_IN_A_ROW: u16 = 0x00BD;
const OTHER_CELLS: [u16; 6] = [0x0006, 0x00D6, 0x0203, 0x0204, 0x0205, 0x027E];

const PROTECTED: &str = "it is protected by a password; save a copy without one";

pub fn measure_xls(bytes: &[u8]) -> Result<(), String> {
    let stream = workbook_stream(bytes)?;
    let (mut budget, mut lengths) = (Budget::default(), Vec::new());
    let mut records = records(&stream).peekable();
    while let Some((kind, data)) = records.next() {
        // A cell's record starts with its row and its column.
        let mut spend = |column_at, length| match (number(data, 0, 2), number(data, column_at, 2)) {
            (Some(row), Some(column)) => budget.spend_on(row, column, length),
            _ => Ok(()),
        };
        match kind {
            PASSWORD => return Err(PROTECTED.to_owned()),
            SHARED_STRINGS => {
                let more = std::iter::from_fn(|| records.next_if(|next| next.0 == CONTINUATION));
                let rest: Vec<_> = more.map(|(_, data)| data).collect();
                let mut strings = Strings {
                    part: data.get(8..).unwrap_or_default(),
                    rest: &rest,
                };
                lengths = std::iter::from_fn(|| strings.next_length()).collect();
            }
            SHARED_STRING_CELL => {
                let length = number(data, 6, 4).and_then(|index| lengths.get(index));
                spend(2, length.copied().unwrap_or(0))?;
            }
            NUMBERS_IN_A_ROW => spend(data.len().saturating_sub(2), 0)?,
            _ if OTHER_CELLS.contains(&kind) => spend(2, 0)?,
            BEGIN_SHEET => budget.next_sheet(),
            _ => {}
        }
    }
    Ok(())
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.exists("EncryptedPackage") {
        return Err(PROTECTED.to_owned());
    }
    let name = if file.exists("Workbook") {
        "Workbook"
    } else {
        "Book"
    };
    let mut stream = Vec::new();
    let mut part = file
        .open_stream(name)
        .map_err(damaged)?
        .take(bytes.len() as u64);
    part.read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

/// Each record's kind and data.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (number(stream, 0, 2)?, number(stream, 2, 2)?);
        let data;
        (data, stream) = stream[4..].split_at_checked(length)?;
        Some((kind as u16, data))
    })
}

/// The little-endian number of `size` bytes at `at`.
fn number(data: &[u8], at: usize, size: usize) -> Option<usize> {
    let bytes = data.get(at..at + size)?.iter().rev();
    Some(bytes.fold(0, |value, byte| value << 8 | usize::from(*byte)))
}

/// The table of shared strings, which runs over several records. Each cell gets its own copy of a
/// string, so their lengths count towards the limit on text.
struct Strings<'a> {
    part: &'a [u8],
    rest: &'a [&'a [u8]],
}

impl Strings<'_> {
    fn next_length(&mut self) -> Option<usize> {
        const WIDE: usize = 1;
        const PHONETIC: usize = 4;
        const FORMATTED: usize = 8;
        if self.part.is_empty() {
            self.next_part()?;
        }
        let (length, mut flags) = (self.take(2)?, self.take(1)?);
        let runs = self.take(if flags & FORMATTED == 0 { 0 } else { 2 })?;
        let phonetic = self.take(if flags & PHONETIC == 0 { 0 } else { 4 })?;
        let mut characters = self.skip(length, 1 + (flags & WIDE));
        while characters > 0 {
            // Text that goes on in another record states its width again.
            self.next_part()?;
            flags = self.take(1)?;
            characters = self.skip(characters, 1 + (flags & WIDE));
        }
        let mut bytes = self.skip(phonetic.saturating_add(runs * 4), 1);
        while bytes > 0 {
            self.next_part()?;
            bytes = self.skip(bytes, 1);
        }
        Some(length)
    }

    fn next_part(&mut self) -> Option<()> {
        (self.part, self.rest) = self.rest.split_first().map(|(part, rest)| (*part, rest))?;
        Some(())
    }

    fn take(&mut self, size: usize) -> Option<usize> {
        let value = number(self.part, 0, size)?;
        self.part = &self.part[size..];
        Some(value)
    }

    /// Skips up to `count` items of `size` bytes, and gives how many this record lacks.
    fn skip(&mut self, count: usize, size: usize) -> usize {
        let here = count.min(self.part.len() / size);
        self.part = &self.part[here * size..];
        count - here
    }
}
