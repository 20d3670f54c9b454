"""Imports the real maps and holds the results against values known from their sources.

Usage: real_maps.py MODBIND MAPS OUT
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

Point = dict[str, Any]

SUNSPEC_MODELS = 112
SUNSPEC_BASE = 40002
LEAST_SHARE = 0.95
ZERO_BASED = "--addressing zero_based"
HIGH_FIRST = f"{ZERO_BASED} --word-order high_first"

FLAGS = {
    "victron_ccgx.xlsx": f"{HIGH_FIRST} --table holding",
    "ems_points_zh.xlsx": f"{HIGH_FIRST} --type 0x41=i32",
    "deye_iobroker.tsv": "--addressing modicon",
    "srne_v39_holding.csv": f"{HIGH_FIRST} --table holding",
    "growatt_v124_input.csv": f"{ZERO_BASED} --table input",
    "solarfocus.csv": f"{HIGH_FIRST} --factor divide",
    "sungrow_shx.yaml": "",
}

# The description, the table, the wire address, and what the point there must have.
VALUES: list[tuple[str, str, int, Point]] = [
    ("model_1", "holding", SUNSPEC_BASE + 2, {"name": "mn", "type": "string"}),
    ("model_1", "holding", SUNSPEC_BASE + 66, {"name": "da", "type": "u16"}),
    ("victron_ccgx", "holding", 840, {"type": "u16", "scale": 0.1, "unit": "V DC"}),
    ("victron_ccgx", "holding", 265, {"type": "u16", "scale": -0.1, "unit": "Ah"}),
    ("victron_ccgx", "holding", 800, {"type": "string", "words": 6}),
    ("ems_points_zh", "holding", 0, {"scale": 0.1}),
    ("deye_iobroker", "holding", 587, {"type": "u16", "scale": 0.01, "unit": "V"}),
    ("deye_iobroker", "holding", 3, {"type": "string", "words": 5}),
    ("srne_v39_holding", "holding", 257, {"scale": 0.1, "unit": "V"}),
    ("srne_v39_holding", "holding", 280, {"type": "u32"}),
    ("growatt_v124_input", "input", 1, {"words": 2, "scale": 0.1, "unit": "W"}),
    ("growatt_v124_input", "input", 37, {"scale": 0.01, "unit": "Hz"}),
    ("solarfocus", "input", 1100, {"type": "i16", "scale": 0.1, "unit": "°C"}),
    ("solarfocus", "holding", 32600, {"scale": 0.1}),
    ("sungrow_shx", "input", 5000, {"type": "u16", "scale": 100, "unit": "W"}),
    ("sungrow_shx", "input", 5740, {"type": "i16", "scale": 0.1, "unit": "V"}),
    ("sungrow_shx", "input", 5740, {"missing": [32767]}),
]


def require(holds: bool, message: str) -> None:
    if not holds:
        sys.exit(f"real-maps: {message}")


def modbind(*arguments: str | Path, code: int = 0) -> subprocess.CompletedProcess[str]:
    command = [sys.argv[1], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    require(done.returncode == code, f"{' '.join(command)}\n{done.stderr}")
    return done


def import_map(source: Path, out: Path, flags: str) -> tuple[int, int]:
    """Returns the rows imported, and the register rows."""
    target = out / f"{source.stem}.yaml"
    report = modbind("import", source, "--out", target, *flags.split()).stderr
    counts = re.findall(r"^imported (\d+) of (\d+) ", report, re.MULTILINE)
    return int(counts[0][0]), int(counts[0][1])


def import_sunspec(maps: Path, out: Path) -> None:
    models = sorted(maps.glob("sunspec/model_*.json"))
    require(len(models) == SUNSPEC_MODELS, f"{len(models)} SunSpec models are there")
    for model in models:
        imported, rows = import_map(model, out, "")
        if imported < rows:
            # Only a missing count may hold a point back.
            counted = modbind("import", model, "--count", "NPt=4").stderr
            require(" 0 refused" in counted, f"{model.name} loses points\n{counted}")
    print(f"sunspec: {len(models)} models")


def check_values(out: Path) -> None:
    exports = {
        name: modbind("export", out / f"{name}.yaml", "--format", "json").stdout
        for name in {name for name, *_ in VALUES}
    }
    for name, table, address, expected in VALUES:
        found = [
            {key: point.get(key) for key in expected}
            for point in json.loads(exports[name])["points"]
            if (point["table"], point["address"]) == (table, address)
        ]
        require(found == [expected], f"{name} {table} {address} is {found}")


def main() -> None:
    maps, out = Path(sys.argv[2]), Path(sys.argv[3])
    asked = modbind("import", maps / "ems_points_zh.xlsx", code=1).stderr
    require("--type 0x41=" in asked, "an unexplained type code is not asked for")
    for name, flags in FLAGS.items():
        imported, rows = import_map(maps / name, out, flags)
        print(f"{name}: {imported} of {rows} rows")
        require(imported >= LEAST_SHARE * rows, f"{name} loses too many rows")
    import_sunspec(maps, out)
    checked = modbind("check", out).stderr
    require("warning" not in checked, checked)
    check_values(out)


if __name__ == "__main__":
    main()
