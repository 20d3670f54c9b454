"""Reads the meter COUNT times on the serial port PATH."""

import sys

from pymodbus.client import ModbusSerialClient


def main(count: int, path: str) -> None:
    with ModbusSerialClient(path, baudrate=9600) as client:
        for _ in range(count):
            reply = client.read_holding_registers(0, count=10, device_id=1)
            if reply.registers != list(range(1, 11)):
                sys.exit(f"wrong reply: {reply}")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
