"""Reads and writes the five simulated devices with clients that we did not write."""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from pymodbus import FramerType
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

METER, SERVO, MODULE, ACTUATOR, STEPPER = 1, 2, 3, 4, 5
BUS = [
    f"devices/emd_2a2q.yaml@{METER}",
    f"devices/th_servo.yaml@{SERVO}",
    f"devices/eth_modbus_io5r.yaml@{MODULE}",
    f"devices/aed_la_92_12mr1.yaml@{ACTUATOR}",
    f"devices/ds_cls9_frs4_01.yaml@{STEPPER}",
    "--set=emd_2a2q.channel=8.71,0.5",
    "--set=th_servo.position=-100000",
    "--set=eth_modbus_io5r.input[2]=true",
]
PATIENCE_SECONDS = 10


def expect(found: object, expected: object) -> None:
    if found != expected:
        raise AssertionError(f"expected {expected!r}, found {found!r}")


@contextmanager
def simulate(binary: str, *place: str) -> Iterator[str]:
    """Yields the address or path of a new simulator."""
    command = [binary, "simulate", *BUS, *place]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            listening, _, address = process.stdout.readline().strip().rpartition(" ")
            expect(listening, "listening on")
            yield address
        finally:
            process.terminate()
    expect(process.returncode, 0)


class Mbpoll:
    """Each call is a new process, so the simulator sees a client come and go."""

    def __init__(self, target: str, *options: str) -> None:
        self.target = target
        self.options = [*options, "-0", "-1", "-o", str(PATIENCE_SECONDS)]

    def run(
        self, unit: int, options: str, *values: int
    ) -> subprocess.CompletedProcess[str]:
        command = ["mbpoll", *self.options, "-a", str(unit), *options.split()]
        command += [self.target, *map(str, values)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def ask(self, unit: int, options: str, *values: int) -> list[int]:
        result = self.run(unit, options, *values)
        expect((result.returncode, result.stderr), (0, ""))
        found = re.findall(r"^\[\d+\]:\s+(-?\d+)", result.stdout, re.MULTILINE)
        return [int(value) for value in found]

    def refusal(self, unit: int, options: str, *values: int) -> str:
        return self.run(unit, options, *values).stderr.strip().rpartition(": ")[2]


def check_mbpoll(client: Mbpoll) -> None:
    expect(client.ask(METER, "-t 4 -r 4 -c 4"), [500, 0, 871, 50])
    expect(client.ask(SERVO, "-t 3:int -r 5"), [-100000])
    expect(client.ask(SERVO, "-t 4:int -r 4101"), [-100000])
    expect(client.ask(MODULE, "-t 1 -r 0 -c 5"), [0, 1, 0, 0, 0])

    client.ask(METER, "-t 0 -r 9", 1)
    expect(client.ask(METER, "-t 0 -r 8 -c 2"), [0, 1])
    client.ask(MODULE, "-t 0 -r 0", 1, 0, 1, 1, 0)
    expect(client.ask(MODULE, "-t 0 -r 0 -c 5"), [1, 0, 1, 1, 0])
    client.ask(ACTUATOR, "-t 4 -r 20", 5000)
    expect(client.ask(ACTUATOR, "-t 4 -r 20"), [5000])
    client.ask(ACTUATOR, "-t 4 -r 31", 100, 2000)
    client.ask(STEPPER, "-t 4 -r 1024", 54, 1000)
    expect(client.ask(STEPPER, "-t 4 -r 1024 -c 2"), [54, 1000])

    expect(client.refusal(ACTUATOR, "-t 0 -r 0"), "Illegal function")
    expect(client.refusal(METER, "-t 4 -r 8"), "Illegal data address")
    expect(client.refusal(METER, "-t 4 -r 6", 1), "Illegal data address")
    expect(client.refusal(SERVO, "-t 3 -r 0 -c 9"), "Illegal data value")
    expect(client.refusal(ACTUATOR, "-t 4 -r 31", 200, 2001), "Illegal data value")
    expect(client.ask(ACTUATOR, "-t 4 -r 31 -c 2"), [100, 2000])


def check_pymodbus(client: ModbusTcpClient | ModbusSerialClient) -> None:
    def holding(unit: int, address: int, count: int = 1) -> list[int]:
        reply = client.read_holding_registers(address, count=count, device_id=unit)
        return list(reply.registers)

    expect(holding(METER, 6, 2), [871, 50])
    expect(holding(MODULE, 0, 16)[9:11], [0xC0A8, 0x010C])
    words = client.read_input_registers(5, count=2, device_id=SERVO).registers
    position = client.convert_from_registers(words, client.DATATYPE.INT32, "little")
    expect(position, -100000)
    inputs = client.read_discrete_inputs(0, count=3, device_id=MODULE)
    expect(inputs.bits[:3], [False, True, False])

    client.write_coils(0, [True, False, True], device_id=MODULE)
    client.write_coil(1, True, device_id=MODULE)
    relays = client.read_coils(0, count=4, device_id=MODULE)
    expect(relays.bits[:4], [True, True, True, False])
    client.write_registers(31, [0xFF9C, 1500], device_id=ACTUATOR)
    expect(holding(ACTUATOR, 31, 2), [0xFF9C, 1500])
    # An action bit clears itself, and a new unit id moves the device.
    expect(client.write_register(5, 1, device_id=METER).isError(), False)
    client.write_register(1, 9, device_id=METER)
    expect(holding(9, 1, 5), [9, 2, 0, 500, 0])

    refused = [
        client.read_input_registers(0, device_id=STEPPER),
        client.write_register(33, 0, device_id=ACTUATOR),
        client.write_register(182, 4, device_id=SERVO),
    ]
    expect([reply.exception_code for reply in refused], [1, 2, 3])


def main(binary: str) -> None:
    with simulate(binary, "--tcp", "127.0.0.1:0") as address:
        host, port = address.split(":")
        check_mbpoll(Mbpoll(host, "-m", "tcp", "-p", port))
        print("mbpoll over TCP: ok")
    with simulate(binary, "--pty") as path:
        check_mbpoll(Mbpoll(path, "-m", "rtu", "-b", "9600", "-P", "none"))
        print("mbpoll over a pty: ok")
    framings = [("--tcp", FramerType.SOCKET), ("--rtu-over-tcp", FramerType.RTU)]
    for option, framer in framings:
        with simulate(binary, option, "127.0.0.1:0") as address:
            host, port = address.split(":")
            client = ModbusTcpClient(
                host, port=int(port), framer=framer, timeout=PATIENCE_SECONDS
            )
            with client:
                check_pymodbus(client)
            print(f"pymodbus with {option}: ok")
    with simulate(binary, "--pty") as path:
        with ModbusSerialClient(path, parity="N", timeout=PATIENCE_SECONDS) as serial:
            check_pymodbus(serial)
        print("pymodbus over a pty: ok")


if __name__ == "__main__":
    main(sys.argv[1])
