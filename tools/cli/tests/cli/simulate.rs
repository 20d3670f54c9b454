//! `modbind simulate`.
