//! What is refused as too large. The figures are repeated in docs/importing.md.

pub const MIB: u64 = 1024 * 1024;

/// A file as it is stored.
pub const FILE_BYTES: u64 = 8 * MIB;
/// The parts of a zipped workbook, and likewise the text of all its cells.
pub const UNPACKED_BYTES: u64 = 64 * MIB;
/// The last row of a sheet that holds anything.
pub const ROWS: u64 = 70_000;
/// The last column of a sheet that holds anything.
pub const COLUMNS: u64 = 256;
/// Rows times columns, over all the sheets of a file.
pub const CELLS: u64 = 2_000_000;
/// The characters of one cell.
pub const CELL_CHARS: usize = 32_767;

/// A PDF as it is stored. Manuals have pictures.
pub const PDF_BYTES: u64 = 64 * MIB;
/// The pages of a PDF that are asked for.
pub const PDF_PAGES: usize = 1_000;
/// The letters and lines on one page.
pub const PDF_PAGE_OBJECTS: usize = 200_000;
/// The time to read a page. Opening the file may take a second more for each MiB.
pub const PDF_PAGE_TIME: std::time::Duration = std::time::Duration::from_secs(10);
/// The memory of the process that reads a PDF.
pub const PDF_MEMORY: u64 = 1024 * MIB;
