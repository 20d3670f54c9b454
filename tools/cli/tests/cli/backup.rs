//! `modbind backup`.
