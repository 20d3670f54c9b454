"""Holds each variant of the Riden RD60xx against rd6006, over a pty."""

import io
import re
from contextlib import redirect_stdout
from importlib import import_module
from typing import Any

from comparison import SEEDS, Comparison, Erratum, Expected, Values, serve

minimalmodbus = import_module("minimalmodbus")
rd6006 = import_module("rd6006")

VARIANTS = ("rd6006", "rd6012", "rd6018", "rd6024")
PRESET = ("voltage", "current", "over_voltage", "over_current")


def clock(values: Values) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", values["clock"]))


def position(name: str, *choices: str) -> Expected:
    return lambda values: choices.index(values[name])


def as_reported(name: str) -> Expected:
    """The status report rounds a preset's voltages to one decimal."""
    digits = 1 if name.endswith("voltage") else 3
    return lambda values: float(f"{values[name]:.{digits}f}")


TABLE: dict[str, Expected | Erratum] = {
    "type": lambda values: values["model"] // 10,
    "sn": "serial_number",
    "fw": lambda values: float(values["firmware"]),
    "input_voltage": "input_voltage",
    "voltage": "voltage_setpoint",
    "current": "current_limit",
    "meastemp_internal": "temperature",
    "meastempf_internal": "temperature_fahrenheit",
    "meastemp_external": "probe_temperature",
    "meastempf_external": "probe_temperature_fahrenheit",
    "measvoltage": "voltage",
    "meascurrent": "current",
    "measpower": "power",
    "measah": "charge",
    "measwh": "energy",
    "battmode": "battery_mode",
    "battvoltage": Erratum(
        right="battery_voltage",
        driver_gives=lambda values: values["battery_voltage"] * 100,
    ),
    "voltage_protection": "preset[0].over_voltage",
    "current_protection": "preset[0].over_current",
    "enable": "output_enabled",
    "ocpovp": position("protection", "none", "over_voltage", "over_current"),
    "CVCC": position("regulation", "constant_voltage", "constant_current"),
    "backlight": "options.backlight",
    "date": lambda values: clock(values)[:3],
    "time": lambda values: clock(values)[3:],
    "reported power": Erratum(
        right="power",
        driver_gives=lambda values: round(values["power"] * 100) % 65536 / 100,
    ),
    **{
        f"M{index} {part}": as_reported(f"preset[{index}].{part}")
        for index in range(10)
        for part in PRESET
    },
}

# On the way from the first date to the second, the device holds 31 February.
WRITES: list[tuple[str, Any]] = [
    ("voltage", 12.5),
    ("current", 1.25),
    ("voltage_protection", 13.75),
    ("current_protection", 2.5),
    ("enable", 1),
    ("enable", 0),
    ("backlight", 3),
    ("date", (2026, 12, 31)),
    ("date", (2027, 2, 28)),
    ("time", (14, 30, 45)),
]


def properties() -> dict[str, property]:
    members = vars(rd6006.RD6006).items()
    return {
        name: member
        for name, member in members
        if isinstance(member, property) and not name.endswith("_timeout")
    }


def read_all(supply: Any) -> dict[str, Any]:
    """Every property, and what only the printed status report has."""
    found = {
        name: getattr(supply, name) for name in ["type", "sn", "fw", *properties()]
    }
    with redirect_stdout(io.StringIO()) as report:
        supply.status()
    for line in report.getvalue().splitlines():
        head, _, rest = line.partition(":")
        numbers = [float(number) for number in re.findall(r"[\d.]+", rest)]
        if re.fullmatch(r"M\d", head):
            found |= {f"{head} {k}": n for k, n in zip(PRESET, numbers, strict=True)}
        elif head.strip() == "Power":
            found["reported power"] = numbers[0]
    return found


def connect(port: str) -> Any:
    with redirect_stdout(io.StringIO()):
        return rd6006.RD6006(port)


def main() -> None:
    comparison = Comparison("rd6006", TABLE)
    for variant in VARIANTS:
        with serve(variant, "pty") as peer:
            # The driver shares this port. Its own timeout of 50 ms is too short for a busy machine.
            minimalmodbus.Instrument(peer.address, 1).serial.timeout = 10
            for seed in SEEDS:
                values = peer.fill(seed)
                supply = connect(peer.address)
                comparison.require("the model", f"rd{supply.type}", variant)
                comparison.reads(read_all(supply), values)
            for name, value in WRITES:
                setattr(supply, name, value)
                comparison.wrote(name, value, getattr(supply, name), peer.read())
            supply.instrument.serial.close()
    comparison.finish(name for name, member in properties().items() if member.fset)


if __name__ == "__main__":
    main()
