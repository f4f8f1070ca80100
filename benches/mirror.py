#!/usr/bin/env python3
"""Times a key on the PC until the terminal shows it on the mirrored screen of a Commodore in VICE."""

import os
import statistics
import tempfile
from contextlib import closing

from emulators.vice import MODELS, Vice
from harness import VONAL, Terminal, build, launched, now, print_table
from user import transfer

TARGET = 0.25
SHOW_SCREEN = b"\x14k"
# The view draws none of these by itself.
KEYS = b"#%&*" * 6


def time_keys(profile: str) -> list[float]:
    with tempfile.TemporaryDirectory() as home, closing(Vice(profile)) as machine:
        os.environ["VONAL_HOME"] = home
        transfer(machine, "memory", "read", "0x1000", "1", f"{home}/byte", "-p", profile)
        command = ["env", f"VONAL_HOME={home}", VONAL, "-p", profile, "--port", machine.port]
        with launched(Terminal("vonal", command, b"\x14q")) as vonal:
            vonal.wait(1)
            os.write(vonal.screen, SHOW_SCREEN)
            if not vonal.wait(10, screen=b"READY."):
                raise SystemExit(f"{profile}: the screen never showed")
            times = []
            for index, key in enumerate(KEYS):
                # Keys come at every stage of the back-off, and during looks as well as between them.
                vonal.wait(0.05 + index * 0.067)
                began = now()
                os.write(vonal.screen, bytes([key]))
                if not (shown := vonal.wait(5, screen=bytes([key]))):
                    raise SystemExit(f"{profile}: a key never showed")
                times.append(shown - began)
            if KEYS.decode() not in machine.screen():
                raise SystemExit(f"{profile}: the machine's screen differs from what was typed")
            return times


def main() -> None:
    if "VICE_DIR" not in os.environ:
        raise SystemExit("set VICE_DIR to the folder in which VICE was built")
    build()
    results = {profile: time_keys(profile) for profile in MODELS}
    rows = [[name, f"{statistics.median(times):.2f} s", f"{max(times):.2f} s"] for name, times in results.items()]
    print_table([["profile", "median", "slowest"], *rows])
    raise SystemExit(any(statistics.median(times) >= TARGET for times in results.values()))


if __name__ == "__main__":
    main()
