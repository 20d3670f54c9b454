//! The `modbind` binary.

fn main() {}
