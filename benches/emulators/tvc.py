"""A TVC with an RS-232 card. It needs Linux, a C compiler, libz80ex, and the ROMs in the folder TVC_ROMS."""

import ctypes
import fcntl
import os
import select
import struct
import subprocess
import tempfile
import termios
import time
import tty
from collections.abc import Callable
from functools import cache
from pathlib import Path

# For each BASIC: the lower and the upper half of the system ROM, and the extension ROM.
ROMS = {"1.2": ("TVC12_D4", "TVC12_D3", "TVC12_D7"), "2.2": ("TVC22_D6", "TVC22_D4", "TVC22_D7")}
HZ = 3_125_000
# The emulated seconds between two looks at the pty.
SLICE = 0.001
PROGRAM = 0x1722
TCGETS2 = 0x802C542A
# The codes from 20h to 9Fh.
CHARACTERS = "".join(map(chr, range(0x20, 0x7F))) + "■ÁÉÍÓÖŐÚÜŰ┌└│├┬┼🅰áéíóöőúüű┐┘─┤┴🅲🆂"


@cache
def core() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_suffix(".c"), f"{folder}/tvc.so"
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", built, source, "-lz80ex", "-lm"], check=True)
        library = ctypes.CDLL(built)
    library.tvc_now.restype = ctypes.c_int64
    library.tvc_ram.restype = ctypes.POINTER(ctypes.c_uint8)
    library.tvc_video.restype = ctypes.POINTER(ctypes.c_uint8)
    library.tvc_run.argtypes = [ctypes.c_int64, ctypes.c_bool]
    library.tvc_run.restype = ctypes.c_bool
    library.pc_set_line.argtypes = [ctypes.c_double, ctypes.c_int]
    library.pc_write.argtypes = [ctypes.c_char_p, ctypes.c_int, ctypes.c_double]
    return library


class Tvc:
    """One that has just been switched on. There can be only one at a time. Without CTS it cannot send."""

    def __init__(self, basic: str, slot: int = 0, has_cts: bool = True) -> None:
        low, high, extension = (Path(os.environ["TVC_ROMS"], f"{name}.64K").read_bytes() for name in ROMS[basic])
        if {len(low), len(high), len(extension)} != {8192}:
            raise SystemExit(f"each of {', '.join(ROMS[basic])} must have 8192 bytes")
        self.core = core()
        self.shapes: dict[bytes, str] = {}
        self.core.tvc_power(low + high, extension, basic == "2.2", slot, has_cts)
        self.core.tvc_run(6 * HZ, False)
        # A key ends the title screen.
        self.type(" ")
        self.wire, self.device = os.openpty()
        tty.setraw(self.device)
        self.port = os.ttyname(self.device)

    def settle(self) -> None:
        if not self.core.tvc_run(20 * HZ, True):
            raise SystemExit("the TVC is not at its prompt")

    def type(self, text: str) -> None:
        self.core.tvc_type(text.encode("ascii"))
        self.settle()

    def press_return(self) -> None:
        self.core.tvc_type(b"\r")

    def press(self, keys: str) -> None:
        """Presses keys for a program that is running."""
        self.core.tvc_type(bytes(ord(key) if key < " " else 0x20 + CHARACTERS.index(key) for key in keys))

    def video(self) -> bytes:
        return ctypes.string_at(self.core.tvc_video(), 24 * 640)

    def cells(self) -> list[bytes]:
        """The shape at each place of a screen in two colours."""
        video = self.video()
        return [video[row + x : row + 640 : 64] for row in range(0, len(video), 640) for x in range(64)]

    def learn_shapes(self) -> None:
        """Has the ROM print each character, for `screen` to know them by."""
        self.type("GRAPHICS 2:FOR I=32 TO 159:PRINT CHR$(I);:NEXT:PRINT\r")
        plain = dict(zip(self.cells(), CHARACTERS, strict=False))
        self.shapes = {bytes(255 - line for line in shape): name for shape, name in plain.items()} | plain
        self.type("GRAPHICS 4\r")

    def screen(self) -> list[str]:
        """The rows of a screen in two colours. Reverse video reads like plain."""
        text = "".join(self.shapes.get(cell, "\ufffd") for cell in self.cells())
        return [text[start : start + 64].rstrip() for start in range(0, len(text), 64)]

    def is_listening(self) -> bool:
        return bool(self.core.tvc_rts())

    def run(self, until: Callable[[], bool]) -> None:
        first, began = self.core.tvc_now(), time.monotonic()
        heard = ctypes.create_string_buffer(4096)
        while not until():
            if time.monotonic() > began + 300:
                raise SystemExit("the TVC has waited for five minutes")
            # The machine runs a slice behind the real clock, so that no byte is written in its past.
            due = began + (self.core.tvc_now() - first) / HZ + SLICE
            has_bytes = select.select([self.wire], [], [], max(0, due - time.monotonic()))[0]
            flags, baud = struct.unpack("8xI28xI", fcntl.ioctl(self.device, TCGETS2, bytes(44)))
            self.core.pc_set_line(baud, 11 if flags & termios.CSTOPB else 10)
            if has_bytes:
                data = os.read(self.wire, 4096)
                self.core.pc_write(data, len(data), first + (time.monotonic() - began) * HZ)
                continue
            self.core.tvc_run(int(SLICE * HZ), False)
            if count := self.core.pc_read(heard, len(heard)):
                os.write(self.wire, heard.raw[:count])

    def peek(self, address: int, count: int) -> bytes:
        return ctypes.string_at(self.core.tvc_ram(), address + count)[address:]

    def memory(self, count: int) -> bytes:
        self.settle()
        ram = self.peek(0, 1 << 16)
        start = int.from_bytes(ram[PROGRAM : PROGRAM + 2], "little")
        return ram[start : start + count]

    def program(self) -> bytes:
        # Each line begins with its length, and a zero follows the last.
        area, end = self.memory(1 << 16), 0
        while area[end]:
            end += area[end]
        return area[: end + 1]

    def close(self) -> None:
        os.close(self.wire)
        os.close(self.device)
