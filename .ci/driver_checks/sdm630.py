"""Holds the description of the Eastron SDM630 against sdm-modbus, over Modbus TCP."""

import struct
from importlib import import_module

from comparison import SEEDS, Comparison, Erratum, Expected, serve

sdm_modbus = import_module("sdm_modbus")

# The driver's name, with the phase left open, and the array.
PHASES = {
    "l{}_voltage": "voltage",
    "l{}_current": "current",
    "l{}_power_active": "power",
    "l{}_power_apparent": "apparent_power",
    "l{}_power_reactive": "reactive_power",
    "l{}_power_factor": "power_factor",
    "l{}_phase_angle": "phase_angle",
    "l{}n_voltage_thd": "voltage_thd",
    "l{}_current_thd": "current_thd",
    "l{}_demand_current": "current_demand",
    "maximum_l{}_demand_current": "max_current_demand",
    "l{}_import_energy_active": "phase_import_energy",
    "l{}_export_energy_active": "phase_export_energy",
    "l{}_energy_active": "phase_total_energy",
    "l{}_import_energy_reactive": "phase_import_reactive_energy",
    "l{}_export_energy_reactive": "phase_export_reactive_energy",
    "l{}_energy_reactive": "phase_total_reactive_energy",
}

FLOATS = {
    **{
        theirs.format(phase): f"{ours}[{phase}]"
        for theirs, ours in PHASES.items()
        for phase in (1, 2, 3)
    },
    "l12_voltage": "line_voltage[1]",
    "l23_voltage": "line_voltage[2]",
    "l31_voltage": "line_voltage[3]",
    "l12_voltage_thd": "line_voltage_thd[1]",
    "l23_voltage_thd": "line_voltage_thd[2]",
    "l31_voltage_thd": "line_voltage_thd[3]",
    "voltage_ln": "average_voltage",
    "current_ln": "average_current",
    "total_line_current": "total_current",
    "total_power_active": "total_power",
    "total_power_apparent": "total_apparent_power",
    "total_power_reactive": "total_reactive_power",
    "total_power_factor": "total_power_factor",
    "total_phase_angle": "total_phase_angle",
    "frequency": "frequency",
    "import_energy_active": "import_energy",
    "export_energy_active": "export_energy",
    "import_energy_reactive": "import_reactive_energy",
    "export_energy_reactive": "export_reactive_energy",
    "total_energy_apparent": "apparent_energy",
    "total_current": "charge",
    "total_import_demand_power_active": "power_demand",
    "maximum_import_demand_power_apparent": "max_power_demand",
    "import_demand_power_active": "import_power_demand",
    "maximum_import_demand_power_active": "max_import_power_demand",
    "export_demand_power_active": "export_power_demand",
    "maximum_export_demand_power_active": "max_export_power_demand",
    "total_demand_power_apparent": "apparent_power_demand",
    "maximum_demand_power_apparent": "max_apparent_power_demand",
    "neutral_demand_current": "neutral_current_demand",
    "maximum_neutral_demand_current": "max_neutral_current_demand",
    "voltage_ll": "average_line_voltage",
    "neutral_current": "neutral_current",
    "voltage_ln_thd": "average_voltage_thd",
    "current_thd": "average_current_thd",
    "total_pf": "second_power_factor",
    "voltage_ll_thd": "average_line_voltage_thd",
    "total_energy_active": "total_energy",
    "total_energy_reactive": "total_reactive_energy",
    "system_voltage": "system_voltage",
    "system_current": "system_current",
    "system_power": "system_power",
}


def single(name: str) -> Expected:
    """The typed API prints an f32 with the fewest digits, and the driver with all of them."""
    return lambda values: struct.unpack("f", struct.pack("f", values[name]))[0]


def whole(name: str) -> Expected:
    """The driver cuts the decimals off these floats."""
    return lambda values: int(values[name])


def code(name: str, codes: dict[str, int]) -> Expected:
    return lambda values: codes[values[name]]


PERIODS = {"off": 0} | {f"min{n}": n for n in (5, 8, 10, 15, 20, 30, 60)}
WIRINGS = {"single_phase": 1, "three_wires": 2, "four_wires": 3}
WIDTHS = {f"ms{n}": n for n in (60, 100, 200)}
FORMATS = {"none_1_stop": 0, "even_1_stop": 1, "odd_1_stop": 2, "none_2_stop": 3}
RATES = {"b2400": 0, "b4800": 1, "b9600": 2, "b19200": 3, "b38400": 4}
DIVISORS = ["wh2_5", "wh10", "wh100", "wh1000", "wh10000", "wh100000"]

TABLE: dict[str, Expected | Erratum] = {
    **{theirs: single(ours) for theirs, ours in FLOATS.items()},
    "demand_time": whole("demand_time"),
    "demand_period": code("demand_period", PERIODS),
    "system_type": code("system_type", WIRINGS),
    "relay_pulse_width": code("pulse_width", WIDTHS),
    "network_parity_stop": code("line_format", FORMATS),
    "meter_id": "unit_id",
    "baud": code("baud_rate", RATES),
    "p1_divisor": Erratum(
        right=lambda values: DIVISORS.index(values["pulse_divisor"]),
        driver_gives=whole("other_pulse_divisor"),
    ),
    "serial_number": "serial_number",
}

WRITES = {
    "demand_period": list(PERIODS.values()),
    "system_type": list(WIRINGS.values()),
    "relay_pulse_width": list(WIDTHS.values()),
    "network_parity_stop": list(FORMATS.values()),
    "baud": list(RATES.values()),
    "meter_id": [247, 1],
}


def main() -> None:
    comparison = Comparison("sdm-modbus", TABLE)
    with serve("sdm630", "tcp") as peer:
        host, port = peer.address.rsplit(":", 1)
        meter = sdm_modbus.SDM630(host=host, port=int(port), unit=1, timeout=10)
        for seed in SEEDS:
            values = peer.fill(seed)
            inputs = meter.read_all(sdm_modbus.registerType.INPUT)
            holding = meter.read_all(sdm_modbus.registerType.HOLDING)
            comparison.reads(inputs | holding, values)
        for name, choices in WRITES.items():
            for value in choices:
                meter.write(name, value)
                if name == "meter_id":
                    meter.unit = value
                comparison.wrote(name, value, meter.read(name), peer.read())
        meter.disconnect()
    comparison.finish(WRITES)


if __name__ == "__main__":
    main()
