//! A file's bytes: reading them, and telling what kind of file they are.

mod encoding;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::limits::{FILE_BYTES, MIB, PDF_BYTES};
use crate::log::{Error, Log};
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
    EspHome,
    Telegraf,
    SunSpec,
}

/// How a register table is stored, unless in a workbook.
pub(crate) enum TableFormat {
    Delimited,
    Markdown,
    Html,
    Pdf,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Table => "a register table",
            Self::HomeAssistant => "Home Assistant YAML",
            Self::EspHome => "ESPHome YAML",
            Self::Telegraf => "Telegraf TOML",
            Self::SunSpec => "a SunSpec model",
        })
    }
}

/// Files that are not read, by their first bytes.
const OTHER_FILES: [(&[&[u8]], &str); 5] = [
    (
        &[
            b"\x89PNG",
            b"\xFF\xD8\xFF",
            b"GIF8",
            b"II*\0",
            b"MM\0*",
            b"RIFF",
        ],
        "a picture; run it through OCR, or type its table",
    ),
    (
        &[b"\x1F\x8B", b"7z\xBC\xAF", b"Rar!", b"\xFD7zXZ", b"BZh9"],
        "an archive; unpack it",
    ),
    (&[b"{\\rtf"], "an RTF document; save it as PDF or HTML"),
    (&[b"%!PS"], "PostScript; convert it to PDF"),
    (
        &[b"SQLite format"],
        "an SQLite database; export its table as CSV",
    ),
];

impl Input {
    /// Reads the file at `path`, and no further than the size limit.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let mut read = |file: File| {
            (&file).take(FILE_BYTES + 1).read_to_end(&mut bytes)?;
            let rest = size_limit(&bytes) - FILE_BYTES;
            file.take(rest).read_to_end(&mut bytes)
        };
        File::open(path)
            .and_then(&mut read)
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Self::new(&path.display().to_string(), bytes)
    }

    /// A file that is already in memory.
    pub fn new(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        if bytes.len() as u64 > size_limit(&bytes) {
            let limit = format!("larger than the limit of {} MiB", size_limit(&bytes) / MIB);
            return Err(Error::at(name, limit));
        }
        let name = name.to_owned();
        Ok(Self { name, bytes })
    }

    /// The name without its folders, which are the user's own business.
    pub(crate) fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    fn extension(&self) -> String {
        let extension = self.file_name().rsplit('.').next();
        extension.unwrap_or_default().to_ascii_lowercase()
    }

    /// The text, as far as it is needed to tell its kind. Its faults are reported when it is read.
    fn glance(&self) -> String {
        let text = self.text(&Options::default(), &mut Log::default());
        text.unwrap_or_else(|_| String::from_utf8_lossy(&self.bytes).into_owned())
    }

    pub(crate) fn kind(&self) -> Result<Kind, Error> {
        let seems = |what| Err(Error::at(&self.name, format!("it seems to be {what}")));
        let starts = |marks: &[&[u8]]| marks.iter().any(|mark| self.bytes.starts_with(mark));
        if let Some((_, what)) = OTHER_FILES.iter().find(|(marks, _)| starts(marks)) {
            return seems(*what);
        }
        if is_pdf(&self.bytes) || starts(&[b"PK\x03\x04", b"\xD0\xCF\x11\xE0"]) {
            return Ok(Kind::Table);
        }
        let (extension, text) = (self.extension(), self.glance());
        let has_line = |start: &str| {
            text.lines()
                .any(|line| line.trim_start().starts_with(start))
        };
        let has_key = |key: &str| text.lines().any(|line| line.starts_with(key));
        let has_platform = text
            .lines()
            .any(|line| line.contains("platform:") && line.contains("modbus_controller"));
        Ok(match extension.as_str() {
            "csv" | "tsv" | "xlsx" | "xlsm" | "xls" | "ods" | "md" | "markdown" | "html"
            | "htm" => Kind::Table,
            _ if has_line("[[inputs.modbus") => Kind::Telegraf,
            _ if has_platform || has_key("modbus_controller:") => Kind::EspHome,
            _ if has_key("esphome:") => {
                return seems(
                    "ESPHome YAML with no `modbus_controller`; import the package that has it",
                );
            }
            _ if has_key("format:") && (has_key("name:") || has_key("extends:")) => {
                return seems("a modbind description already; try `modbind check`");
            }
            "json" => Kind::SunSpec,
            "yaml" | "yml" => Kind::HomeAssistant,
            _ if text.trim_start().starts_with('{') => Kind::SunSpec,
            _ if has_key("modbus:") => Kind::HomeAssistant,
            _ if is_html(&text) => Kind::Table,
            _ if text.trim_start().starts_with("<?xml") || extension == "xml" => {
                return seems("XML, which is not read; save its table as XLSX or CSV");
            }
            "toml" | "conf" | "ini" | "eds" => {
                return seems(
                    "a configuration in TOML or INI, and has no `[[inputs.modbus]]` of Telegraf",
                );
            }
            "py" | "c" | "h" | "cpp" | "js" | "ts" | "go" | "rs" | "java" | "cs" | "ino" => {
                return seems(
                    "a program's source, which is not read; list its registers in a CSV file",
                );
            }
            "pdf" => return seems("no PDF, whatever its name: it does not start with `%PDF`"),
            _ => Kind::Table,
        })
    }

    /// Content counts before the name: programs export HTML and call it XLS.
    pub(crate) fn table_format(&self) -> TableFormat {
        if is_pdf(&self.bytes) {
            return TableFormat::Pdf;
        }
        let text = self.glance();
        let has_pipe_table = || {
            text.lines().any(|line| {
                line.starts_with("|-")
                    || line.starts_with("| -")
                    || line.starts_with("|:-")
                    || line.starts_with("| :-")
            })
        };
        match self.extension().as_str() {
            "md" | "markdown" if has_pipe_table() || !text.contains("<table") => {
                TableFormat::Markdown
            }
            "md" | "markdown" | "html" | "htm" => TableFormat::Html,
            _ if is_html(&text) => TableFormat::Html,
            "csv" | "tsv" => TableFormat::Delimited,
            _ if has_pipe_table() => TableFormat::Markdown,
            _ => TableFormat::Delimited,
        }
    }
}

fn is_html(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('<') && {
        let text = text.to_ascii_lowercase();
        text.contains("<html") || text.contains("<td") || text.starts_with("<!doctype html")
    }
}

/// Viewers allow a few bytes before the mark.
fn is_pdf(bytes: &[u8]) -> bool {
    bytes.windows(5).take(64).any(|start| start == b"%PDF-")
}

fn size_limit(bytes: &[u8]) -> u64 {
    if is_pdf(bytes) { PDF_BYTES } else { FILE_BYTES }
}
