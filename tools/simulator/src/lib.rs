//! Simulates Modbus devices from their descriptions.
