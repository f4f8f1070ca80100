"""Loading and saving after a typed line, by the fast way and by each fallback."""

from contextlib import closing
from dataclasses import replace

from emulators import Machine
from emulators.tvc import Tvc
from emulators.vice import Vice
from user import started, transfer

from .support import (
    PRIMES,
    PRIMES_BELOW_100,
    Kind,
    Videoton,
    clear_screen,
    expect_file,
    expect_numbers,
    expect_program,
    same,
    scratch,
    type_in,
)


def vectors(machine: Machine) -> bytes:
    """The vectors in which an agent that stays has to hang, and a Commodore's top of memory."""
    if isinstance(machine, Tvc):
        return machine.peek(0x30, 3) + machine.peek(0x0B46, 3)
    assert isinstance(machine, Vice)
    table = machine.peek(0x300, 0x32) + machine.peek(0x37, 2)
    # Among its vectors a C64 keeps the registers for SYS, which the typed line sets.
    return table[:0x0C] + table[0x10:] if machine.machine == "c64" else table


def load_into(machine: Machine, *options: str, claim: str = "CRC") -> None:
    clear_screen(machine)
    transfer(machine, "send", PRIMES, "--run", *options, claim=claim)
    expect_numbers(machine, PRIMES_BELOW_100)
    expect_program(machine, PRIMES)


def save_from(machine: Machine, *options: str, claim: str = "CRC") -> None:
    program = type_in(machine, PRIMES)
    file = scratch("saved.prg" if isinstance(machine, Vice) else "saved.cas")
    transfer(machine, "receive", file, *options, claim=claim)
    expect_file(machine, file, program)
    clear_screen(machine)
    same("the program after the save", machine.program(), program)
    machine.type("RUN\r")
    expect_numbers(machine, PRIMES_BELOW_100)


def load(kind: Kind) -> None:
    with closing(kind.switch_on()) as machine:
        load_into(machine, "-p", kind.profile)


def save(kind: Kind) -> None:
    with closing(kind.switch_on()) as machine:
        save_from(machine, "-p", kind.profile)


def without_cts(kind: Videoton) -> None:
    """A TVC that cannot answer still gets its program, and vonal says what to wire."""
    with closing(replace(kind, has_cts=False).switch_on()) as tvc:
        clear_screen(tvc)
        with started(tvc, "send", PRIMES, "--run", "-p", kind.profile) as vonal:
            vonal.obey()
            vonal.finish("CTS")
            assert "CRC" not in vonal.hear(), vonal.hear()
        expect_numbers(tvc, PRIMES_BELOW_100)
        expect_program(tvc, PRIMES)


def without_fast_baud(kind: Kind) -> None:
    """A TVC then uses its ROM's own LOAD#6 and SAVE#6, which check nothing."""
    claim = "unchecked" if isinstance(kind, Videoton) else "CRC"
    with closing(kind.switch_on()) as machine:
        load_into(machine, "-p", kind.profile, "--fast-baud", "none", claim=claim)
        save_from(machine, "-p", kind.profile, "--fast-baud", "none", claim=claim)


def without_staying(kind: Kind, *options: str) -> None:
    """Each transfer asks for the line, and leaves no agent behind."""
    with closing(kind.switch_on()) as machine:
        at_power_on = vectors(machine)
        for step in (load_into, save_from):
            step(machine, "-p", kind.profile, *options)
            same("the table of vectors", vectors(machine), at_power_on)
            if isinstance(machine, Vice) and machine.port.startswith("ip232"):
                # VICE calls only once after each reset, and the next step is another run of vonal.
                machine.reset()
