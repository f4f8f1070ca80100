#!/usr/bin/env python3
"""Times loads and saves against machines that run their real ROMs. docs/figures.md explains the figures.

It exits with 1 if a figure misses its target. TVC_ROMS names the folder with the TVC's ROMs, and VICE_DIR
that of VICE.
"""

import argparse
import os
import random
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from emulators import Machine
from emulators.tvc import Tvc
from emulators.vice import MODELS, Vice
from harness import build, now, print_table
from user import transfer, unattended


@dataclass(frozen=True)
class Target:
    """A kind of machine, and how to read its program files."""

    profile: str
    switch_on: Callable[[], Machine]
    body: Callable[[bytes], bytes]
    bytes_a_second: float


@dataclass(frozen=True)
class Case:
    name: str
    file: Path
    most_seconds: float = float("inf")
    least_share: float = 0
    is_saved_too: bool = False


def cas_body(file: bytes) -> bytes:
    return file[144:][: int.from_bytes(file[130:132], "little")]


def cas_file(body: bytes) -> bytes:
    return b"\x11".ljust(128, b"\0") + (b"\0\1" + len(body).to_bytes(2, "little")).ljust(16, b"\0") + body


TVCS = [
    Target("tvc", partial(Tvc, "1.2"), cas_body, 1920),
    Target("tvc22", partial(Tvc, "2.2", slot=2), cas_body, 1920),
]


def attached(machine: Machine, profile: str, *arguments: str | Path) -> float:
    """The seconds that a command takes for which nothing is typed."""
    began, result = now(), unattended(machine, *arguments, "-p", profile)
    if result.returncode or "CRC" not in result.stdout:
        raise SystemExit(f"vonal {arguments[0]} did not end in a checked success:\n{result.stderr}")
    return now() - began


def measure(target: Target, case: Case, folder: Path) -> tuple[list[str], bool]:
    """A row of the table, and whether the case met its target."""
    body, saving = target.body(case.file.read_bytes()), ""
    # A home of its own, because the next machine's pty may have the same name.
    os.environ["VONAL_HOME"] = tempfile.mkdtemp(dir=folder)
    with closing(target.switch_on()) as machine:
        seconds = transfer(machine, "send", case.file, "-p", target.profile, "--resident", "off")
        if machine.memory(len(body)) != body:
            raise SystemExit(f"{case.name}: the memory differs from the file")
        if case.is_saved_too:
            saved = folder / f"{target.profile}-saved-{case.file.name}"
            saving = f"{transfer(machine, 'receive', saved, '-p', target.profile):.2f} s"
            if not target.body(saved.read_bytes()) == machine.memory(len(body)) == body:
                raise SystemExit(f"{case.name}: the saved file differs from the memory")
    share = len(body) / target.bytes_a_second / seconds
    is_met = seconds < case.most_seconds and share >= case.least_share
    load = f"{seconds:.2f} s" + ("" if is_met else " MISSED")
    return [case.name, target.profile, str(len(body)), load, f"{share:.0%}", saving], is_met


def measure_attached(target: Target, file: Path, folder: Path) -> list[str]:
    """The times of a whole BASIC program, of an edit of one line, and of a save."""
    body, at = target.body(file.read_bytes()), 0
    while at < len(body) // 2:
        at += body[at]
    line = body[at + 1 : at + 3] + b"\xfc AN EDITED LINE\xff"
    edited = body[:at] + bytes([1 + len(line)]) + line + body[at + body[at] :]
    os.environ["VONAL_HOME"] = home = tempfile.mkdtemp(dir=folder)
    sent, saved, times = Path(home, "sent.cas"), Path(home, "saved.cas"), []
    with closing(target.switch_on()) as machine:
        sent.write_bytes(cas_file(b"\5\x0a\0\xfc\xff\0"))
        transfer(machine, "send", sent, "-p", target.profile)
        for program in (body, edited):
            machine.program()
            sent.write_bytes(cas_file(program))
            times.append(attached(machine, target.profile, "send", sent))
            if machine.memory(len(program)) != program:
                raise SystemExit(f"{target.profile}: the memory differs from the file")
        times.append(attached(machine, target.profile, "receive", saved))
    if cas_body(saved.read_bytes()) != edited:
        raise SystemExit(f"{target.profile}: the saved file differs from what was sent")
    return [target.profile, *(f"{seconds:.2f} s" for seconds in times)]


def tvc_cases(basic: Path, game: Path, folder: Path) -> list[Case]:
    # Copies without the autorun flag, because a program that runs changes the memory.
    bodies = {"basic": cas_body(basic.read_bytes()), "game": cas_body(game.read_bytes())}
    bodies["random"] = b"\5\x0a\0\xfc\xff\0" + random.Random(1988).randbytes(42000 - 6)
    for name, body in bodies.items():
        (folder / f"{name}.cas").write_bytes(cas_file(body))
    return [
        Case(basic.name, folder / "basic.cas", most_seconds=3.5, is_saved_too=True),
        Case(game.name, folder / "game.cas", most_seconds=10, is_saved_too=True),
        Case("random bytes", folder / "random.cas", least_share=0.9),
    ]


def time_tvcs(basic: Path, game: Path, folder: Path) -> bool:
    results = [measure(target, case, folder) for case in tvc_cases(basic, game, folder) for target in TVCS]
    print_table([["program", "profile", "bytes", "load", "share of the line", "save"], *(row for row, _ in results)])
    rows = [measure_attached(target, folder / "basic.cas", folder) for target in TVCS]
    print_table([["profile", "attached", "a one-line edit", "save"], *rows])
    return all(is_met for _, is_met in results)


def prg_lines(file: bytes) -> list[bytes]:
    """Each line's number and text."""
    lines, rest = [], file[2:]
    while rest[1]:
        end = rest.index(0, 4)
        lines.append(rest[2:end])
        rest = rest[end + 1 :]
    return lines


def prg_file(lines: list[bytes], address: int) -> bytes:
    body = b""
    for line in lines:
        body += (address + len(body) + len(line) + 3).to_bytes(2, "little") + line + b"\0"
    return address.to_bytes(2, "little") + body + b"\0\0"


def time_commodore(profile: str, ntsc: bool, lines: list[bytes], folder: Path) -> tuple[list[str], bool]:
    """A row of the table, and whether each figure met its target."""
    file, middle = folder / "program.prg", len(lines) // 2
    edited = [*lines[:middle], lines[middle][:2] + b"\x8f AN EDITED LINE", *lines[middle + 1 :]]
    # A home of its own, because the next machine's pty may have the same name.
    os.environ["VONAL_HOME"] = tempfile.mkdtemp(dir=folder)
    with closing(Vice(profile, ntsc)) as machine:

        def send(lines: list[bytes], is_attached: bool = True) -> float:
            file.write_bytes(prg := prg_file(lines, machine.model.basic))
            seconds = (
                attached(machine, profile, "send", file)
                if is_attached
                else transfer(machine, "send", file, "-p", profile)
            )
            if machine.memory(len(prg) - 2) != prg[2:]:
                raise SystemExit(f"{profile}: the memory differs from the file")
            return seconds

        cold = send(lines, is_attached=False)
        # Only what has changed is sent, so another program goes between.
        send([b"\1\0\x80"])
        began, emulated = now(), machine.seconds()
        figures = [(cold, 9 if profile == "c64" else 4.5), (send(lines), 3.5), (send(edited), 1.2)]
        saving = attached(machine, profile, "receive", saved := Path(os.environ["VONAL_HOME"], "saved.prg"))
        pace = (machine.seconds() - emulated) / (now() - began)
        if saved.read_bytes() != file.read_bytes():
            raise SystemExit(f"{profile}: the saved file differs from what was sent")
    times = [f"{seconds:.2f} s" + ("" if seconds < most else " MISSED") for seconds, most in figures]
    row = [profile, "NTSC" if ntsc else "PAL", *times, f"{saving:.2f} s", f"{pace:.0%}"]
    return row, all(seconds < most for seconds, most in figures)


def time_commodores(program: Path, ntsc: bool, folder: Path) -> bool:
    results = [time_commodore(profile, ntsc, prg_lines(program.read_bytes()), folder) for profile in MODELS]
    head = ["profile", "video", "from the typed line", "attached", "a one-line edit", "save", "VICE's pace"]
    print_table([head, *(row for row, _ in results)])
    return all(is_met for _, is_met in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--tvc",
        nargs=2,
        type=Path,
        metavar=("BASIC.cas", "GAME.cas"),
        help="a BASIC program of about 10 KB, and a game of about 38 KB",
    )
    parser.add_argument("--commodore", type=Path, metavar="BASIC.prg", help="a BASIC program of about 10 KB")
    parser.add_argument("--ntsc", action="store_true", help="NTSC Commodores in place of PAL ones")
    options = parser.parse_args()
    if not options.tvc and not options.commodore:
        parser.error("give --tvc, --commodore or both")
    if options.tvc and "TVC_ROMS" not in os.environ:
        parser.error("set TVC_ROMS to the folder with the TVC's ROMs")
    if options.commodore and "VICE_DIR" not in os.environ:
        parser.error("set VICE_DIR to the folder in which VICE was built")
    build()
    with tempfile.TemporaryDirectory() as name:
        os.environ["VONAL_HOME"], folder, is_met = name, Path(name), True
        if options.tvc:
            basic, game = options.tvc
            is_met &= time_tvcs(basic, game, folder)
        if options.commodore:
            is_met &= time_commodores(options.commodore, options.ntsc, folder)
    raise SystemExit(not is_met)


if __name__ == "__main__":
    main()
