; The screen: a bar, the upper window, a bar, the lower window and a bar. X is the window.

UPPER   = 0
LOWER   = 1
WIDTH   = 40
HEIGHT  = 11
BLANK   = $20
REVERSE = $80

first_rows: .byte 0, HEIGHT
cursors:    .byte BLANK | REVERSE, $64  ; a block and an underline
row_lows:
        .repeat 2 * HEIGHT, row
        .byte <(SCREEN + WIDTH * (1 + row + row / HEIGHT))
        .endrepeat
row_highs:
        .repeat 2 * HEIGHT, row
        .byte >(SCREEN + WIDTH * (1 + row + row / HEIGHT))
        .endrepeat

        .repeat 26, letter              ; as screen codes
        .charmap $61 + letter, 1 + letter
        .endrepeat
bars:   .byte " Send                                   "
        .byte " Receive                                "
        .byte " vonal chat    RUN/STOP leaves to BASIC "
        .assert * - bars = 3 * WIDTH, error, "a bar does not fill its row"

draw:   lda #SMALL_LETTERS
        jsr CHROUT
        lda #CLEAR
        jsr CHROUT
        ldx #24         ; where BASIC goes on if the resident agent ends the program
        ldy #0
        clc
        jsr PLOT
        lda INK         ; older C64s clear the screen in another colour
        ldy #250
:       .repeat 4, quarter
        sta COLOURS + 250 * quarter - 1,y
        .endrepeat
        dey
        bne :-
        ldy #WIDTH - 1
:       .repeat 3, bar
        lda bars + WIDTH * bar,y
        ora #REVERSE
        sta SCREEN + WIDTH * (HEIGHT + 1) * bar,y
        .endrepeat
        dey
        bpl :-
        ldx #LOWER
:       lda #0
        sta rows,x
        sta columns,x
        sta wraps,x
        jsr cursor
        dex
        bpl :-
        rts

; Shows the PETSCII code A, and clears the carry if it is one that means nothing here.
show:   cmp #RETURN
        beq return
        cmp #DEL
        beq delete
        cmp #$ff        ; pi has a second code
        bne :+
        lda #$de
:       pha
        .repeat 5
        lsr a
        .endrepeat
        tay
        pla
        and #$1f
        ora blocks,y
        bpl :+
        clc
        rts
:       jsr put
        inc columns,x
        lda columns,x
        cmp #WIDTH
        bne cursor
        lda wraps,x
        cmp #HEIGHT - 1
        bcs next_row
        inc wraps,x
        bne next_row

; The screen code at which each 32 PETSCII codes begin, or $80 for controls.
blocks: .byte $80, $20, $00, $40, $80, $60, $40, $60

return: lda #BLANK
        jsr put
        lda #0
        sta wraps,x
next_row:
        lda #0
        sta columns,x
        lda rows,x
        cmp #HEIGHT - 1
        beq :+
        inc rows,x
        bne cursor
:       jsr scroll
        jmp cursor

delete: lda #BLANK      ; back over a wrap, but not over a RETURN
        jsr put
        lda columns,x
        bne :+
        lda wraps,x
        beq cursor
        dec wraps,x
        dec rows,x
        lda #WIDTH
        sta columns,x
:       dec columns,x
cursor: lda cursors,x
put:    pha             ; the screen code A at the cursor; keeps X, and sets the carry
        clc
        lda rows,x
        adc first_rows,x
        tay
        lda row_lows,y
        sta cell
        lda row_highs,y
        sta cell+1
        ldy columns,x
        pla
        sta (cell),y
        sec
        rts

; Unrolled, so that it keeps up with a paste of nothing but RETURNs.
.macro  move_up top
        .local column
column: .repeat HEIGHT - 1, row
        lda top + WIDTH * (row + 1),y
        sta top + WIDTH * row,y
        .endrepeat
        lda #BLANK
        sta top + WIDTH * (HEIGHT - 1),y
        dey
        bpl column
        rts
.endmacro

scroll: ldy #WIDTH - 1
        txa
        bne scroll_lower
        move_up SCREEN + WIDTH
scroll_lower:
        move_up SCREEN + WIDTH * (HEIGHT + 2)
