; The machine's keyboard and screen.

COLUMNS = 40
ROWS    = 25
MOST_KEYS = 6
QUEUE_SIZE = 10

.ifdef PLUS4
COLOUR_BITS = $ff
.define REGISTERS $ff15, $ff19, $ff13, DISPLAY, CURSOR, CURSOR+1, CURSOR
.else
COLOUR_BITS = $0f
.define REGISTERS $d021, $d020, $d018, DISPLAY, $d6, COLUMN, NO_CURSOR
.endif
register_lows:  .lobytes REGISTERS
register_highs: .hibytes REGISTERS
REGISTER_COUNT = * - register_highs

; Queues the header's keys, up to a zero, if there is room for all that it could hold. It leaves
; without a reply, so that the machine has them on its screen by the next request.
type:
.ifndef PLUS4
        ldx stack
        lda $010a,x     ; the flags of what the NMI interrupted, which may be moving the queue
        and #4
        bne @done
.endif
        ldx QUEUED
        cpx #QUEUE_SIZE - MOST_KEYS + 1
        bcs @done
        lda serial
        sta done
        ldy #0
:       lda index,y
        beq @done
        sta QUEUE,x
        inx
        stx QUEUED
        iny
        cpy #MOST_KEYS
        bne :-
@done:  jmp leave

; Sends each row whose sum has changed, or every row unless `index` is zero. Then come $FF, the
; last serial number and the registers.
look:
.ifdef PLUS4
        lda MATRIX
        and #$f8
        sta src+1
        ora #4
.else
        jsr flip_cursor
        lda #>COLOURS
        sta src+1
        lda SCREEN_PAGE
.endif
        sta dst+1       ; the PC has made the low bytes and `pages` zero
@row:   ldy #COLUMNS - 1
        lda #0
        sta to
        sta to+1
        clc
:       lda (src),y
.ifndef PLUS4
        and #COLOUR_BITS
.endif
        adc to
        adc (dst),y
        sta to
        adc to+1
        sta to+1
        dey
        bpl :-
        ldx pages
        eor sums+ROWS,x
        ora index
        bne :+
        lda to
        cmp sums,x
        beq @same
:       lda to
        sta sums,x
        lda to+1
        sta sums+ROWS,x
        txa
        jsr say
        ldx #dst
        lda #$ff
        jsr say_row
        ldx #src
        lda #COLOUR_BITS
        jsr say_row
@same:  ldy #COLUMNS
        advance dst
        advance src
        inc pages
        lda pages
        cmp #ROWS
        bne @row
        lda #$ff
        jsr say
        lda done
        jsr say
        ldy #0
:       lda register_lows,y
        sta ptr
        lda register_highs,y
        sta ptr+1
        ldx #0
        lda (ptr,x)
        jsr say
        iny
        cpy #REGISTER_COUNT
        bne :-
.ifndef PLUS4
flip_cursor:            ; hides the blink from the sums, and then puts it back
        lda IS_BLINKED
        beq :+
        ldy COLUMN
        lda (LINE),y
        eor #$80
        sta (LINE),y
:
.endif
        rts

; Sends a count and as many bytes from the pointer at X, masked by A. The last fills the row.
say_row:
        sta back
        lda 0,x
        sta ptr
        lda 1,x
        sta ptr+1
        ldy #COLUMNS - 1
:       lda (ptr),y
        dey
        bmi :+
        eor (ptr),y
        and back
        beq :-
:       iny
        iny
        sty count
        tya
        jsr say
        ldy #0
:       lda (ptr),y
        and back
        jsr say
        iny
        cpy count
        bne :-
        rts
