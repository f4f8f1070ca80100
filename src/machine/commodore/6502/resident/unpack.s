; Unpacks the block at src into the range, and answers as `check` does. docs/agent.md has the format.

bits    = shift         ; those not yet used, and a 1 after them
high    = count         ; a number's high byte

.macro  next_bit        ; into the carry; keeps A and X, and needs Y = 0
        asl bits
        bne *+5
        jsr refill
.endmacro

unpack: jsr bounds
        ldy #0
        sty bits
@run:   next_bit
        bcc @other      ; no literals
        jsr larger_number
        jsr less_one
        lda src
        sta ptr
        lda src+1
        sta ptr+1
        jsr copy
        lda ptr+1
        sta src+1
        advance src
        ldy #0
        next_bit
        bcc @other
        jsr number      ; a copy from the last distance
        jmp @copy

@other: jsr number
        jsr less_one
        lsr high
        txa
        ror a
        sta back+1
        lda #1          ; the number's lowest bit goes on top of the next seven
        rol a
        tax
        lda #2          ; falls out after seven
:       next_bit
        rol a
        bcc :-
        cpx #3
        bcc :+
        ora #$80
:       sta back
        jsr number
        inx
        bne @copy
        inc high
@copy:  lda to
        cmp dst
        lda to+1
        sbc temp
        bcs @done
        lda to          ; the carry is clear, and `back` is the distance less one
        sbc back
        sta ptr
        lda to+1
        sbc back+1
        sta ptr+1
        jsr copy
        ldy #0
        jmp @run
@done:  jmp check

; Reads a number into X and `high`. The second entry is for one whose first bit has been read.
number: next_bit
        bcs larger_number
        ldx #1
        sty high
        rts
larger_number:
        lda #1
        sty high
:       next_bit
        rol a
        rol high
        next_bit
        bcs :-
        tax
        rts

less_one:
        txa
        bne :+
        dec high
:       dex
        rts

refill: pha
        lda (src),y
        inc src
        bne :+
        inc src+1
:       sec
        rol a
        sta bits
        pla
        rts

; Copies X + 256 * `high` bytes from ptr, and moves `to` past them. ptr + Y is then past them too.
copy:   lda high
        bne @page
@rest:  lda (ptr),y
        sta (to),y
        iny
        dex
        bne @rest
        advance to
        rts
@page:  lda (ptr),y
        sta (to),y
        iny
        bne @page
        inc ptr+1
        inc to+1
        dec high
        bne @page
        txa
        bne @rest
        rts
