"""Holds the description of the EPEVER Tracer against epevermodbus, over a pty."""

from datetime import datetime
from importlib import import_module
from typing import Any

from comparison import SEEDS, Comparison, Erratum, Expected, Peer, serve

driver = import_module("epevermodbus.driver")

VOLTAGES = {
    "over_voltage_disconnect_voltage": "voltages.over_voltage_disconnect",
    "charging_limit_voltage": "voltages.charging_limit",
    "over_voltage_reconnect_voltage": "voltages.over_voltage_reconnect",
    "equalize_charging_voltage": "voltages.equalization",
    "boost_charging_voltage": "voltages.boost",
    "float_charging_voltage": "voltages.float",
    "boost_reconnect_charging_voltage": "voltages.boost_reconnect",
    "low_voltage_reconnect_voltage": "voltages.low_voltage_reconnect",
    "under_voltage_recover_voltage": "voltages.under_voltage_recover",
    "under_voltage_warning_voltage": "voltages.under_voltage_warning",
    "low_voltage_disconnect_voltage": "voltages.low_voltage_disconnect",
    "discharging_limit_voltage": "voltages.discharging_limit",
}


def named(name: str, **renamed: str) -> Expected:
    """An enum. The driver's name is ours in capitals, unless it is `renamed`."""
    return lambda values: renamed.get(values[name], values[name].upper())


BATTERY = {
    "wrong_identifaction_for_rated_voltage": "battery_status.wrong_rated_voltage",
    "battery_inner_resistence_abnormal": "battery_status.resistance_abnormal",
    "temperature_warning_status": named(
        "battery_status.temperature", too_high="OVER_TEMP", too_low="LOW_TEMP"
    ),
    "battery_status": named(
        "battery_status.voltage", low_voltage_disconnect="OVER_DISCHARGE"
    ),
}

CHARGING = {
    "input_voltage_status": named(
        "charging_status.input_voltage",
        no_power="NO_INPUT_POWER",
        too_high="HIGHER_INPUT",
        error="INPUT_VOLTAGE_ERROR",
    ),
    "charging_mosfet_is_short_circuit": "charging_status.charging_mosfet_short",
    "charging_or_anti_reverse_mosfet_is_open_circuit": "charging_status.mosfet_fault",
    "anti_reverse_mosfet_is_short_circuit": "charging_status.anti_reverse_mosfet_short",
    "input_over_current": "charging_status.input_over_current",
    "load_over_current": "charging_status.load_over_current",
    "load_short_circuit": "charging_status.load_short",
    "load_mosfet_short_circuit": "charging_status.load_mosfet_short",
    "disequilibrium_in_three_circuits": "charging_status.circuits_unbalanced",
    "pv_input_short_circuit": "charging_status.pv_short",
    "charging_status": named("charging_status.stage", not_charging="NO_CHARGING"),
    "fault": "charging_status.fault",
    "running": "charging_status.running",
}

DISCHARGING = {
    "input_voltage_status": named("discharging_status.input_voltage"),
    "output_power_load": named("discharging_status.load"),
    "short_circuit": "discharging_status.short_circuit",
    "unable_to_discharge": "discharging_status.cannot_discharge",
    "unable_to_stop_discharging": "discharging_status.cannot_stop",
    "output_voltage_abnormal": "discharging_status.output_voltage_abnormal",
    "input_over_voltage": "discharging_status.input_over_voltage",
    "short_circuit_in_high_voltage_side": "discharging_status.high_side_short",
    "boost_over_voltage": "discharging_status.boost_over_voltage",
    "output_over_voltage": "discharging_status.output_over_voltage",
    "fault": "discharging_status.fault",
    "running": "discharging_status.running",
}

TABLE: dict[str, Expected | Erratum] = {
    **VOLTAGES,
    **{f"battery_status.{name}": row for name, row in BATTERY.items()},
    **{f"charging_equipment_status.{name}": row for name, row in CHARGING.items()},
    **{f"discharging_equipment_status.{k}": row for k, row in DISCHARGING.items()},
    "solar_voltage": "pv_voltage",
    "solar_current": "pv_current",
    "solar_power": "pv_power",
    "load_voltage": "load_voltage",
    "load_current": "load_current",
    "load_power": "load_power",
    "battery_current": "battery_current",
    "battery_voltage": "battery_voltage",
    "battery_power": "charging_power",
    "battery_state_of_charge": "state_of_charge",
    "battery_temperature": "battery_temperature",
    "remote_battery_temperature": "remote_temperature",
    "controller_temperature": "controller_temperature",
    "day": lambda values: not values["is_night"],
    "night": "is_night",
    "device_over_temperature": "over_temperature",
    "maximum_battery_voltage_today": "max_battery_voltage_today",
    "minimum_battery_voltage_today": "min_battery_voltage_today",
    "maximum_pv_voltage_today": "max_pv_voltage_today",
    "minimum_pv_voltage_today": "min_pv_voltage_today",
    "rated_charging_current": "rated_charging_current",
    "rated_load_current": "rated_load_current",
    "battery_real_rated_voltage": "system_voltage",
    "battery_type": named("battery_type", li_nicomn="LI_NICOMN_O2"),
    "battery_capacity": "battery_capacity",
    "temperature_compensation_coefficient": "temperature_compensation",
    "battery_rated_voltage": named(
        "nominal_voltage",
        **{f"v{n}": f"{n}V" for n in (12, 24, 36, 48, 60, 110, 120, 220, 240)},
    ),
    "default_load_on_off_in_manual_mode": (
        lambda values: "ON" if values["load_on_by_default"] else "OFF"
    ),
    "equalize_duration": "equalization_time",
    "boost_duration": "boost_time",
    "battery_discharge": "discharge_depth",
    "battery_charge": "charge_depth",
    "charging_mode": named("management_mode", state_of_charge="SOC"),
    "consumed_energy_today": "consumed.today",
    "consumed_energy_this_month": "consumed.month",
    "consumed_energy_this_year": "consumed.year",
    "total_consumed_energy": "consumed.total",
    "generated_energy_today": "generated.today",
    "generated_energy_this_month": "generated.month",
    "generated_energy_this_year": "generated.year",
    "total_generated_energy": "generated.total",
    "rtc": lambda values: datetime.fromisoformat(values["clock"]),
}

WRITES = {
    "battery_capacity": 220,
    "temperature_compensation_coefficient": 3.5,
    "rtc": datetime.fromisoformat("2026-12-21T14:30:45"),
}


def read_all(controller: Any) -> dict[str, Any]:
    """Calls every getter. The twelve voltages are read both together and one by one."""
    found: dict[str, Any] = {}
    for method in vars(driver.EpeverChargeController):
        verb, _, name = method.partition("_")
        if verb in ("get", "is"):
            found[name] = getattr(controller, method)()
    together = found.pop("battery_voltage_control_registers")
    assert together == {name: found[name] for name in VOLTAGES}
    for name in [name for name, value in found.items() if isinstance(value, dict)]:
        found |= {f"{name}.{part}": value for part, value in found.pop(name).items()}
    return found


def write_voltages(controller: Any, peer: Peer, comparison: Comparison) -> None:
    # Quarters are exact as binary floats, so the driver does not cut them short.
    wanted = {name: 16 - index / 4 for index, name in enumerate(VOLTAGES)}
    for changed in (wanted, {"float_charging_voltage": 13.5}):
        controller.set_battery_voltage_control_registers(**changed)
        wanted = wanted | changed
        found, values = controller.get_battery_voltage_control_registers(), peer.read()
        for name, value in wanted.items():
            comparison.wrote(name, value, found[name], values)
    # The erratum: 16.4 * 100 is a little below 1640.
    controller.set_battery_voltage_control_registers(charging_limit_voltage=16.4)
    comparison.require("writing 16.4", peer.read()["voltages.charging_limit"], 16.39)


def main() -> None:
    comparison = Comparison("epevermodbus", TABLE)
    with serve("epever", "pty") as peer:
        controller = driver.EpeverChargeController(peer.address, 1)
        controller.serial.timeout = 10
        for seed in SEEDS:
            values = peer.fill(seed)
            comparison.reads(read_all(controller), values)
        for name, value in WRITES.items():
            getattr(controller, f"set_{name}")(value)
            read_back = getattr(controller, f"get_{name}")()
            comparison.wrote(name, value, read_back, peer.read())
        write_voltages(controller, peer, comparison)
    comparison.finish([*WRITES, *VOLTAGES])


if __name__ == "__main__":
    main()
