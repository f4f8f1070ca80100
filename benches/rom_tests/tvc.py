"""What the agent that stays in a TVC must leave alone."""

import os
from contextlib import closing

from user import started, unattended

from .programs import vectors
from .resident import attach, attached, listing, without_typing
from .support import PRIMES, PRIMES_BELOW_100, Videoton, enter, expect, expect_numbers, run_for, same, shown


def card_in_use(kind: Videoton) -> None:
    """A program that reads the card keeps its bytes, and can still be replaced at its own rate."""
    port = 16 + 16 * kind.slot
    chat = f"20 POKE 2921,4:OPEN#6:OUTPUT:OUT {port + 1},53\n30 IF IN({port + 1}) AND 2 THEN PRINT CHR$(IN({port}));"
    with attached(kind, f"{chat}\n40 GOTO 30") as tvc:
        typing = ("--method", "raw", "--char-delay", "60")
        without_typing(tvc, kind, "send", listing("EVERY BYTE ARRIVES"), *typing)
        expect(tvc, "the text", lambda: "EVERY BYTE ARRIVES" in shown(tvc))
        without_typing(tvc, kind, "send", PRIMES, "--run")
        expect_numbers(tvc, PRIMES_BELOW_100)


def opened(kind: Videoton) -> None:
    """The line that the server asks for opens the card, and the agent still hears."""
    with attached(kind, "20 END") as tvc:
        enter(tvc, 'POKE 2921,6:POKE 2922,238:OPEN#6:OUTPUT:PRINT#6:""')
        without_typing(tvc, kind, "send", PRIMES, "--run")
        expect_numbers(tvc, PRIMES_BELOW_100)


def tape(kind: Videoton) -> None:
    """The agent lies in the tape's buffers, so it must go before they are used."""
    with closing(kind.switch_on()) as tvc:
        at_power_on = vectors(tvc)
        attach(tvc, kind, "20 END")
        tvc.type('SAVE"X"')
        tvc.press_return()
        run_for(tvc, 3)
        same("the hooks", vectors(tvc), at_power_on)
        assert unattended(tvc, "stop", "-p", kind.profile).returncode == 1


def typed_ahead(kind: Videoton) -> None:
    """LOAD#6 may be typed before vonal starts, although vonal remembers an agent."""
    with attached(kind, "20 END") as tvc:
        tvc.type("LOAD#6")
        tvc.press_return()
        tvc.run(until=tvc.is_listening)
        without_typing(tvc, kind, "send", PRIMES, "--run")
        expect_numbers(tvc, PRIMES_BELOW_100)


def silence(kind: Videoton) -> None:
    """A TVC that has answered before and now does not is no success."""
    with attached(kind, "20 END") as tvc:
        without_typing(tvc, kind, "detach")
        with started(tvc, "send", PRIMES, "-p", kind.profile) as vonal:
            run_for(tvc, 1)
            os.write(vonal.terminal, b"\n")
            expect(tvc, "vonal end", lambda: vonal.process.poll() is not None)
            assert vonal.process.returncode == 1 and "noise" in vonal.hear(), vonal.hear()
