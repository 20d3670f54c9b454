//! `modbind generate`.
