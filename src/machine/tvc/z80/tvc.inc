; What the programs for the TVC share.

; The agent's core lies in the tape's two buffers, of 256 bytes each.
CORE_A          equ 0C05h
CORE_B          equ 0D26h
; All of the agent arrives in the part of the CPU's stack that BASIC is not using. Its overlay stays there.
AGENT           equ 1120h
AGENT_END       equ AGENT+871
TABLE           equ 1300h       ; two pages for the CRC, over what has been copied to the core

; The chat program never runs together with the agent, so it takes the same place.
CHAT            equ AGENT
CHAT_END        equ 1500h       ; it must end below this

; Ports
PAGING          equ 2
KEY_ROW         equ 3
CLOCK           equ 4           ; the low part of the divisor that gives the card its clock
CLOCK_HIGH      equ 5
KEYS            equ 58h

; The 8251A's status bits, commands and mode
TX_READY        equ 1
RX_READY        equ 2
TX_EMPTY        equ 4
OVERRUN         equ 10h
FRAMING         equ 20h
REST            equ 15h         ; RTS off
LISTEN          equ 35h         ; RTS on
RESET           equ 40h
X16_8N1         equ 4Eh

; System calls, whose number follows RST 30h
PRINT           equ 21h
OPEN_TAPE       equ 53h         ; for writing, or with 80h added for reading
READ_CARD       equ 0E2h        ; a block, as LOAD#6 does
OPEN_CARD       equ 0E3h        ; sets the card as $BAUD and $FORMAT say

; System variables
PAGES           equ 0003h
OS_JUMP         equ 0031h       ; where RST 30h goes
IN_CARD         equ 0B07h       ; the card's slot
QUIET           equ 0B10h       ; bit 2 is 0 while the editor's cursor waits
ROW_COPY        equ 0B11h
CLOCK_COPY      equ 0B12h       ; of CLOCK_HIGH
SOUNDING        equ 0B14h
OS_ENTRY        equ 0B23h
INT_EXIT        equ 0B46h       ; POP AF, EI and RET, with which the 50 Hz interrupt ends
CLOCK_TAKEN     equ 0B71h       ; SOUND has changed the card's clock
MID_LINE        equ 0E4Dh       ; the editor is handing a line over
STACK           equ 16ACh
BASIC           equ 1700h
DEVICE          equ 1705h
LOW_MEMORY      equ 1720h
PROGRAM         equ 1722h
LAST_LENGTH     equ 19E1h       ; of the last LOAD
AUTORUN         equ 19E3h

; BASIC's tokens
T_IF            equ 0EDh
T_THEN          equ 0B5h
T_LOAD          equ 0E8h
T_OPEN          equ 096h
T_CLOSE         equ 095h
T_PLUS          equ 098h
T_TIMES         equ 0A8h
T_HASH          equ 0A7h
T_REM           equ 0FCh
