//! A file's bytes as text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Input;
use crate::log::{Error, Log, quote};
use crate::options::Options;

impl Input {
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
            "it has zero bytes, so it is neither text nor a workbook or a PDF",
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
        if let Some(encoding) = declared_encoding(bytes) {
            return Ok(encoding);
        }
        let advice = "name its encoding with --encoding, such as gbk, big5 or windows-1251";
        let encoding = legacy_encoding(bytes);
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

/// The encoding that an HTML page names.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]);
    let name = regex!(r#"(?i)<meta[^>]*charset\s*=\s*["']?([\w-]+)"#).captures(&head)?;
    Encoding::for_label_no_replacement(name[1].as_bytes())
        .filter(|found| found.output_encoding() != UTF_8)
}

/// A register table has little text to go by, so what it often has comes first: the Chinese title
/// of its addresses, or signs such as `℃` and `°` as the only letters outside ASCII.
fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let (chinese, _, malformed) = GB18030.decode(bytes);
    let has_only_signs = chinese
        .chars()
        .all(|c| c.is_ascii() || "℃℉°Ω±×～μ‰，：；（）é".contains(c));
    if !malformed && (has_only_signs || chinese.contains("地址") || chinese.contains("寄存器"))
    {
        return GB18030;
    }
    let is_western = |run: &[u8]| {
        let text = WINDOWS_1252.decode_without_bom_handling(run).0;
        run.len() <= 2 && text.chars().all(|c| "°µ²³±×–—…\u{A0}äöüÄÖÜßé".contains(c))
    };
    if bytes.split(u8::is_ascii).all(is_western) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    match detector.guess(None, Utf8Detection::Deny) {
        guess if guess == GBK => GB18030,
        guess => guess,
    }
}
