; The resident agent, for the Plus/4 (-D PLUS4) and the C64. docs/agent.md describes the protocol.
;
; Its body lies in RAM that the ROMs hide. A stub that they do not hide hangs in the system's
; vectors, and calls the body when the PC may want something.
;
; The output is a table of addresses for the PC, then the body, then a C64's first stage.

        .include "common.inc"

.ifdef PLUS4
STUB    = $060c         ; after the launcher of the built-in programs
STUB_LIMIT = $06ec      ; BASIC's stack
BODY    = $f500
BODY_LIMIT = $fcf9      ; a reset writes the rest
TOP     = TABLES        ; the top of memory with the agent in
FULL_TOP = $fd00        ; and without
.else
STUB    = $9f00
STUB_LIMIT = $a000
BODY    = $f500
BODY_LIMIT = $fd30      ; RESTOR writes 32 bytes there
TOP     = STUB
FULL_TOP = $a000
.endif
TABLES  = BODY - 512    ; the low and the high bytes of the CRC's steps

MARK    = $d3           ; the stub calls the body only while this is at both of its ends
SYNC1   = $16
SYNC2   = $a7

; Why the body was called.
HEARD   = 0             ; something came on the line
KNOCKED = 1             ; a byte came for a program that has a Plus/4's port open
INSTALLED = 2
REVIVED = 3
LOADING = 4
SAVING  = 5

; Borrowed from BASIC's floating-point area, and put back on leaving. The header comes first.
ZP      = $57
op      = ZP
serial  = ZP + 1
index   = ZP + 2        ; the bytes meant are at dst + index and on, for `pages` runs of Y
pages   = ZP + 3
dst     = ZP + 4
src     = ZP + 6
ptr     = ZP + 8        ; the header's CRC lands here
HEADER  = 10
crc     = ZP + 10
shift   = ZP + 12
temp    = ZP + 13
tick    = ZP + 14
count   = ZP + 15
to      = ZP + 16
back    = ZP + 18
gap     = ZP + 20       ; the ticks of silence that make a pause
.ifdef PLUS4
BORROWED = 21
.else
peek    = ZP + 21       ; code that must not lie under the KERNAL
first_sprites = back    ; which the first stage turned off
BORROWED = 28
.endif

.macro  add_crc         ; adds A to the CRC; keeps Y
        eor crc+1
        tax
        lda crc
        eor TABLES+256,x
        sta crc+1
        lda TABLES,x
        sta crc
.endmacro

.macro  advance pointer ; adds Y
        tya
        clc
        adc pointer
        sta pointer
        bcc *+4
        inc pointer+1
.endmacro

        .word BODY, build - BODY, TOP, FULL_TOP, TABLES, STUB, STUB_LIMIT
        .word install, setting, clear, relink_and_clear, run, relink_and_run, ISTOP, R_STOP, stop

        .org BODY
first:  .byte 0         ; so that the stub keeps out of a body that has only begun to arrive

        .include "leave.s"
        .include "session.s"
        .include "memory.s"
        .include "unpack.s"
        .include "console.s"
        .include "port.s" ; from the machine's own folder
        .include "stub.s"
        .include "install.s"

; The PC adds the first three of these bytes.
build   = *             ; the CRC of all before it, high byte first
stays   = * + 2         ; 1, or 0 if the agent is to take itself out when it leaves
last    = * + 3         ; the mark, once it is installed
end     = * + 4
        .assert end <= BODY_LIMIT, error, "the body is too long"

.ifndef PLUS4
        .include "first.s"
.endif
