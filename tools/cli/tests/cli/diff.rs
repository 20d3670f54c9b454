//! `modbind diff`.
