//! The serial ports that the system lists. None is opened.

use serialport::{SerialPortInfo, SerialPortType};

use crate::failure::Failure;
use crate::table::{self, Row};
use crate::terminal;

pub fn list() -> Result<(), Failure> {
    let mut ports =
        available().map_err(|why| Failure::link(format!("cannot list the serial ports: {why}")))?;
    // An adapter is more likely to be meant than a port on the main board.
    let is_usb = |port: &SerialPortInfo| matches!(port.port_type, SerialPortType::UsbPort(_));
    ports.sort_by_key(|port| (!is_usb(port), port.port_name.len(), port.port_name.clone()));
    let Some(first) = ports.first() else {
        terminal::print("no serial ports found")?;
        terminal::note("plug in an adapter, or give --serial PATH or --tcp HOST:PORT");
        return Ok(());
    };
    let row = |port: &SerialPortInfo| Row::new(&port.port_name, kind(&port.port_type));
    table::print("", &ports.iter().map(row).collect::<Vec<_>>())?;
    terminal::note(format!(
        "no port was opened; to scan one: modbind scan --serial {}",
        first.port_name
    ));
    Ok(())
}

fn available() -> serialport::Result<Vec<SerialPortInfo>> {
    // `serialport` panics where this folder is missing, as in some containers.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Ok(Vec::new());
    }
    serialport::available_ports()
}

fn kind(port: &SerialPortType) -> String {
    match port {
        SerialPortType::UsbPort(usb) => {
            let id = format!("USB {:04x}:{:04x}", usb.vid, usb.pid);
            let words = [Some(id), usb.manufacturer.clone(), usb.product.clone()];
            words.into_iter().flatten().collect::<Vec<_>>().join(" ")
        }
        SerialPortType::PciPort => "PCI".to_owned(),
        SerialPortType::BluetoothPort => "Bluetooth".to_owned(),
        SerialPortType::Unknown => String::new(),
    }
}
