; The Plus/4's addresses.

STOPKEY = $91
FA      = $ae           ; the device of a LOAD or SAVE
QUEUED  = $ef           ; how many keys wait
ISTOP   = $0326
QUEUE   = $0527
MEMTOP  = $0533         ; the KERNAL's top of memory
WAITING = $07d3         ; how many bytes the port's ring has
LATEST  = $07d5         ; the last byte that the ROM took from the port
IS_OPEN = $07d8         ; bit 7: the port is open

DATA    = $fd00
STATUS  = $fd01
COMMAND = $fd02
CONTROL = $fd03
ROW     = $fd30         ; the keyboard
DISPLAY = $ff06
KEYS    = $ff08
CURSOR  = $ff0c
MATRIX  = $ff14         ; where the screen is
ROM_IN  = $ff3e
ROM_OUT = $ff3f

READY   = $867e
ERROR   = $8683
R_MAIN  = $8712
RELINK  = $8818
NEW     = $8a7b
CLR     = $8a93
RUN     = $8bbc
INTERPRET = $8bdc
TEXT_MODE = $c7c9
R_WAKE  = $ce0e         ; the IRQ
SCAN    = $db70         ; reads the keyboard's row A
SHUT    = $eb46         ; resets the port
R_CLOSE = $ee5d
R_LOAD  = $f04a
R_SAVE  = $f1a4
R_STOP  = $f265

; These three bytes wake the resident agent while the port is open. As text they show nothing, and
; as code they are a harmless ORA.
.define KNOCK $19, $04, $03
