//! Typed Modbus APIs for the devices that modbind describes.
