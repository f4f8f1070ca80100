; Runs once, with the interrupts off and the ROMs out. Its place is then used for these two.

saved   = *             ; the borrowed zero page
sums    = * + BORROWED  ; two bytes for each row of the screen

install:
        ldx #0          ; the CRC's tables
@step:  lda #0
        sta crc
        txa
        ldy #8
:       asl crc
        rol a
        bcc :+
        pha
        lda crc
        eor #$21
        sta crc
        pla
        eor #$10
:       dey
        bne :--
        sta TABLES+256,x
        lda crc
        sta TABLES,x
        inx
        bne @step
.ifdef PLUS4
        jsr settle
.else
        ldx #dst + 1 - op ; the first stage had only sums
:       lda whole,x
        sta op,x
        dex
        bpl :-
        jsr check
        ora crc+1
        beq :+
        lda #>BODY
        sta store+2
        jmp reject
:       ldx #1          ; the only variables are the starting command's
:       lda VARTAB,x
        sta VARTAB+2,x
        sta VARTAB+4,x
        lda MEMSIZ,x
        sta FRETOP,x
        dex
        bpl :-
        lda first_sprites
        sta old_sprites
        lda IS_PAL
        beq :+
        lda #3
        sta video
:       lda #<stray_nmi
        sta $fffa
        lda #>stray_nmi
        sta $fffb
.endif
        lda #MARK
        sta first
        sta last
        inc is_ending   ; the typed line is not returned to
        ldx #INSTALLED
        jmp awake

.ifndef PLUS4
whole:  .byte 0, 0, <(BODY - stays), >(stays - BODY + 255) ; a header for the body and its CRC
        .word BODY - <(BODY - stays)
.endif

        .if * < sums + 2 * ROWS
        .res sums + 2 * ROWS - *
        .endif
