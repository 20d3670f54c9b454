"""Serves the devices of tests/tests/outside_servers/scenario.rs with pymodbus.

The argument is the client, which checks what it reads. What it wrote is checked here.
"""

import asyncio
import os
import sys
import tty
from functools import partial

from pymodbus import FramerType, ModbusDeviceIdentification
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

# Unit, function, address, values.
Write = tuple[int, int, int, list[int]]

EXPECTED_WRITES: list[Write] = [
    (1, 0x06, 4, [750]),
    (1, 0x05, 9, [1]),
    (1, 0x0F, 8, [1, 0]),
    (2, 0x10, 321, [0x7960, 0xFFFE]),
    (5, 0x16, 0, [0x17]),
    (5, 0x17, 1, [70, 80]),
]

FRAMERS = {
    "tcp": FramerType.SOCKET,
    "rtu-over-tcp": FramerType.RTU,
    "ascii-over-tcp": FramerType.ASCII,
    "serial": FramerType.RTU,
    "serial-ascii": FramerType.ASCII,
}

IDENTITY = ModbusDeviceIdentification(  # type: ignore[no-untyped-call]
    info={0: "Acme", 1: "P-1", 2: "2.3", 4: "n" * 200, 5: "m" * 100}
)


def words(address: int, *values: int) -> SimData:
    return SimData(address, values=list(values), datatype=DataType.REGISTERS)


def bits(address: int, *values: int) -> SimData:
    return SimData(address, values=[bool(v) for v in values], datatype=DataType.BITS)


def devices(writes: list[Write]) -> list[SimDevice]:
    async def record(
        unit: int,
        function: int,
        _start: int,
        address: int,
        _count: int,
        _registers: list[int],
        values: list[int] | list[bool] | None,
    ) -> None:
        if values is not None:
            writes.append((unit, function, address, [int(v) for v in values]))

    # pymodbus wants something in every table: coils, discrete, holding, input.
    no_bits, no_words = [bits(0, 0)], [words(0, 0)]
    contents = {
        1: (
            [bits(8, 0, 0)],
            no_bits,
            [words(0, 1, 1, 2, 0, 500, 0, 871, 250)],
            no_words,
        ),
        2: (no_bits, no_bits, [words(117, 0x86A0, 0x0001), words(321, 0, 0)], no_words),
        3: (no_bits, no_bits, no_words, [words(5, 0xFFFE, 0xFFFF)]),
        4: (no_bits, [bits(0, 1, 0, 1, 1, 0)], no_words, no_words),
        5: (no_bits, no_bits, [words(0, 0x12, 7, 8)], no_words),
    }
    return [
        SimDevice(unit, simdata=tables, action=partial(record, unit))
        for unit, tables in contents.items()
    ]


def null_modem() -> tuple[str, str]:
    """Joins two ptys, and returns their paths. They stay open until the end."""
    (first, first_end), (second, second_end) = os.openpty(), os.openpty()
    tty.setraw(first_end)
    tty.setraw(second_end)
    loop = asyncio.get_running_loop()
    loop.add_reader(first, lambda: os.write(second, os.read(first, 512)))
    loop.add_reader(second, lambda: os.write(first, os.read(second, 512)))
    return os.ttyname(first_end), os.ttyname(second_end)


async def serve(
    transport: str, served: list[SimDevice]
) -> tuple[ModbusSerialServer | ModbusTcpServer, str]:
    """Starts a server, and says where a client finds it."""
    framer = FRAMERS[transport]
    if transport.startswith("serial"):
        ours, theirs = null_modem()
        serial = ModbusSerialServer(
            served,
            framer=framer,
            identity=IDENTITY,
            port=ours,
            baudrate=19200,
            parity="N",
        )
        await serial.serve_forever(background=True)
        return serial, theirs
    server = ModbusTcpServer(
        served, framer=framer, identity=IDENTITY, address=("127.0.0.1", 0)
    )
    await server.serve_forever(background=True)
    listener: object = server.transport
    assert isinstance(listener, asyncio.Server)
    return server, f"127.0.0.1:{listener.sockets[0].getsockname()[1]}"


async def main(client: str) -> None:
    for transport in FRAMERS:
        for manner in ("blocking", "async"):
            writes: list[Write] = []
            server, place = await serve(transport, devices(writes))
            process = await asyncio.create_subprocess_exec(
                client, manner, transport, place
            )
            status = await process.wait()
            await server.shutdown()  # type: ignore[no-untyped-call]
            if status != 0:
                sys.exit(f"{manner} over {transport}: the client failed")
            if writes != EXPECTED_WRITES:
                sys.exit(f"{manner} over {transport}: pymodbus received {writes}")
            print(f"pymodbus, {manner} over {transport}: ok")


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
