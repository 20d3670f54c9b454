//! `modbind scan`.
