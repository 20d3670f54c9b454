"""Holds the description of the Deye hybrid inverter against sunsynk, over Modbus TCP."""

import asyncio
import logging
import re
from importlib import import_module
from typing import Any

from comparison import SEEDS, Comparison, Erratum, Expected, Peer, Values, serve

SENSORS = import_module("sunsynk.definitions.single_phase").SENSORS.all
pysunsynk = import_module("sunsynk.pysunsynk")
rwsensors = import_module("sunsynk.rwsensors")

SAME = {
    "protocol": "protocol_version",
    "serial": "serial_number",
    "rated_power": "rated_power",
    "battery_temperature": "battery_temperature",
    "battery_voltage": "battery_voltage",
    "battery_soc": "state_of_charge",
    "battery_power": "battery_power",
    "battery_current": "battery_current",
    "battery_charge_limit_current": "bms.charge_limit",
    "battery_discharge_limit_current": "bms.discharge_limit",
    "battery_charging_voltage": "bms.charge_voltage",
    "inverter_power": "inverter_power",
    "inverter_voltage": "inverter_voltage[1]",
    "inverter_frequency": "inverter_frequency",
    "grid_frequency": "grid_frequency",
    "grid_power": "grid_power",
    "grid_ld_power": "grid_line_power[1]",
    "grid_l2_power": "grid_line_power[2]",
    "grid_voltage": "grid_voltage[1]",
    "grid_current": "total_grid_current",
    "grid_ct_power": "ct_power",
    "grid_connected": "grid_connected",
    "load_power": "load_power",
    "load_l1_power": "load_line_power[1]",
    "load_l2_power": "load_line_power[2]",
    "load_frequency": "load_frequency",
    "aux_power": "generator_power",
    "aux_voltage": "generator_voltage",
    "essential_power": "essential_power",
    "non_essential_power": "non_essential_power",
    "day_active_energy": "active_energy_today",
    "day_reactive_energy": "reactive_energy_today",
    "day_battery_charge": "charge_energy_today",
    "day_battery_discharge": "discharge_energy_today",
    "day_grid_import": "import_energy_today",
    "day_grid_export": "export_energy_today",
    "day_load_energy": "load_energy_today",
    "day_pv_energy": "pv_energy_today",
    "month_grid_energy": "export_energy_month",
    "month_load_energy": "load_energy_month",
    "month_pv_energy": "pv_energy_month",
    "year_grid_export": "export_energy_year",
    "year_load_energy": "load_energy_year",
    "year_pv_energy": "pv_energy_year",
    "total_active_energy": "active_energy_total",
    "total_battery_charge": "charge_energy_total",
    "total_battery_discharge": "discharge_energy_total",
    "total_grid_export": "export_energy_total",
    "total_grid_import": "import_energy_total",
    "total_load_energy": "load_energy_total",
    "total_pv_energy": "pv_energy_total",
    "dc_transformer_temperature": "dc_temperature",
    "radiator_temperature": "ac_temperature",
    "environment_temperature": "old_ambient_temperature",
    "bat1_cycle": "pack[1].cycles",
    "inverter_enabled": "enabled",
    "grid_charge_enabled": "grid_charge_enabled",
    "grid_charge_battery_current": "grid_charge_current",
    "battery_max_charge_current": "max_charge_current",
    "battery_max_discharge_current": "max_discharge_current",
    "battery_equalization_voltage": "equalization_voltage",
    "battery_absorption_voltage": "absorption_voltage",
    "battery_float_voltage": "float_voltage",
    "battery_shutdown_capacity": "shutdown_charge",
    "battery_restart_capacity": "restart_charge",
    "battery_low_capacity": "low_charge",
    "battery_shutdown_voltage": "shutdown_voltage",
    "battery_restart_voltage": "restart_voltage",
    "battery_low_voltage": "low_voltage",
    "max_solar_power": "max_solar_power",
    "max_sell_power": "export_limit",
    "solar_export": "solar_export",
    "use_timer": "schedule_days.enabled",
    "peak_shaving": "functions.microinverter_export_cutoff",
    "gen_peak_shaving": "functions.generator_peak_shaving",
    "grid_peak_shaving": "functions.grid_peak_shaving",
    "gen_peak_shaving_power": "generator_peak_power",
    "grid_peak_shaving_power": "grid_peak_power",
}


def renamed(name: str, **names: Any) -> Expected:
    return lambda values: names.get(values[name], values[name])


def times(name: str, factor: int) -> Expected:
    return lambda values: values[name] * factor


def card(name: str) -> Expected:
    """The driver has `unknown 5` for our `unknown (5)`."""
    return lambda values: re.sub(r"[()]", "", values[name])


def fault_codes(values: Values) -> list[str]:
    prefix = "faults."
    names = [
        name for name, is_set in values.items() if name.startswith(prefix) and is_set
    ]
    return sorted(name.removeprefix(prefix)[:3].upper() for name in names)


def clock(values: Values) -> str:
    return re.sub("T0?", " ", values["clock"])


def only_always_on(values: Values) -> bool:
    others = ("external_relay", "battery_loss_fault", "drm")
    is_set = bool(values["functions.on_grid_always_on"])
    return is_set and not any(values[f"functions.{name}"] for name in others)


def period(index: int) -> dict[str, Expected | Erratum]:
    theirs, ours = f"prog{index}", f"schedule[{index}]"

    def bits(values: Values, *flags: str) -> int:
        return sum(values[f"{ours}.options.{f}"] << n for n, f in enumerate(flags))

    def modes(values: Values) -> int:
        return bits(values, "general_mode", "backup_mode", "charge_mode")

    sources = ["No Grid or Gen", "Allow Grid", "Allow Gen", "Allow Grid & Gen"]
    single = {0: "None", 1: "General", 2: "Backup"}
    return {
        f"{theirs}_time": lambda values: values[f"{ours}.start"].removeprefix("0"),
        f"{theirs}_power": f"{ours}.power",
        f"{theirs}_voltage": f"{ours}.voltage",
        f"{theirs}_capacity": f"{ours}.charge",
        f"{theirs}_charge": (
            lambda values: sources[bits(values, "grid_charge", "generator_charge")]
        ),
        f"{theirs}_mode": Erratum(
            right=lambda values: (single | {4: "Charge"}).get(modes(values)),
            driver_gives=lambda values: (single | {3: "Charge"}).get(modes(values)),
        ),
    }


TABLE: dict[str, Expected | Erratum] = {
    **SAME,
    **{f"pv{n}_power": f"pv_power[{n}]" for n in (1, 2, 3)},
    **{f"pv{n}_{k}": f"pv[{n}].{k}" for n in (1, 2, 3) for k in ("voltage", "current")},
    **{name: row for index in range(1, 7) for name, row in period(index).items()},
    "device_type": renamed(
        "device_type",
        string="Inverter",
        single_phase_hybrid="Single phase hybrid",
        microinverter="Microinverter",
        three_phase_hybrid="Low voltage three phase hybrid",
        three_phase_high_voltage_hybrid="High voltage three phase hybrid",
        string_or_hybrid="Single phase LV hybrid (3x MTTP)",
    ),
    "overall_state": renamed("state", self_check="selfcheck", normal="ok"),
    "control_mode": renamed("battery_type", lead=0, lithium=1),
    "priority_load": renamed("priority", battery=False, load=True),
    "generator_input": renamed(
        "generator_port",
        generator="Disable",
        smart_load="Output",
        microinverter="Input",
    ),
    "load_limit": renamed(
        "export_mode",
        sell="Allow Export",
        zero_export_to_load="Essentials",
        zero_export_to_ct="Zero Export",
    ),
    "bms_protocol": lambda v: SENSORS["bms_protocol"].options[v["bms_protocol"]],
    "essential_1_power": (
        lambda v: v["inverter_power"] + v["grid_line_power[1]"] - v["generator_power"]
    ),
    "essential_2_power": lambda values: abs(values["essential_power"]),
    "date_time": clock,
    "fault": fault_codes,
    "sd_status": Erratum(right=card("sd_card"), driver_gives=card("old_sd_card")),
    "inverter_current": Erratum(
        right="inverter_current[1]",
        driver_gives=lambda v: round(v["inverter_current[1]"] * 100) % 65536 / 100,
    ),
    "aux_frequency": Erratum(
        right="generator_frequency", driver_gives=times("generator_frequency", 10)
    ),
    "bat1_soc": Erratum(
        right="pack[1].state_of_charge",
        driver_gives=times("pack[1].state_of_charge", 10),
    ),
    "grid_always_on": Erratum(
        right="functions.on_grid_always_on", driver_gives=only_always_on
    ),
}

# The driver limits each of these by the others, so they are written first and in this order.
THRESHOLDS = {
    "battery_shutdown_capacity": 0,
    "battery_low_capacity": 25,
    "battery_shutdown_voltage": 42,
    "battery_low_voltage": 46,
    "battery_float_voltage": 55,
}


def samples(sensor: Any) -> list[tuple[Any, Any]]:
    """What to write to a sensor, each with what the driver should then read."""
    if isinstance(sensor, rwsensors.SwitchRWSensor):
        return [("ON", True), ("OFF", False)]
    values: list[Any]
    if isinstance(sensor, rwsensors.SelectRWSensor):
        values = sensor.available_values()
    elif isinstance(sensor, rwsensors.SystemTimeRWSensor):
        values = ["2026-12-31 14:30:45", "2027-02-28 5:06:07"]
    elif isinstance(sensor, rwsensors.TimeRWSensor):
        values = ["5:30", "23:59"]
    else:
        usual = {"V": 52, "%": 40, "A": 90, "W": 3600}[sensor.unit]
        values = [THRESHOLDS.get(sensor.id, usual)]
    return [(value, value) for value in values]


async def read_all(inverter: Any) -> dict[str, Any]:
    await inverter.read_sensors(SENSORS.values())
    found = {name: inverter.state[sensor] for name, sensor in SENSORS.items()}
    # The texts after the codes are covered by an erratum, and a short serial number ends in NULs.
    found["fault"] = [part[:3] for part in found["fault"].split(", ") if part]
    found["serial"] = found["serial"].rstrip("\0")
    return found


async def check(peer: Peer) -> None:
    comparison = Comparison("sunsynk", TABLE)
    inverter = pysunsynk.PySunsynk(port=f"tcp://{peer.address}")
    inverter.state.track(*SENSORS.values())
    for seed in SEEDS:
        values = peer.fill(seed)
        comparison.reads(await read_all(inverter), values)
    writable = [k for k, s in SENSORS.items() if isinstance(s, rwsensors.RWSensor)]
    for name in dict.fromkeys([*THRESHOLDS, *writable]):
        sensor = SENSORS[name]
        for written, expected in samples(sensor):
            await inverter.write_sensor(sensor, written)
            await inverter.read_sensors([sensor])
            comparison.wrote(name, expected, inverter.state[sensor], peer.read())
    inverter.client.close()
    comparison.finish(writable)


def main() -> None:
    # The driver warns of each combination of modes that it has no name for.
    logging.getLogger("sunsynk").setLevel(logging.ERROR)
    with serve("deye", "tcp") as peer:
        asyncio.run(check(peer))


if __name__ == "__main__":
    main()
