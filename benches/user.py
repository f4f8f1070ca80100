"""Uses vonal's commands as somebody would who sits at an emulated machine."""

import os
import re
import select
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emulators import Machine
from harness import VONAL, now

# The line for a machine that has just been switched on may come before this one.
LINE_TO_TYPE = re.compile(rb"(?:RETURN|already):\r\n\r\n(.+?)\r\n")


class Command:
    """A run of vonal, and what it has said on its terminal."""

    def __init__(self, machine: Machine, process: subprocess.Popen[bytes], terminal: int) -> None:
        self.machine, self.process, self.terminal, self.said = machine, process, terminal, b""

    def hear(self) -> str:
        """All that it has said so far."""
        self.said += read_until_silence(self.terminal, 0, 0)
        return self.said.decode(errors="replace")

    def obey(self) -> float:
        """Does what the prompt asks for, and gives the time of RETURN on the machine."""
        self.said += read_until_silence(self.terminal, 5)
        if not (line := LINE_TO_TYPE.search(self.said)):
            raise SystemExit(f"vonal gave no line to type:\n{self.hear()}")
        self.machine.type(line[1].decode())
        began = now()
        self.machine.press_return()
        if b"begins by itself" not in self.said:
            self.machine.run(until=self.machine.is_listening)
            os.write(self.terminal, b"\n")
        return began

    def finish(self, claim: str) -> None:
        """Runs the machine until vonal exits, which must be with a success that has `claim` in it."""

        def has_exited() -> bool:
            self.said += read_until_silence(self.terminal, 0, 0)
            return self.process.poll() is not None

        self.machine.run(until=has_exited)
        if claim not in self.hear() or self.process.returncode:
            raise SystemExit(f"vonal did not end in a success with the word {claim}:\n{self.hear()[-700:]}")


@contextmanager
def started(machine: Machine, *arguments: str | Path) -> Iterator[Command]:
    user, terminal = os.openpty()
    command = [VONAL, *arguments, "--port", machine.port]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal, env=environment()) as vonal:
        try:
            yield Command(machine, vonal, user)
        finally:
            vonal.kill()
            os.close(user)
            os.close(terminal)


def transfer(machine: Machine, *arguments: str | Path, claim: str = "CRC") -> float:
    """Does what vonal's prompt asks for, and gives the seconds from RETURN on the machine until vonal exits."""
    with started(machine, *arguments) as vonal:
        began = vonal.obey()
        vonal.finish(claim)
        return now() - began


def environment() -> dict[str, str]:
    return {"VONAL_HOME": os.environ["VONAL_HOME"], "TERM": "dumb", "NO_COLOR": "1"}


def read_until_silence(source: int, patience: float, pause: float = 0.3) -> bytes:
    data = b""
    while select.select([source], [], [], pause if data else patience)[0]:
        data += os.read(source, 4096)
    return data


def unattended(machine: Machine, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Runs a command for which nothing is typed on the machine."""
    command = [VONAL, *arguments, "--port", machine.port, "--timeout", "1"]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, text=True, env=environment()
    ) as vonal:
        machine.run(until=lambda: vonal.poll() is not None)
        return subprocess.CompletedProcess(command, vonal.returncode, *vonal.communicate())
