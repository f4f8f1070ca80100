"""The agent that stays in a machine, so that the line is typed only once."""

import random
import re
import shutil
import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from emulators import Machine
from user import started, transfer, unattended

from .programs import load_into, vectors
from .support import (
    PRIMES,
    PRIMES_BELOW_100,
    Commodore,
    Kind,
    clear_screen,
    enter,
    expect,
    expect_file,
    expect_numbers,
    expect_program,
    run_for,
    same,
    scratch,
    shown,
    type_in,
)


def listing(text: str) -> Path:
    (file := scratch("listing.bas")).write_text(text)
    return file


def attach(machine: Machine, kind: Kind, program: str = "20 GOTO 20") -> None:
    """Types the line, and leaves a program running that never ends."""
    clear_screen(machine)
    transfer(machine, "send", listing(f"10 PRINT 6*7\n{program}\n"), "--run", "-p", kind.profile)
    expect(machine, "42", lambda: " 42" in shown(machine))


@contextmanager
def attached(kind: Kind, program: str = "20 GOTO 20") -> Iterator[Machine]:
    with closing(kind.switch_on()) as machine:
        attach(machine, kind, program)
        yield machine


def without_typing(machine: Machine, kind: Kind, *arguments: str | Path) -> str:
    result = unattended(machine, *arguments, "-p", kind.profile)
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


def second_transfer(kind: Kind) -> None:
    """A load over a running program, and then a save."""
    with attached(kind) as machine:
        without_typing(machine, kind, "send", PRIMES, "--run")
        expect_numbers(machine, PRIMES_BELOW_100)
        without_typing(machine, kind, "receive", saved := scratch(f"saved.{kind.extension}"))
        expect_program(machine, PRIMES)
        expect_file(machine, saved, machine.program())


def edit(kind: Kind) -> None:
    """One line goes and another grows, so that lines move in both directions. It is sent at the prompt."""
    ballast = "".join(f"{number} REM {number**9}\n" for number in range(900, 930))
    lines = PRIMES.read_text().replace("PRINT N;", "PRINT -N;:REM WHICH MAKES THIS LINE THE LONGEST").splitlines(True)
    with attached(kind) as machine:
        without_typing(machine, kind, "send", listing(PRIMES.read_text() + ballast))
        run_for(machine, 0.5)
        without_typing(machine, kind, "send", edited := listing("".join(lines[1:]) + ballast), "--run")
        expect_numbers(machine, [-n for n in PRIMES_BELOW_100])
        expect_program(machine, edited)


def stop(kind: Kind, program: str = "20 GOTO 20") -> None:
    with attached(kind, program) as machine:
        assert "has stopped" in without_typing(machine, kind, "stop")
        assert "No program" in without_typing(machine, kind, "stop")
        enter(machine, "PRINT 6*9")
        expect(machine, "54", lambda: " 54" in shown(machine))


def broken_off(kind: Kind) -> None:
    """A save right after a send that was killed does not pass half a program for a whole one."""
    numbers = random.Random(1988)
    with attached(kind) as machine:
        long = listing("".join(f"{number} REM {numbers.getrandbits(160):X}\n" for number in range(1, 300)))
        with started(machine, "send", long, "-p", kind.profile) as vonal:
            run_for(machine, 2)
            vonal.process.send_signal(signal.SIGKILL)
        saved = scratch(f"saved.{kind.extension}")
        result = unattended(machine, "receive", saved, "-p", kind.profile)
        assert result.returncode == 1 and "no whole program" in result.stderr, result.stderr
        assert not saved.exists() and not any(machine.program())
        without_typing(machine, kind, "send", PRIMES, "--run")
        expect_numbers(machine, PRIMES_BELOW_100)


def reset_and_sys(kind: Commodore) -> None:
    with closing(kind.switch_on()) as vice:
        attach(vice, kind)
        vice.reset()
        with started(vice, "send", PRIMES, "--run", "-p", kind.profile) as vonal:
            short_line = re.compile(r"(?m)^ *(SYS\d+)\r$")
            expect(vice, "vonal offer a SYS", lambda: short_line.search(vonal.hear()))
            vice.type(short_line.findall(vonal.hear())[0] + "\r")
            vonal.finish("CRC")
        expect_numbers(vice, PRIMES_BELOW_100)
        without_typing(vice, kind, "receive", saved := scratch("saved.prg"))
        expect_file(vice, saved, type_in(vice, PRIMES))


def device_2(kind: Commodore) -> None:
    (folder := scratch("served")).mkdir()
    shutil.copy(PRIMES, folder)
    with closing(kind.switch_on()) as vice, started(vice, "serve", folder, "-p", kind.profile) as vonal:
        vonal.obey()
        expect(vice, "the server attach", lambda: "the PC is device 2" in vonal.hear())
        enter(vice, 'LOAD"PRIMES",2')
        vice.type("RUN\r")
        expect_numbers(vice, PRIMES_BELOW_100)
        expect_program(vice, PRIMES)

        enter(vice, "110 REM TYPED ON THE MACHINE")
        program = vice.program()
        enter(vice, 'SAVE"COPY",2')
        expect_file(vice, folder / "copy.prg", program)

        clear_screen(vice)
        enter(vice, 'LOAD"ABSENT",2')
        vice.await_text("?FILE NOT FOUND")
        same("the program after a failed load", vice.program(), program)

        enter(vice, 'LOAD"$",2')
        enter(vice, "LIST")
        vice.await_text('"COPY"')
        vice.await_text('"PRIMES"')


def detach(kind: Kind) -> None:
    with closing(kind.switch_on()) as machine:
        at_power_on = vectors(machine)
        load_into(machine, "-p", kind.profile)
        assert vectors(machine) != at_power_on, "the agent did not stay"
        program = machine.program()
        without_typing(machine, kind, "detach")
        clear_screen(machine)
        same("the vectors or the top of memory", vectors(machine), at_power_on)
        same("the program", machine.program(), program)
        # The line is asked for again, and works again.
        attach(machine, kind)
