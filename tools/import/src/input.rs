//! A file's bytes: reading them, telling its kind, and decoding its text.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, GB18030, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits::{FILE_BYTES, MIB};
use crate::log::{Error, Log, quote};
use crate::options::Options;

/// A file to import.
#[derive(Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Table,
    HomeAssistant,
    SunSpec,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Table => "a register table",
            Self::HomeAssistant => "Home Assistant YAML",
            Self::SunSpec => "a SunSpec model",
        })
    }
}

impl Input {
    /// Reads the file at `path`, and no further than the size limit.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Self::new(&path.display().to_string(), bytes)
    }

    /// A file that is already in memory.
    pub fn new(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        if bytes.len() as u64 > FILE_BYTES {
            let limit = format!("larger than the limit of {} MiB", FILE_BYTES / MIB);
            return Err(Error::at(name, limit));
        }
        let name = name.to_owned();
        Ok(Self { name, bytes })
    }

    /// The name without its folders, which are the user's own business.
    pub(crate) fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    pub(crate) fn kind(&self) -> Kind {
        let extension = self.file_name().rsplit('.').next().unwrap_or_default();
        match extension.to_ascii_lowercase().as_str() {
            "json" => return Kind::SunSpec,
            "yaml" | "yml" => return Kind::HomeAssistant,
            "csv" | "tsv" | "xlsx" | "xlsm" | "xls" | "ods" => return Kind::Table,
            _ => {}
        }
        let start = &self.bytes[..self.bytes.len().min(1 << 16)];
        let (text, ..) = UTF_8.decode(start);
        if text.trim_start().starts_with('{') {
            Kind::SunSpec
        } else if text.lines().any(|line| line.starts_with("modbus:")) {
            Kind::HomeAssistant
        } else {
            Kind::Table
        }
    }

    /// The file as text, with every line ending in `\n`.
    pub(crate) fn text(&self, options: &Options, log: &mut Log) -> Result<String, Error> {
        let encoding = match &options.encoding {
            Some(label) => {
                Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                    let known = "try utf-8, gbk, big5, shift_jis, windows-1251 or windows-1252";
                    Error::new(format!("--encoding {} is unknown; {known}", quote(label)))
                })?
            }
            None => self.find_encoding(log)?,
        };
        let (text, used, malformed) = encoding.decode(&self.bytes);
        if malformed {
            let line = text
                .split('\u{FFFD}')
                .next()
                .unwrap_or_default()
                .split('\n');
            let cause = format!("not {}; name its encoding with --encoding", used.name());
            return Err(Error::at(
                format!("{}: line {}", self.name, line.count()),
                cause,
            ));
        }
        // DOS programs end a file with Ctrl-Z, and some exporters pad it with zeros.
        let text = text.trim_end_matches(['\0', '\x1A']);
        if text.contains('\0') {
            return Err(self.not_text());
        }
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\r\n", "\n");
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    fn not_text(&self) -> Error {
        Error::at(
            &self.name,
            "it has zero bytes, so it is neither text nor an XLSX, XLS or ODS workbook",
        )
    }

    fn find_encoding(&self, log: &mut Log) -> Result<&'static Encoding, Error> {
        let bytes = &self.bytes;
        if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
            return Err(Error::at(
                &self.name,
                "UTF-32 is not read; save it as UTF-8",
            ));
        }
        if bytes.starts_with(b"%PDF") {
            let advice = "a PDF is not read; copy its table into a spreadsheet";
            return Err(Error::at(&self.name, advice));
        }
        if let Some((encoding, _)) = Encoding::for_bom(bytes) {
            return Ok(encoding);
        }
        if let Some(encoding) = unmarked_utf16(bytes) {
            return Ok(encoding);
        }
        if bytes.contains(&0) {
            return Err(self.not_text());
        }
        if is_mostly_utf8(bytes) {
            return Ok(UTF_8);
        }
        let advice = "name its encoding with --encoding, such as gbk, big5 or windows-1251";
        let encoding = legacy_encoding(bytes)
            .ok_or_else(|| Error::at(&self.name, format!("not UTF-8; {advice}")))?;
        log.warn_once(format!(
            "{}: not UTF-8, so read as {}; if the labels look wrong, {advice}",
            self.name,
            encoding.name()
        ));
        Ok(encoding)
    }
}

/// A stray byte in UTF-8 is an error at its line, and no sign of another encoding.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk
            .valid()
            .bytes()
            .filter(|byte| !byte.is_ascii())
            .count();
        bad += chunk.invalid().len();
    }
    good >= bad * 4
}

/// Digits and separators put a zero in every other byte of UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side: usize| bytes.chunks_exact(2).filter(|pair| pair[side] == 0).count();
    let enough = bytes.len() / 8;
    match (zeros(0), zeros(1)) {
        (first, second) if second > enough && first <= second / 8 => Some(UTF_16LE),
        (first, second) if first > enough && second <= first / 8 => Some(UTF_16BE),
        _ => None,
    }
}

/// Chinese comes in pairs of high bytes, and Western text has them one at a time.
fn legacy_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let runs: Vec<usize> = bytes
        .split(u8::is_ascii)
        .map(<[u8]>::len)
        .filter(|&length| length > 0)
        .collect();
    let share = |test: fn(usize) -> bool| runs.iter().filter(|&&run| test(run)).count() * 100;
    if share(|run| run % 2 == 0) >= runs.len() * 90 && !GB18030.decode(bytes).2 {
        return Some(GB18030);
    }
    (share(|run| run <= 2) >= runs.len() * 90).then_some(WINDOWS_1252)
}
