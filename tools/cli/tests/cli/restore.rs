//! `modbind restore`.
