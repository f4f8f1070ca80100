; The C64's line on the standard wiring, bit by bit: 8N1 and half duplex. CIA 2's timer A times the
; bits, so that the cycles that the screen steals do not add up.

SHORT_GAP = 5           ; a tick is 2.8 ms
LONG_GAP = 72
PAUSES  = 26           ; the pauses that the PC may make, about five seconds
STRAYS  = 6
STUCK   = 45            ; polls that are longer than two bits at 4800 baud

; For 4800, 9600 and 19200 baud, on NTSC and then on PAL: a bit's cycles less one, and the same for
; the timer's first period, which places the samples within the bits.
cells:  .byte 212, 106, 52, 204, 102, 50
leads:  .byte 246, 126, 45, 238, 120, 42
video:  .byte 0         ; the offset into both

old_display: .byte $1b  ; not zero while the screen is off, as the first stage leaves it
old_sprites: .byte 0

; Sets the zero flag unless the typed line has made BASIC take its commands from the port.
is_wanted:
        lda INPUT
        eor #2
        bne :+
        lda $9d         ; not zero outside a program
        rts
:       txa
        rts

peek_image:             ; reads the KERNAL's ROM rather than the RAM under it
        inc BANKS
        lda (dst),y
        dec BANKS
        rts

take_port:
        ldx #take_port - peek_image - 1
:       lda peek_image,x
        sta peek,x
        dex
        bpl :-
        lda #$7f
        sta ICR
        lda TXD
        ora #4
        sta TXD
slow:   lda #0
set_rate:               ; to number A
        clc
        adc video
        tax
        lda leads,x
        sta lead
        lda cells,x
        sta cell
        ldx #0
start_timer:
        sta TIMER
        stx TIMER+1
        lda #$11
        sta CRA
        rts

release_port:
        lda old_display
        beq :+
        sta DISPLAY
        lda old_sprites
        sta SPRITES
        lda #0
        sta old_display
:       lda BIT_TIME    ; the KERNAL may be in the middle of sending
        ldx BIT_TIME+1
        jsr start_timer
        bit ICR
        rts

blank:  lda old_display
        bne :+
        lda DISPLAY
        and #$7f
        sta old_display
        and #$6f
        sta DISPLAY
        lda SPRITES
        sta old_sprites
        lda #0
        sta SPRITES
:       rts

is_stop_down:           ; in the zero flag; the NMI may have come while another row was selected
        lda ROW
        eor #$40
        and #$c0
        bne :+
        lda KEYS
        and #$80
:       rts

; One pulse that is a whole byte at the PC's rate: a fast one after the first stage, and otherwise
; that of the typed line. Y is the reason.
ring:   lda #$ff
        cpy #INSTALLED
        beq put
        lda #0
put:    sta shift       ; sends A; keeps Y
        bit ICR
        ldx #10
        clc
@bit:   lda TXD
        and #$fb
        bcc :+
        ora #4
:       sta temp
        lda #1
:       bit ICR
        beq :-
        lda temp
        sta TXD
        sec
        ror shift
        dex
        bne @bit
        rts

; Waits for a byte, and returns in the middle of its last bit. Keeps Y. A line that stays low, as
; for a zero at 4800 baud, brings that rate back.
get:    lda gap
        sta tick
        ldx #STUCK
        lda #1
:       bit RXD
        bne @idle       ; what is left in X shortens the first tick
        dex
        bne :-
        jsr slow
        jmp pause
@idle:  bit RXD
        beq edge
        dex
        bne @idle
        bit RXD
        beq edge
        dec tick
        bne @idle
        jmp pause
edge:   ldx #0
lead    = * - 1
        stx TIMER
        ldx #$11
        stx CRA
        ldx #0
cell    = * - 1
        stx TIMER
        bit ICR
        lda shift       ; the start bit leaves time to sum the byte before
        add_crc
        lda #$80        ; falls out after eight bits
        sta shift
@bit:   lda #1
:       bit ICR
        beq :-
        lda RXD
        lsr a
        ror shift
        bcc @bit
        lda shift
        rts

stray_nmi:              ; while the KERNAL is banked out
        bit ICR
        rti
