"""What the four checks share: the simulator with its typed API, and the comparing of values."""

import json
import math
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SEEDS = range(1, 11)
PAGE = Path(__file__).parents[2] / "docs/devices.md"

# What the typed API read, by the full name of each value.
Values = dict[str, Any]

# What a driver should report: the name of one of those values, or a function of them.
Expected = str | Callable[[Values], Any]


@dataclass(frozen=True)
class Erratum:
    """A value on which the description says that the driver is wrong."""

    right: Expected
    driver_gives: Expected


class Peer:
    """A simulated device, served by tests/examples/driver_peer.rs."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self.process = process
        self.address: str = self.answer()

    def answer(self) -> Any:
        assert self.process.stdout is not None
        return json.loads(self.process.stdout.readline())

    def ask(self, request: str) -> Any:
        print(request, file=self.process.stdin, flush=True)
        return self.answer()

    def fill(self, seed: int) -> Values:
        """Gives every point a random valid value, and reads them all."""
        self.ask(f"fill {seed}")
        return self.read()

    def read(self) -> Values:
        refused = self.ask("refusals")
        if refused:
            sys.exit(f"the simulator refused the driver's requests: {refused}")
        values: Values = self.ask("read")
        return values


@contextmanager
def serve(device: str, link: str) -> Iterator[Peer]:
    pipe = subprocess.PIPE
    command = [sys.argv[1], device, link]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        yield Peer(process)


def evaluate(expected: Expected, values: Values) -> Any:
    return values[expected] if isinstance(expected, str) else expected(values)


def are_equal(a: Any, b: Any) -> bool:
    """The drivers work in binary floats, whose error is far below any step of a value."""
    if isinstance(a, int | float) and isinstance(b, int | float):
        return math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-9)
    return bool(a == b)


class Comparison:
    """Counts what agrees, and remembers what does not."""

    def __init__(self, driver: str, table: dict[str, Expected | Erratum]) -> None:
        self.driver = driver
        self.table = table
        self.compared = 0
        self.written: set[str] = set()
        self.errata_seen: set[str] = set()
        self.failures: list[str] = []

    def reads(self, by_driver: dict[str, Any], values: Values) -> None:
        """`by_driver` is all that the driver can read, so nothing can be left out of the table."""
        if unmatched := by_driver.keys() ^ self.table.keys():
            sys.exit(f"only the driver or only the table has {sorted(unmatched)}")
        for name, got in by_driver.items():
            self.compare(name, got, values)
            self.compared += 1

    def compare(self, name: str, got: Any, values: Values) -> None:
        expected = self.table[name]
        if isinstance(expected, Erratum):
            if not are_equal(got, evaluate(expected.right, values)):
                self.errata_seen.add(name)
            expected = expected.driver_gives
        self.require(f"reading {name}", got, evaluate(expected, values))

    def wrote(self, name: str, value: Any, read_back: Any, values: Values) -> None:
        """The driver and the typed API both find what the driver has written."""
        self.require(f"reading back {name}", read_back, value)
        self.compare(name, value, values)
        self.written.add(name)

    def require(self, what: str, got: Any, expected: Any) -> None:
        if not are_equal(got, expected):
            self.failures.append(f"{what}: the driver has {got!r}, not {expected!r}")

    def finish(self, writable: Iterable[str]) -> None:
        """Fails unless all agreed, and docs/devices.md has these counts."""
        errata = {name for name, row in self.table.items() if isinstance(row, Erratum)}
        for name in sorted(errata - self.errata_seen):
            self.failures.append(f"{name} has an erratum, but never differed")
        for name in sorted(set(writable) - self.written):
            self.failures.append(f"{name} was never written")
        counts = (len(self.table), len(errata), self.compared, len(self.written))
        row = "| " + " | ".join(f"{count:,}" for count in counts) + " |"
        lines = PAGE.read_text(encoding="utf-8").splitlines()
        if not any(f"`{self.driver}`" in line and row in line for line in lines):
            self.failures.append(f"docs/devices.md should have {row} for the driver")
        if self.failures:
            sys.exit("\n".join([f"{self.driver}:", *self.failures[:40]]))
        print(
            f"{self.driver}: {counts[0]} values, {counts[1]} of them with an erratum, "
            f"in {counts[2]} comparisons; {counts[3]} values written and read back"
        )
