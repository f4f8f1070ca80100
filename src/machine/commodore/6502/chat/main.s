; The two-window chat program, for the Plus/4 (-D PLUS4) and the C64.
;
; It takes no vector, and no memory but its own, the screen and some of BASIC's scratch bytes. So
; the resident agent can stay under it. The output is a .prg that ends in the port's two registers.

        .include "common.inc"

.ifdef PLUS4
START   = $1001
SCREEN  = $0c00
COLOURS = $0800
INK     = $053b         ; the colour in which the KERNAL prints
FONT    = $ff13
JIFFIES = $a5
.else
START   = $0801
SCREEN  = $0400
INK     = $0286
FONT    = $d018
JIFFIES = $a2
.endif
TXTTAB  = $2b           ; the start of the program
SETLFS  = $ffba
SETNAM  = $ffbd
OPEN    = $ffc0
CHKIN   = $ffc6
CHKOUT  = $ffc9
STOP    = $ffe1
GETIN   = $ffe4
PLOT    = $fff0

PORT    = 2             ; the device, and the file number that the resident agent closes
SAY_READY = $06
SAY_LEFT = $04

RUN_STOP = $03
RETURN  = $0d
SMALL_LETTERS = $0e
DEL     = $14
CLEAR   = $93

; In BASIC's floating-point area. The last three have a byte for each window.
cell    = $57
copy    = $59
old_font = $5b
rows    = $5c
columns = $5e
wraps   = $61           ; how many rows of the line that is being typed lie above the cursor's

        .word START
        .org START
        .word :+, 10    ; SYS PEEK(43)+256*PEEK(44)+30
        .byte $9e, " ", $c2, "(43)", $aa, "256", $ac, $c2, "(44)", $aa, "30", 0
:       .word 0
        .res START + 30 - *

; GRAPHIC moves a Plus/4's BASIC up, so the program first copies itself to where it was assembled.
        lda TXTTAB
        sta cell
        lda TXTTAB+1
        sta cell+1
        lda #<START
        sta copy
        lda #>START
        sta copy+1
        ldx #>(end - START + 255)
        ldy #0
:       lda (cell),y
        sta (copy),y
        iny
        bne :-
        inc cell+1
        inc copy+1
        dex
        bne :-
        jmp begin

begin:  lda FONT
        sta old_font
        jsr draw
        jsr open
        lda #30         ; the PC must first change its rate
        jsr wait
        lda #SAY_READY
        jsr send

; All that has come is shown before each key, so typing never makes the KERNAL's ring overflow.
talk:   jsr STOP
        beq leave
        jsr receive
        beq @key
        ldx #LOWER
        jsr show
        jmp talk
@key:   jsr GETIN
        cmp #RUN_STOP
        beq leave
        cmp #RETURN | $80
        bne :+
        lda #RETURN
:       pha
        ldx #UPPER
        jsr show
        pla
        bcc talk
        jsr send
        jmp talk

leave:  lda #SAY_LEFT
        jsr send
:       lda #10         ; CLOSE would drop what has not gone out
        jsr wait
        jsr STOP        ; BASIC would say BREAK if the key were still down
        beq :-
        lda #PORT
        jsr CLOSE
        lda old_font
        sta FONT
        lda #0
        sta QUEUED
        lda #CLEAR
        jmp CHROUT

wait:   clc             ; for A sixtieths of a second
        adc JIFFIES
        tax
:       txa             ; a PAL Plus/4's clock skips numbers
        sec
        sbc JIFFIES
        bpl :-
        rts

        .include "windows.s"
        .include "port.s"
end:
        .assert end - START < $07ff, error, "a Plus/4 has its graphics there"
