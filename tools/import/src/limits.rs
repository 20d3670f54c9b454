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
