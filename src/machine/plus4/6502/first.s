; The first stage on a Plus/4. The ROM's interrupt puts it into the receive ring, and SYS1016 runs
; it there. The ring holds 63 bytes and cannot store a zero.
;
; It says "1", takes the small agent into the tape buffer, and asks again unless its sum is zero.
;
; The PC also sends it to wake the resident agent, since nothing else is safe in a ring that may be
; about to run. So it begins with the knock, and the PC adds three bytes that the ring has room for.

        .include "common.inc"

AGENT   = $0333
SIZE    = 197           ; up to the ring
ADDED   = 3
total   = $57

        .org $03f8
start:  .byte KNOCK
        lda WAITING     ; WAIT lets go at 32 bytes, and the rest may be on their way
        cmp #end - start + ADDED
        bcc start
        sei
        ldx #1          ; DATA - 1, X spells the address without a zero
again:  lda #'1'
        sta DATA - 1,x
        ldy #256 - SIZE
        sty total
poll:   lda #$7f
        jsr SCAN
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
end:    .assert end - start + ADDED <= 63, error, "too long for the ring"
