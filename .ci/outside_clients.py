"""Reads and writes simulated devices with clients that we did not write."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pymodbus import FramerType
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.pdu.mei_message import ReadDeviceInformationResponse
from pymodbus.pdu.other_message import ReportDeviceIdResponse

METER, SERVO, MODULE, ACTUATOR, STEPPER, CHARGER = 1, 2, 3, 4, 5, 6
BUS = [
    f"devices/emd_2a2q.yaml@{METER}",
    f"devices/th_servo.yaml@{SERVO}",
    f"devices/eth_modbus_io5r.yaml@{MODULE}",
    f"devices/aed_la_92_12mr1.yaml@{ACTUATOR}",
    f"devices/ds_cls9_frs4_01.yaml@{STEPPER}",
    f"tools/simulator/tests/simulator/odd.yaml@{CHARGER}",
    "--set=emd_2a2q.channel=8.71,0.5",
    "--set=th_servo.position=-100000",
    "--set=eth_modbus_io5r.input[2]=true",
]
TIMEOUT_SECONDS = 10

# A device whose identification does not fit one reply.
WORDY = 7
WORDY_DESCRIPTION = f"""
format: 1
name: wordy
vendor: {"v" * 200}
title: {"t" * 200}
coils: {{ lamp: {{ address: 0 }} }}
"""


def expect(found: object, expected: object) -> None:
    if found != expected:
        raise AssertionError(f"expected {expected!r}, found {found!r}")


@contextmanager
def simulate(binary: str, *place: str) -> Iterator[str]:
    """Yields the address or path of a new simulator."""
    with tempfile.TemporaryDirectory() as folder:
        wordy = Path(folder, "wordy.yaml")
        wordy.write_text(WORDY_DESCRIPTION)
        yield from listen([binary, "simulate", *BUS, f"{wordy}@{WORDY}", *place])


def listen(command: list[str]) -> Iterator[str]:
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
        self.options = [*options, "-0", "-1", "-o", str(TIMEOUT_SECONDS)]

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
    check_rarer_functions(client)


def check_rarer_functions(client: ModbusTcpClient | ModbusSerialClient) -> None:
    """Functions 11, 16, 17 and 2B/0E."""
    client.write_register(0x70, 0x12, device_id=CHARGER)
    masked = client.mask_write_register(
        address=0x70, and_mask=0xF2, or_mask=0x25, device_id=CHARGER
    )
    expect(masked.isError(), False)
    both = client.readwrite_registers(
        read_address=0x70,
        read_count=1,
        write_address=0x82,
        values=[1500],
        device_id=CHARGER,
    )
    expect(both.registers, [0x17])
    expect(client.read_holding_registers(0x82, device_id=CHARGER).registers, [1500])
    expect(client.mask_write_register(address=4, device_id=SERVO).exception_code, 1)

    server = client.report_device_id(device_id=CHARGER)
    assert isinstance(server, ReportDeviceIdResponse)
    expect((server.identifier, server.status), (b"\x06\xffodd", True))

    basic = {0: b"Acme", 1: b"odd", 2: b"simulated"}
    expect(identify(client, CHARGER, 1), [basic])
    expect(identify(client, CHARGER, 2), [basic | {4: b"An odd charger", 5: b"small"}])
    pages = [{0: b"v" * 200, 1: b"wordy", 2: b"simulated"}, {4: b"t" * 200}]
    expect(identify(client, WORDY, 2), pages)


def identify(
    client: ModbusTcpClient | ModbusSerialClient, unit: int, code: int
) -> list[dict[int, object]]:
    """The objects of each reply, for as long as more follows."""
    pages: list[dict[int, object]] = []
    first = 0
    while True:
        page = client.read_device_information(
            read_code=code, object_id=first, device_id=unit
        )
        assert isinstance(page, ReadDeviceInformationResponse)
        pages.append(page.information)
        if not page.more_follows:
            return pages
        first = page.next_object_id


def main(binary: str) -> None:
    with simulate(binary, "--tcp", "127.0.0.1:0") as address:
        host, port = address.split(":")
        check_mbpoll(Mbpoll(host, "-m", "tcp", "-p", port))
        print("mbpoll over TCP: ok")
    with simulate(binary, "--pty") as path:
        check_mbpoll(Mbpoll(path, "-m", "rtu", "-b", "9600", "-P", "none"))
        print("mbpoll over a pty: ok")
    framings = [
        ("--tcp", FramerType.SOCKET),
        ("--rtu-over-tcp", FramerType.RTU),
        ("--ascii --rtu-over-tcp", FramerType.ASCII),
    ]
    for options, framer in framings:
        with simulate(binary, *options.split(), "127.0.0.1:0") as address:
            host, port = address.split(":")
            client = ModbusTcpClient(
                host, port=int(port), framer=framer, timeout=TIMEOUT_SECONDS
            )
            with client:
                check_pymodbus(client)
            print(f"pymodbus with {options}: ok")
    for options, framer in [
        ("--pty", FramerType.RTU),
        ("--pty --ascii", FramerType.ASCII),
    ]:
        with simulate(binary, *options.split()) as path:
            serial = ModbusSerialClient(
                path, framer=framer, parity="N", timeout=TIMEOUT_SECONDS
            )
            with serial:
                check_pymodbus(serial)
            print(f"pymodbus with {options}: ok")


if __name__ == "__main__":
    main(sys.argv[1])
