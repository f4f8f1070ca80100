; The part that the system's vectors lead to, and so the part that the ROMs do not hide.

DEVICE  = 2
NOT_PRESENT = 5
HOOKS   = 6             ; the last is set only by the PC, for a moment

stub_image:
        .org STUB
        ldx #REVIVED    ; the SYS after a reset comes here
enter:  php             ; calls the body for the reason X, if it is still there
        sei
.ifdef PLUS4
        sta ROM_OUT
.else
        lda BANKS
        pha
        and #$f8
        ora #5
        sta BANKS
.endif
        lda #MARK
        cmp first
        bne :+
        cmp last
        bne :+
        jsr body
.ifdef PLUS4
:       sta ROM_IN
.else
:       pla
        sta BANKS
.endif
        plp
        rts

main:   jsr arm         ; RUN/STOP-RESTORE resets the KERNAL's vectors, but not BASIC's
        jmp R_MAIN

close:  jsr R_CLOSE
arm:    php             ; takes each vector that leads into the ROM, and listens; keeps everything
        sei
        pha
        txa
        pha
        tya
        pha
        ldx #HOOKS - 2
:       ldy places,x
        lda $0301,y
        cmp rom_highs,x
        bne :+
        lda hook_lows,x
        sta $0300,y
        lda #>STUB
        sta $0301,y
:       dex
        bpl :--
.ifdef PLUS4
        bit IS_OPEN
        bmi :+
        lda #0          ; the PC puts the typed line's rate here
setting = stub_image + * - 1 - STUB
        sta CONTROL
        lda #LISTENING
        sta COMMAND
.else
        lda ENABLED
        and #3
        bne :+
        bit ICR
        lda #$90        ; told so, the KERNAL turns FLAG off before it uses a disk or a tape
        sta ENABLED
        sta ICR
.endif
:       pla
        tay
        pla
        tax
        pla
        plp
        rts

.ifdef PLUS4
places: .byte <IMAIN, $14, $1a, $2e, $30, <ISTOP
.else
places: .byte <IMAIN, $18, $1c, $30, $32, <ISTOP
.endif
rom_highs: .hibytes R_MAIN, R_WAKE, R_CLOSE, R_LOAD, R_SAVE, R_STOP
hook_lows: .lobytes main, wake, close, load, save

.ifdef PLUS4
wake:   ldx #HEARD
        bit IS_OPEN
        bmi :+
        lda STATUS
        and #$08
        bne :++
@rom:   jmp R_WAKE
:       ldx #KNOCKED    ; the port is a program's, and the ROM takes its bytes
        ldy LATEST
        cpy latest
        beq @rom
        sty latest
:       jsr enter
        jmp R_WAKE
latest: .byte 0
.else
wake:   pha             ; as the ROM's handler begins
        txa
        pha
        tya
        pha
        lda #$7f
        sta ICR
        ldy ICR
        tya
        and ENABLED
        and #$10        ; FLAG, which a start bit sets
        beq @rom
        ldx #16         ; the PC's $FF is a shorter pulse than any start bit of the KERNAL's
:       lda RXD
        lsr a
        bcs @ours
        dex
        bne :-
        lda RINGS
        bne @rom
        beq @done
@ours:  ldx #HEARD
        jsr enter
@done:  ldy #$80        ; nothing is left for the ROM to do but to unmask
@rom:   tya
        jmp R_WAKE + 13
.endif

stop:   lda #<R_STOP    ; says once that RUN/STOP is down
        sta ISTOP
        lda #>R_STOP
        sta ISTOP+1
        lda #$7f
        sta STOPKEY
        jmp R_STOP

save:   ldx #SAVING
        ldy FA
        cpy #DEVICE
        beq call
        jmp R_SAVE
load:   ldx #LOADING
        ldy FA
        cpy #DEVICE
        beq call
        jmp R_LOAD
call:   sta VERIFY
        lda #NOT_PRESENT ; unless the PC answers
        sta error
        jsr enter
.ifndef PLUS4
        lda ENABLED
        sta ICR
.endif
        ldx reached
        ldy reached+1
        lda error
        cmp #1
        rts
error:  .byte 0
reached: .word 0
stub_end:
        .assert * <= STUB_LIMIT && >(* - 1) = >STUB, error, "the stub is too long"
        .org stub_image + stub_end - STUB
