#!/usr/bin/env python3
"""Runs vonal beside picocom, tio and minicom. docs/figures.md explains the figures."""

import argparse
import os
import random
import re
import select
import shutil
from collections import defaultdict
from contextlib import suppress
from statistics import median

from harness import MARKS, VONAL, Launch, Terminal, build, launched, now, print_table

TERMINALS = [
    Terminal("vonal", [VONAL, "-p", "plain", "-b", "115200", "--log", "{log}", "--port", "{port}"], b"\x14q"),
    Terminal("picocom", ["picocom", "-b", "115200", "--logfile", "{log}", "{port}"], b"\x01\x18"),
    Terminal("tio", ["tio", "-b", "115200", "--log", "--log-file", "{log}", "{port}"], b"\x14q"),
    Terminal("minicom", ["minicom", "-o", "-b", "115200", "-C", "{log}", "-D", "{port}"], b"\x01x\r"),
]
TEXT = b"PRINT THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG AGAIN AND AGAIN AND"
PROBES = 200


def latency(launch: Launch, from_keys: bool) -> float:
    """The median in milliseconds, from a key to the wire or from the wire to the screen."""
    samples = []
    for index in range(PROBES):
        probe = bytes([ord("A") + index % 26 if from_keys else MARKS[index % len(MARKS)]])
        began = now()
        os.write(launch.screen if from_keys else launch.wire, probe)
        at = launch.wait(1, wire=probe) if from_keys else launch.wait(1, screen=probe)
        if at is None:
            raise SystemExit(f"{launch.terminal.name} lost a byte")
        samples.append((at - began) * 1000)
        if not from_keys:
            os.write(launch.wire, b"\r")
        launch.wait(random.uniform(0.0025, 0.0075))
    return median(samples)


def idle(launch: Launch) -> int:
    launch.wait(1)
    before = launch.wake_ups()
    launch.wait(3)
    return launch.wake_ups() - before


def flood(launch: Launch, megabytes: int) -> tuple[float, float]:
    """The seconds until the last byte is on the screen, and the peak memory. Checks the log."""
    lines = [b"L%07d %s" % (index, TEXT) for index in range(megabytes * 1_000_000 // 80)]
    rest = memoryview(b"\r\n".join([b"", *lines, MARKS[-1:], b""]))
    launch.wait(0.3)
    began = now()
    while launch.process.poll() is None:
        readable, writable, _ = select.select([launch.screen], [launch.wire] if rest else [], [], 1)
        if writable:
            with suppress(BlockingIOError):
                rest = rest[os.write(launch.wire, rest[:65536]) :]
        if readable and MARKS[-1:] in launch.read_screen():
            break
    seconds, peak = now() - began, launch.peak_megabytes()
    launch.stop()
    if re.findall(rb"L\d{7} " + TEXT, launch.log.read_bytes()) != lines:
        raise SystemExit(f"{launch.terminal.name}'s log is incomplete")
    return seconds, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", nargs="+", default=[terminal.name for terminal in TERMINALS])
    options = parser.parse_args()
    build()
    terminals = [terminal for terminal in TERMINALS if terminal.name in options.only]
    if missing := [terminal.name for terminal in terminals if not shutil.which(terminal.command[0])]:
        raise SystemExit(f"install {', '.join(missing)}, or leave them out with --only")

    figures: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    # In turns, so that a busy minute hits them all alike.
    for round_ in range(options.rounds):
        for terminal in terminals:
            taken: dict[str, float] = {}
            with launched(terminal) as launch:
                taken["start-up, ms"] = launch.start() * 1000
                taken["wake-ups in 3 s idle"] = idle(launch)
                taken["key to wire, ms"] = latency(launch, from_keys=True)
                taken["wire to screen, ms"] = latency(launch, from_keys=False)
                # The slow ones take half a minute over it.
                if round_ == 0 or figures["10 MB received, s"][terminal.name][0] < 5:
                    taken["10 MB received, s"], taken["peak memory, MB"] = flood(launch, 10)
            if terminal.name == "vonal" and round_ == 0:
                with launched(terminal) as launch:
                    launch.start()
                    taken["after 100 MB, MB"] = flood(launch, 100)[1]
            for figure, value in taken.items():
                figures[figure][terminal.name].append(value)

    names = [terminal.name for terminal in terminals]
    rows = [
        [figure, *(f"{median(values[name]):.3g}" if values[name] else "" for name in names)]
        for figure, values in figures.items()
    ]
    print_table([["", *names], *rows])


if __name__ == "__main__":
    main()
