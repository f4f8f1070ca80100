"""The kinds of machine, and ways to ask one what it holds and shows."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from emulators import Machine
from emulators.tvc import Tvc
from emulators.vice import Vice
from harness import ROOT, now

PRIMES = ROOT / "samples" / "primes.bas"
PRIMES_BELOW_100 = [n for n in range(2, 100) if all(n % d for d in range(2, n))]


@dataclass(frozen=True)
class Videoton:
    profile: str
    basic: str
    slot: int
    has_cts: bool = True
    extension: str = "cas"

    def switch_on(self) -> Tvc:
        tvc = Tvc(self.basic, self.slot, self.has_cts)
        tvc.learn_shapes()
        return tvc


@dataclass(frozen=True)
class Commodore:
    profile: str
    ntsc: bool = False
    ip232: bool = False
    extension: str = "prg"

    def switch_on(self) -> Vice:
        return Vice(self.profile, self.ntsc, self.ip232)


Kind = Videoton | Commodore


def scratch(name: str) -> Path:
    """A path that lasts as long as the test."""
    return Path(os.environ["VONAL_HOME"], name)


def shown(machine: Machine) -> str:
    if isinstance(machine, Tvc):
        return "\n".join(machine.screen()).rstrip()
    assert isinstance(machine, Vice)
    return machine.screen()


def run_for(machine: Machine, seconds: float) -> None:
    end = now() + seconds
    machine.run(until=lambda: now() > end)


def expect(machine: Machine, what: str, is_so: Callable[[], object], seconds: float = 30) -> None:
    """Runs the machine until `is_so`, which is asked seldom, since the machine may stand still meanwhile."""
    end = now() + seconds
    while not is_so():
        if now() > end:
            raise AssertionError(f"never saw {what}. The machine shows:\n{shown(machine)}")
        run_for(machine, 0.25)


def same(what: str, found: bytes, expected: bytes) -> None:
    if found != expected:
        raise AssertionError(f"{what} differs:\n   found {found.hex(' ')}\nexpected {expected.hex(' ')}")


def enter(machine: Machine, lines: str) -> None:
    """Types lines at the prompt, and waits until BASIC has dealt with the last."""
    machine.type("".join(f"{line}\r" for line in lines.splitlines()))
    # BASIC takes another key only when it is back at its prompt.
    machine.type("\r")


def clear_screen(machine: Machine) -> None:
    # A TVC's screen can be read only in two colours.
    enter(machine, "GRAPHICS 2" if isinstance(machine, Tvc) else "PRINT CHR$(147)")


def type_in(machine: Machine, listing: Path) -> bytes:
    """Types a listing in place of the machine's program, and gives the bytes that the ROM has made of it."""
    enter(machine, "NEW\n" + listing.read_text())
    return machine.program()


def expect_numbers(machine: Machine, numbers: list[int]) -> None:
    """Waits until a program has printed them and ended. A row may end within a number, so spaces do not count."""
    wanted = "".join(map(str, numbers)) + ("ok" if isinstance(machine, Tvc) else "READY.")
    expect(machine, wanted, lambda: wanted in "".join(shown(machine).split()))


def expect_program(machine: Machine, listing: Path) -> None:
    """The program in the memory must be the one that typing `listing` gives, which then replaces it."""
    same("the program in the memory", machine.program(), type_in(machine, listing))


def expect_file(machine: Machine, file: Path, program: bytes) -> None:
    """A `.prg` or a `.cas` must hold `program`."""
    data = file.read_bytes()
    if isinstance(machine, Vice):
        same(file.name, data, machine.model.basic.to_bytes(2, "little") + program)
    else:
        same(file.name, data[144:][: int.from_bytes(data[130:132], "little")], program)
