#!/usr/bin/env python3
"""Tests the vonal binary against emulated machines that run their real ROMs. It needs Linux.

TVC_ROMS names the folder with the TVC's ROMs, and VICE_DIR the folder in which VICE was built. VONAL may name a
ready binary, which saves the release build. docs/architecture.md says what else has to be installed.
"""

import argparse
import os
import shutil
import tempfile
import unittest
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from harness import VONAL, build
from rom_tests import chat, programs, resident, tvc
from rom_tests.support import Commodore, Kind, Videoton

Tests = Iterator[tuple[str, Callable[[], None]]]


def common_tests(kind: Kind) -> Tests:
    yield "load", partial(programs.load, kind)
    yield "save", partial(programs.save, kind)
    yield "agent-second-transfer", partial(resident.second_transfer, kind)
    yield "agent-edit", partial(resident.edit, kind)
    yield "agent-stop", partial(resident.stop, kind)
    yield "agent-broken-off", partial(resident.broken_off, kind)
    yield "agent-detach", partial(resident.detach, kind)
    yield "fallback-resident-off", partial(programs.without_staying, kind, "--resident", "off")


def tvc_tests(kind: Videoton, chat_baud: int) -> Tests:
    yield from common_tests(kind)
    yield "chat", partial(chat.with_tvc, kind, chat_baud)
    yield "agent-stop-input", partial(resident.stop, kind, "20 INPUT A$:GOTO 20")
    yield "agent-stop-sound", partial(resident.stop, kind, "20 SOUND PITCH 3349,DURATION 10:GOTO 20")
    yield "agent-card-in-use", partial(tvc.card_in_use, kind)
    yield "agent-opened", partial(tvc.opened, kind)
    yield "agent-tape", partial(tvc.tape, kind)
    yield "agent-typed-ahead", partial(tvc.typed_ahead, kind)
    yield "agent-silence", partial(tvc.silence, kind)
    yield "fallback-no-cts", partial(programs.without_cts, kind)
    yield "fallback-fast-baud-none", partial(programs.without_fast_baud, kind)


def commodore_tests(kind: Commodore) -> Tests:
    over_ip232 = replace(kind, ip232=True)
    yield from common_tests(kind)
    yield "chat", partial(chat.with_commodore, kind)
    yield "agent-reset-and-sys", partial(resident.reset_and_sys, kind)
    yield "agent-device-2", partial(resident.device_2, kind)
    if kind.profile == "c64":
        yield "fallback-fast-baud-none", partial(programs.without_fast_baud, kind)
        yield "fallback-ip232", partial(programs.without_staying, over_ip232)
    else:
        yield "load-ip232", partial(programs.load, over_ip232)
    if not kind.ntsc:
        yield "chat-ip232", partial(chat.with_commodore, over_ip232)


def all_tests() -> dict[str, Callable[[], None]]:
    machines = {
        "tvc12": tvc_tests(Videoton("tvc", "1.2", slot=0), chat_baud=1200),
        "tvc22": tvc_tests(Videoton("tvc22", "2.2", slot=3), chat_baud=4800),
        "plus4-pal": commodore_tests(Commodore("plus4")),
        "plus4-ntsc": commodore_tests(Commodore("plus4", ntsc=True)),
        "c64-pal": commodore_tests(Commodore("c64")),
        "c64-ntsc": commodore_tests(Commodore("c64", ntsc=True)),
    }
    return {f"{machine}-{name}": test for machine, tests in machines.items() for name, test in tests}


class Case(unittest.TestCase):
    def __init__(self, name: str, test: Callable[[], None]) -> None:
        super().__init__()
        self.name, self.test = name, test

    def __str__(self) -> str:
        return self.name

    def runTest(self) -> None:
        # vonal remembers an agent by its port, and the next machine's pty may have the same name.
        with tempfile.TemporaryDirectory() as home:
            os.environ["VONAL_HOME"] = home
            self.test()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the tests whose names contain all of these")
    parser.add_argument("--list", action="store_true", help="print the names, and run nothing")
    options = parser.parse_args()
    chosen = {name: test for name, test in all_tests().items() if all(word in name for word in options.words)}
    if not chosen:
        parser.error("no test has all of those words in its name; --list prints the names")
    if options.list:
        print("\n".join(chosen))
        return
    for variable in sorted({"TVC_ROMS" if name.startswith("tvc") else "VICE_DIR" for name in chosen}):
        if not os.path.isdir(os.environ.get(variable, "")):
            parser.error(f"{variable} must name a folder; --help says which")
    if not __debug__:
        parser.error("Python's -O would switch checks off")
    build()
    if not shutil.which(VONAL):
        parser.error(f"{VONAL} is not a program")
    suite = unittest.TestSuite(Case(name, test) for name, test in chosen.items())
    raise SystemExit(not unittest.TextTestRunner(verbosity=2).run(suite).wasSuccessful())


if __name__ == "__main__":
    main()
