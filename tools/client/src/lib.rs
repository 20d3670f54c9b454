//! Talks to Modbus devices whose descriptions are loaded at run time.
