//! `modbind import`.
