; The agent that takes a C64 to 9600 or 19200 baud (-D BAUD=9600) on the standard wiring, by
; reading PB0 and driving PA2 itself: 8N1, half duplex, with the screen and the interrupts off.
;
; The output is the length of part A, part A, and part B. BASIC puts part A into the tape buffer.
; It says $FF $FF at the KERNAL's rate, closes the port, and takes part B into the stack page at
; BAUD: SYNC, then the bytes from last to first. RUN/STOP ends either part.
;
; The timing is in cycles. The line is polled every 13, and data bit 7 is sampled 8.3 to 8.6 bits
; after the start bit's edge, which allows the PC's rate an error of 3.6% at least. A branch that
; crossed a page would spoil that, so each part stays within one.

        .include "request.inc"
        .include "c64.inc"

shift   = $60
count   = $61
ptr     = $62
IS_PAL  = $02a6
CLR     = $a660
KEYS    = $dc01         ; bit 7 is low for RUN/STOP, whose row the KERNAL leaves selected
TXD     = $dd00
RXD     = $dd01
NMIS    = $dd0d

.if BAUD = 9600
CELL    = 103           ; cycles a bit on PAL
HALF    = 45
SLOWER  = $a1           ; LDA (zp,X), for 107 on NTSC
.elseif BAUD = 19200
CELL    = 51
HALF    = 20
SLOWER  = $b5           ; LDA zp,X, for 53 on NTSC
.else
.error "BAUD must be 9600 or 19200"
.endif

.macro  delay n         ; n cycles on PAL; keeps Y and the carry
        .assert ((n) - 15) .mod 5 .mod 2 = 0, error, "this delay cannot be padded"
        ldx #((n) - 15) / 5
        jsr wait
        .repeat ((n) - 15) .mod 5 / 2
        nop
        .endrepeat
.endmacro

        .byte end_a - part_a

        .org $033c
part_a: lda #2
        sta OUTPUT
        lda #$ff
        jsr CHROUT
        jsr CHROUT
        jsr FLUSH
        jsr CLRCHN
        lda #2
        jsr CLOSE       ; masks CIA 2's NMIs, and leaves TXD, DTR and RTS on
        stx MEMSIZ      ; it hands back the 512 bytes of its rings
        sty MEMSIZ+1
        lda IS_PAL
        bne :+
        lda #SLOWER
        sta trim
:       sei
        jsr swap
boot:   jsr get
        cmp #SYNC
        bne boot
        ldy #<(end_b - part_b)
:       jsr get
        sta a:part_b-1,y
        dey
        bne :-
        tya
        ldy #<(end_b - part_b)
        clc
:       adc a:part_b-1,y ; with end-around carry; the PC sets B's first byte to make the sum zero
        dey
        bne :-
        tay
        bne boot
        jmp hunt

low:    bit KEYS
        bpl stop
get:    lda #1          ; waits for a byte; keeps Y; returns in the middle of data bit 7
        bit RXD
        beq low
:       bit RXD
        beq edge
        bit KEYS
        bmi :-
stop:   jsr undo
        jsr CLR         ; which also resets the stack
        ldx #BREAK
        jmp ERROR
edge:   lda #$80        ; falls out after 8 bits
        sta shift
        delay HALF
:       delay CELL - 14
        lda RXD
        lsr a
        ror shift
        bcc :-
        lda shift
        rts

wait:   dex
        bne wait
trim:   lda #$2b        ; on NTSC the opcode is replaced by that of a slower, harmless read
        rts

undo:   bit NMIS        ; drop the start bits that FLAG has latched
        jsr swap
        cli
        rts

swap:   ldx #4          ; exchanges five places with `values`
        ldy #0
:       lda lows,x
        sta ptr
        lda highs,x
        sta ptr+1
        lda (ptr),y
        pha
        lda values,x
        sta (ptr),y
        pla
        sta values,x
        dex
        bpl :-
        rts
.define PLACES $d011, $d015, $0318, $0319, $0001
lows:   .lobytes PLACES
highs:  .hibytes PLACES
values: .byte $0b, 0, $c1, $fe, $36     ; no screen, no sprites, NMI to an RTI, RAM for BASIC
end_a:  .assert end_a <= $03ff, error, "part A is too long for the tape buffer"

        .org $0100
part_b: .byte 0
hunt:   jsr get
        cmp #SYNC
        bne hunt
        ldy #0
:       jsr get
        sta op,y
        iny
        cpy #HEADER
        bne :-
        jsr fresh
:       lda op,y
        jsr sum
        iny
        cpy #HEADER
        bne :-
        ora crc         ; with its own CRC summed in, a good header gives zero
        bne hunt
        jsr fresh
        lda op
        cmp #READ
        beq tell
        bcc write
        cmp #LEAVE
        bne hunt
        jsr putcrc
        jsr undo
        jmp (addr)

write:  lda addr        ; there is no time for the CRC between bytes, so it takes a second pass
        sta ptr
        lda addr+1
        sta ptr+1
        lda pages
        sta count
        ldy index
:       jsr get         ; the PC sends $FF $FF $00 first, which covers the time of all this
        cmp #$ff
        beq :-
:       jsr get
        sta (ptr),y
        iny
        bne :-
        inc ptr+1
        dec count
        bne :-
tell:   ldy index
next:   lda (addr),y
        ldx op
        beq :+
        pha
        jsr put
        pla
:       jsr sum
        iny
        bne next
        inc addr+1
        dec pages
        bne next
        jsr putcrc
        beq hunt        ; always

fresh:  ldy #$ff        ; begins a CRC, and leaves Y = 0
        sty crc
        sty crc+1
        iny
        rts

sum:    eor crc+1       ; t = hi ^ A; t ^= t >> 4; crc = lo << 8 ^ t << 12 ^ t << 5 ^ t
        sta crc+1       ; keeps Y, and leaves the new high byte in A
        .repeat 4
        lsr a
        .endrepeat
        eor crc+1
        sta crc+1
        .repeat 4
        asl a
        .endrepeat
        tax
        eor crc
        sta crc
        txa
        asl a
        eor crc+1
        tax
        lda crc+1
        .repeat 3
        lsr a
        .endrepeat
        eor crc
        sta crc+1
        stx crc
        rts

putcrc: lda crc+1
        jsr put
        lda crc
put:    sta shift       ; sends A; keeps Y
        bit KEYS
        bmi :+
        jmp stop
:       lda #10
        sta count
        clc             ; the start bit
cell:   lda TXD
        and #$fb
        bcc :+          ; evens out the next branch
:       bcc :+
        ora #4
:       sta TXD
        delay CELL - 31
        sec
        ror shift
        dec count
        bne cell
        rts
end_b:  .assert end_b <= $01e0, error, "part B is too near the stack"
