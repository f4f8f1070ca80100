; The C64's addresses.

BANKS   = $01
STOPKEY = $91
OUTPUT  = $9a
INPUT   = $99
QUEUED  = $c6           ; how many keys wait
NO_CURSOR = $cc
IS_BLINKED = $cf        ; the cursor has reversed its character
LINE    = $d1           ; the address of the cursor's line
COLUMN  = $d3
RINGS   = $f8           ; not zero while the port is open
QUEUE   = $0277
MEMTOP  = $0283         ; the KERNAL's top of memory
SCREEN_PAGE = $0288
BIT_TIME = $0299
ENABLED = $02a1         ; the KERNAL's copy of CIA 2's mask
IS_PAL  = $02a6
ISTOP   = $0328
FA      = $ba           ; the device of a LOAD or SAVE

DISPLAY = $d011
SPRITES = $d015
COLOURS = $d800
ROW     = $dc00         ; the keyboard
KEYS    = $dc01         ; bit 7 is low for RUN/STOP, whose row the KERNAL leaves selected
TXD     = $dd00
RXD     = $dd01
TIMER   = $dd04
ICR     = $dd0d
CRA     = $dd0e

ERROR   = $a437
READY   = $a474
R_MAIN  = $a483
RELINK  = $a533
NEW     = $a644
CLR     = $a659
INTERPRET = $a7ae
RUN     = $a871
FLUSH   = $f0a4
R_CLOSE = $f291
R_LOAD  = $f4a5
R_SAVE  = $f5ed
R_STOP  = $f6ed
R_WAKE  = $fe47         ; the NMI
