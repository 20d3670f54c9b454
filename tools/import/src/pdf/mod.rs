//! The pages of a PDF, as lines of text and tables of cells.

mod glyphs;
mod ruled;
mod unruled;
mod worker;

use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use pdfplumber::{ExtractOptions, Pdf, PdfError, PdfErrorKind};
use serde::{Deserialize, Serialize};

pub use worker::serve_pdf_pages;

use crate::input::Input;
use crate::limits::{PDF_PAGE_OBJECTS, PDF_PAGES, UNPACKED_BYTES};
use crate::log::Error;
use crate::options::Options;

#[derive(Serialize, Deserialize)]
pub struct Page {
    /// Counted from 1, as a viewer shows it.
    pub number: usize,
    /// From the top down.
    pub items: Vec<Item>,
}

#[derive(Serialize, Deserialize)]
pub enum Item {
    Line(Line),
    Table(Table),
}

/// A line of text outside the tables.
#[derive(Serialize, Deserialize)]
pub struct Line {
    pub text: String,
    pub size: f64,
    pub bold: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Table {
    /// A cell that is merged downwards is in each of its rows.
    pub rows: Vec<Vec<Cell>>,
    /// Whether lines part its rows. If not, a wrapped cell may be taken for another row's.
    pub has_row_rules: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Cell {
    pub left: f64,
    pub right: f64,
    pub text: String,
}

/// What reading a file gives, in order. `Failed` is the last.
#[derive(Serialize, Deserialize)]
enum Event {
    /// The numbers of the pages that will follow.
    Opened(RangeInclusive<usize>),
    Page(Page),
    /// The number of a page that cannot be read, and why.
    Unreadable(usize, String),
    Failed(String),
}

/// How far before `--pages` a table's header and headings are looked for.
const LOOK_BACK: usize = 30;
const PAGES_PER_REPORT: usize = 25;
const TIME_PER_REPORT: Duration = Duration::from_secs(3);

/// The pages that `--pages` asks for, after some that lead up to them.
pub fn pages(input: &Input, options: &Options) -> Result<Vec<Page>, Error> {
    let first = options.pages.iter().map(|range| *range.start()).min();
    let last = options.pages.iter().map(|range| *range.end()).max();
    let wanted = first.unwrap_or(1)..=last.unwrap_or(usize::MAX);
    let (mut pages, mut last_page, mut reported) = (Vec::new(), 0, Instant::now());
    let mut take = |event| {
        match event {
            Event::Opened(range) => last_page = *range.end(),
            Event::Failed(cause) => return Err(cause),
            Event::Unreadable(number, cause) if options.wants_page(number) => {
                return Err(format!("page {number}: {cause}; --pages can leave it out"));
            }
            Event::Unreadable(..) => {}
            Event::Page(page) => {
                let is_due = page.number.is_multiple_of(PAGES_PER_REPORT)
                    || reported.elapsed() > TIME_PER_REPORT;
                if let Some(progress) = options.progress.filter(|_| is_due) {
                    let (name, number) = (&input.name, page.number);
                    progress(&format!("{name}: reading page {number} of {last_page}"));
                    reported = Instant::now();
                }
                pages.push(page);
            }
        }
        Ok(())
    };
    match &options.pdf_worker[..] {
        [] => extract(&input.bytes, wanted, &mut take),
        command => worker::run(command, &input.bytes, wanted, &mut take),
    }
    .map_err(|cause| Error::at(&input.name, cause))?;
    Ok(pages)
}

type Take<'a> = &'a mut dyn FnMut(Event) -> Result<(), String>;

fn extract(bytes: &[u8], wanted: RangeInclusive<usize>, take: Take) -> Result<(), String> {
    let options = ExtractOptions {
        max_objects_per_page: PDF_PAGE_OBJECTS,
        max_stream_bytes: UNPACKED_BYTES as usize,
        collect_warnings: false,
        dedupe: None,
        ..ExtractOptions::default()
    };
    let opened = guarded(
        || match Pdf::open_bytes(bytes, Some(options)).map_err(explain)? {
            pdf if pdf.page_count() > 0 => Ok(pdf),
            _ => Err(format!("{BROKEN}: it has no pages")),
        },
    );
    let pdf = match opened {
        Ok(pdf) => pdf,
        // A file that cannot be decrypted may fail in any way.
        Err(_) if bytes.windows(8).any(|key| key == b"/Encrypt") => {
            let cause = "it is encrypted; open it with its password, and save a copy without one";
            return take(Event::Failed(cause.to_owned()));
        }
        Err(cause) => return take(Event::Failed(cause)),
    };
    let count = pdf.page_count();
    let (first, last) = (*wanted.start(), count.min(*wanted.end()));
    if first > count {
        return take(Event::Failed(format!("--pages: its last page is {count}")));
    }
    if last - first >= PDF_PAGES {
        let cause = format!("{count} pages are past the limit of {PDF_PAGES}; give --pages");
        return take(Event::Failed(cause));
    }
    let numbers = first.saturating_sub(LOOK_BACK).max(1)..=last;
    take(Event::Opened(numbers.clone()))?;
    for number in numbers {
        take(
            match guarded(|| items(&pdf.page(number - 1).map_err(explain)?)) {
                Ok(items) => Event::Page(Page { number, items }),
                Err(cause) => Event::Unreadable(number, cause),
            },
        )?;
    }
    Ok(())
}

const BROKEN: &str = "not a readable PDF";

/// The PDF reader trusts numbers that a damaged file can get wrong.
fn guarded<T>(read: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(format!("{BROKEN}: its objects are inconsistent")))
}

fn explain(error: PdfError) -> String {
    match error.kind() {
        PdfErrorKind::ResourceLimit => too_intricate(),
        _ => {
            let cause = std::error::Error::source(&error).map(ToString::to_string);
            let cause = cause.unwrap_or_else(|| error.to_string());
            format!("{BROKEN}; is it damaged or cut short? ({cause})")
        }
    }
}

fn too_intricate() -> String {
    format!("it is past the limit of {PDF_PAGE_OBJECTS} letters and lines on a page")
}

fn items(page: &pdfplumber::Page) -> Result<Vec<Item>, String> {
    let shapes = page.lines().len() + page.rects().len() + page.curves().len();
    if page.chars().len() + shapes > PDF_PAGE_OBJECTS {
        return Err(too_intricate());
    }
    let (mut glyphs, turn) = glyphs::of(page);
    let rules = ruled::rules(page, turn);
    let mut items = ruled::tables(&rules, &mut glyphs);
    items.extend(unruled::items(&rules, glyphs));
    items.sort_by(|(one, _), (other, _)| one.total_cmp(other));
    Ok(items.into_iter().map(|(_, item)| item).collect())
}
