//! Refuses what the YAML library must not be given.
//!
//! The library holds a whole document in memory before it shows any of it, takes quadratic time
//! over deep brackets, and confuses aliases once an anchor is defined twice. This scan follows
//! YAML just far enough to tell brackets and anchors from text.

use std::collections::HashMap;
use std::io::BufRead as _;

use super::limits::{ENTRIES, FILE_BYTES, NESTING, POINTS};
use crate::diagnostic::{Log, Place};

struct Scanner<'t> {
    log: &'t Log,
    file: u8,
    bytes: &'t [u8],
    at: usize,
    line_start: usize,
    brackets: usize,
    /// A bit for each depth of brackets, set if the open one is a list.
    lists: u64,
    entries: usize,
    addresses: usize,
    /// The column of the last scalar or bracket, which may turn out to be a key.
    key_column: Option<usize>,
    /// The column of the key or dash whose value comes next.
    parent_column: usize,
    /// The columns of the open mappings and lists that have no brackets.
    indents: Vec<usize>,
    anchors: HashMap<&'t [u8], Place>,
}

/// About how many keys and list items `text` has.
pub(super) fn scan(log: &Log, file: u8, text: &str) -> Option<usize> {
    if log.source_bytes() > FILE_BYTES {
        let message = format!(
            "the description is larger than the limit of {} MiB",
            FILE_BYTES >> 20
        );
        return log.error(Place::whole(file), message).fail();
    }
    let mut scanner = Scanner {
        log,
        file,
        bytes: text.as_bytes(),
        at: 0,
        line_start: 0,
        brackets: 0,
        lists: 0,
        entries: 0,
        addresses: 0,
        key_column: None,
        parent_column: 0,
        indents: Vec::new(),
        anchors: HashMap::new(),
    };
    while scanner.at < text.len() {
        scanner.token()?;
    }
    Some(scanner.entries)
}

impl Scanner<'_> {
    /// The end of the text reads as a line break.
    fn byte(&self, at: usize) -> u8 {
        if at < self.bytes.len() {
            self.bytes[at]
        } else {
            b'\n'
        }
    }

    fn blank_at(&self, at: usize) -> bool {
        matches!(self.byte(at), b' ' | b'\t' | b'\n')
    }

    fn token(&mut self) -> Option<()> {
        let (byte, column) = (self.bytes[self.at], self.at - self.line_start);
        let (in_flow, start) = (self.brackets > 0, self.at);
        self.at += 1;
        match byte {
            b' ' | b'\t' => {}
            b'\n' => {
                (self.line_start, self.key_column) = (self.at, self.key_column.filter(|_| in_flow))
            }
            b'#' => self.skip_line(),
            b'-' if column == 0 && self.bytes[start..].starts_with(b"---") => self.at += 2,
            b']' | b'}' => self.brackets = self.brackets.saturating_sub(1),
            b',' => self.count(start)?,
            // In a list, these make a mapping of their own.
            b':' | b'?' if in_flow && self.lists >> self.brackets & 1 == 1 => self.count(start)?,
            b':' | b'?' if in_flow => {}
            b':' | b'?' | b'-' if self.blank_at(self.at) => {
                self.parent_column = self.key_column.take().unwrap_or(column);
                self.indent(start)?;
                self.count(start)?;
            }
            b'|' | b'>' if !in_flow => self.skip_deeper_lines(),
            _ => {
                self.key_column.get_or_insert(column);
                self.node(byte, start)?;
            }
        }
        Some(())
    }

    fn node(&mut self, first: u8, start: usize) -> Option<()> {
        match first {
            b'[' | b'{' => {
                self.brackets += 1;
                if self.brackets > NESTING {
                    return self.refuse(start, too_deep());
                }
                self.lists =
                    self.lists & !(1 << self.brackets) | u64::from(first == b'[') << self.brackets;
                self.count(start)?;
            }
            b'"' | b'\'' => self.skip_quoted(first),
            b'&' | b'*' | b'!' => {
                while !self.blank_at(self.at) && !b",[]{}".contains(&self.bytes[self.at]) {
                    self.at += 1;
                }
                if first == b'&' {
                    self.anchor(start)?;
                }
            }
            _ => self.skip_plain(),
        }
        if self.byte(self.at) == b':'
            && let b"address" | b"\"address\"" | b"addresses" | b"\"addresses\"" =
                &self.bytes[start..self.at]
        {
            self.addresses += 1;
            if self.addresses > POINTS {
                return self.refuse(
                    start,
                    format!("the file passes the limit of {POINTS} points"),
                );
            }
        }
        Some(())
    }

    fn refuse(&self, at: usize, message: String) -> Option<()> {
        self.log
            .error(Place::new(self.file, at..at + 1), message)
            .fail()
    }

    fn count(&mut self, at: usize) -> Option<()> {
        self.entries += 1;
        if self.entries > ENTRIES {
            return self.refuse(
                at,
                format!("the file passes the limit of {ENTRIES} keys and list items"),
            );
        }
        Some(())
    }

    fn indent(&mut self, at: usize) -> Option<()> {
        while let [.., last] = self.indents[..]
            && last >= self.parent_column
        {
            self.indents.pop();
        }
        self.indents.push(self.parent_column);
        if self.indents.len() > NESTING {
            return self.refuse(at, too_deep());
        }
        Some(())
    }

    fn anchor(&mut self, start: usize) -> Option<()> {
        let place = Place::new(self.file, start..self.at);
        match self.anchors.insert(&self.bytes[start..self.at], place) {
            None => Some(()),
            Some(first) => {
                let draft = self.log.error(place, "this anchor is defined twice");
                draft
                    .also(first, "first here")
                    .help("give each anchor a name of its own")
                    .fail()
            }
        }
    }

    fn skip_line(&mut self) {
        let line = self.bytes.get(self.at..).unwrap_or_default();
        let length = { line }.skip_until(b'\n').unwrap_or(0);
        self.at += length - usize::from(line[..length].ends_with(b"\n"));
    }

    /// Skips the rest of a scalar that goes on in the lines that are indented further than its key.
    fn skip_deeper_lines(&mut self) {
        self.skip_line();
        while self.at < self.bytes.len() {
            let mut text = self.at + 1;
            while self.byte(text) == b' ' {
                text += 1;
            }
            if self.byte(text) != b'\n' && text - self.at - 1 <= self.parent_column {
                return;
            }
            self.at = text;
            self.skip_line();
        }
    }

    fn skip_quoted(&mut self, quote: u8) {
        while self.at < self.bytes.len() {
            let byte = self.bytes[self.at];
            self.at += if byte == b'\\' && quote == b'"' { 2 } else { 1 };
            if byte == quote {
                return;
            }
        }
    }

    fn skip_plain(&mut self) {
        while self.at < self.bytes.len() {
            match self.bytes[self.at] {
                b':' if self.blank_at(self.at + 1) => return,
                b'#' if self.blank_at(self.at - 1) => return,
                b',' | b'[' | b']' | b'{' | b'}' if self.brackets > 0 => return,
                b'\n' if self.brackets == 0 => return self.skip_deeper_lines(),
                _ => self.at += 1,
            }
        }
    }
}

pub(super) fn too_deep() -> String {
    format!("mappings and lists are nested deeper than the limit of {NESTING}")
}
