; The first stage on a C64. BASIC reads it at the typed line's rate, so each byte costs 17 ms.
;
; It says one byte, closes the port, and takes the body at 19200 baud by counting cycles. A page
; comes as PAGE, a byte that makes their sum the page's number, and its 256 bytes. If a sum is wrong
; it waits for that page again, at 9600 baud from then on.

PAGE    = $e0
DELAY_19200 = 5         ; a bit is 26 + 5 * delay cycles on PAL, and two more on NTSC
DELAY_9600 = 16
total   = gap

        .org $033c
        lda #2
        sta OUTPUT
        jsr CHROUT
        jsr FLUSH
        jsr R_CLOSE     ; masks CIA 2's NMIs, and leaves TXD, DTR and RTS on
        sty MEMSIZ+1    ; it hands back the two pages of its rings
        sei
        lda #$0b
        sta DISPLAY
        lda SPRITES
        sta first_sprites
        stx SPRITES
again:  jsr first_get
        cmp #PAGE
        bne again
        jsr first_get
        sta total
        ldy #0
next:   jsr first_get
store:  sta BODY,y
        adc total       ; the carry is set, which adds nothing in 256 rounds
        sta total
        iny
        bne next
        cmp store+2
        bne reject
        inc store+2
        cmp #>(end - 1)
        bne again
        lda #$35
        sta BANKS
        jmp install
reject: lda #$37
        sta BANKS
        lda #DELAY_9600
        sta delay
        bne again

low:    bit KEYS
        bpl stopped
first_get:              ; waits for a byte; keeps Y, and sets the carry
        lda #1
        bit RXD
        beq low
:       bit RXD
        beq first_edge
        bit KEYS
        bmi :-
stopped:
        lda #$1b
        sta DISPLAY
        cli
        ldx #BREAK
        jmp ERROR
first_edge:
        lda #$80        ; falls out after eight bits
        sta shift
        ldx #4
:       dex
        bne :-
first_bit:
        ldx #DELAY_19200
delay   = * - 1
:       dex
        bne :-
        nop
        nop
        lda IS_PAL
        bne :+
        bit total
:       lda RXD
        lsr a
        ror shift
        bcc first_bit
        lda shift
        rts
        .assert * <= $03fb, error, "too long for the tape buffer"

setting = delay
