//! `modbind identify`.
