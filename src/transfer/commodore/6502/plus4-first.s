; The first stage on a Plus/4. The ROM's interrupt puts it into the receive ring, and SYS1016 runs
; it there. The ring holds 63 bytes and cannot store a zero.
;
; It says "1", takes the agent into the tape buffer, and asks again unless its sum is zero.

AGENT   = $0333
SIZE    = 197           ; up to the ring
WAITING = $07d3         ; how many bytes the ring has
DATA    = $fd00
STATUS  = $fd01
ROW     = $fd30         ; the keyboard
KEYS    = $ff08
CLALL   = $ffe7
total   = $57

        .org $03f8
start:  lda WAITING     ; WAIT lets go at 32 bytes, and the rest may be on their way
        cmp #end - start
        bcc start
        sei
        ldx #1          ; DATA - 1, X spells the address without a zero
again:  lda #'1'
        sta DATA - 1,x
        ldy #256 - SIZE
        sty total
poll:   lda #$7f
        sta ROW
        sta KEYS
        lda KEYS
        bpl stop        ; RUN/STOP
        lda STATUS
        and #$08
        beq poll
        lda DATA - 1,x
        sta AGENT - (256 - SIZE),y
        clc
        adc total
        sta total
        iny
        bne poll
        tay
        bne again
        jmp AGENT
stop:   cli
        jmp CLALL       ; forget file 2, so that the line can be typed again
end:    .assert end - start <= 63, error, "too long for the ring"
