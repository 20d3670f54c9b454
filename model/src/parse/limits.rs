//! How large a description may be.

/// Bytes in a file, together with those that it extends.
pub const FILE_BYTES: usize = 32 << 20;

/// Mappings and lists inside each other.
pub const NESTING: usize = 32;

/// Keys and list items in a file.
pub const ENTRIES: usize = 2_000_000;

/// Points written out in a file, counted by their `address` keys so that too many are refused unread.
pub const POINTS: usize = 270_000;

/// Keys and values that aliases may add to a file, beside [`ALIASED_NODES_PER_ENTRY`].
pub const ALIASED_NODES: usize = 100_000;

/// Keys and values that a file may hold, with aliases expanded, for each entry written in it.
pub const ALIASED_NODES_PER_ENTRY: usize = 8;

/// Keys and values in a description, with aliases expanded, summed over its variants.
pub const NODES: usize = 4_000_000;

/// Addresses, group members and copied enum values, with arrays unrolled. Variants get equal shares.
pub const ELEMENTS: usize = 1 << 19;

/// Variants of one description.
pub const VARIANTS: usize = 128;

/// Files in a chain of `extends`.
pub const FILES: usize = 8;

/// Named types in a chain.
pub const TYPE_DEPTH: usize = 16;

/// Blocks inside each other.
pub const BLOCK_DEPTH: usize = 4;

/// Ranges under one table of `readable` or `whole`, and mirrors, and examples.
pub const LIST_ITEMS: usize = 4096;

/// Characters in a name.
pub const NAME_LENGTH: usize = 200;

/// Numbers, names and operators in a formula, with the derived values in it written out.
pub const FORMULA_NODES: usize = 256;

/// Operators inside each other in such a formula, with the number or name at the bottom.
pub const FORMULA_DEPTH: usize = 16;

/// Steps for one access or command, with those of the points and commands that they name.
pub const STEPS: usize = 64;

/// Points under one `identified_by`.
pub const IDENTIFIERS: usize = 8;

/// Values and ranges for one such point.
pub const IDENTIFIER_VALUES: usize = 256;
