; The line, at 8N1. The KERNAL receives, since that is how the resident agent expects to be woken.

FIRST_BIT = $a9         ; a C64 misreads its first byte unless this is set

open:   lda #PORT       ; an earlier OPEN may still hold the number
        jsr CLOSE
        lda #PORT
        tax
        ldy #0
        jsr SETLFS
        lda #end - name
        ldx #<name
        ldy #>name
        jsr SETNAM
        jsr OPEN
.ifndef PLUS4
        lda #1
        sta FIRST_BIT
.endif
receive:                ; gives the next byte, or sets the zero flag; a C64 listens from the first call on
        ldx #PORT
        jsr CHKIN
        jsr GETIN
        pha
        jsr CLRCHN
        pla
        rts

.ifdef PLUS4
send:   pha
        ldx #PORT
        jsr CHKOUT
        pla
        jsr CHROUT
        jmp CLRCHN
.else
; The KERNAL's sender changes CIA 2's mask and reads its flags behind the back of its receiver, which
; can spoil a byte that is coming in. So this sends by itself, and watches only the timer's count.
send:   sta copy
        sei
        lda BIT_TIME
        sta TIMER
        lda BIT_TIME+1
        sta TIMER+1
        lda #$11
        sta CRA
        ldx #11         ; the last waits for the stop bit's end
        clc
@bit:   lda TXD
        and #$fb
        bcc :+
        ora #4
:       tay
:       lda TIMER+1     ; a bit is over when the count has gone from its lower half to its upper
        asl a
        cmp BIT_TIME+1
        bcs :-
:       lda TIMER+1
        asl a
        cmp BIT_TIME+1
        bcc :-
        sty TXD
        sec
        ror copy
        dex
        bne @bit
        cli
        rts
.endif

; The control register, in which the PC sets the rate, and the command register.
.ifdef PLUS4
name:   .byte $16, $05  ; 300 baud by the 8551's own clock, and its interrupts both ways
.else
name:   .byte $06, $00  ; 300 baud on three wires
.endif
