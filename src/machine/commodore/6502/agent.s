; The small agent, which serves memory at the machine's own rate: through the 8551 on a Plus/4 (-D PLUS4),
; through the KERNAL on a C64. It says $FF $FF when it starts. RUN/STOP ends it.

        .include "common.inc"
        .include "request.inc"

.ifdef PLUS4
LIMIT   = $03f7         ; the PC adds one byte for the sum

        .org $0333
        sta ROM_OUT     ; the first stage has masked the interrupts
.else
RING_IN = $029b
RING_OUT = $029c
GETIN   = $ffe4
LIMIT   = $03ff         ; the PC adds one byte

        .org $033c
        lda RING_IN     ; forget what is still queued
        sta RING_OUT
        lda #2          ; input comes from the port already
        sta OUTPUT
        dec BANKS       ; RAM in place of BASIC
.endif

        jsr fresh
reply:  jsr putcrc
hunt:   jsr get
        cmp #SYNC
        bne hunt
        jsr fresh
:       jsr get
        sta op,y
        jsr sum
        iny
        cpy #HEADER
        bne :-
        ora crc         ; with its own CRC summed in, a good header gives zero
        bne hunt
        jsr fresh
        lda op
        cmp #LEAVE
        beq leave
        bcs enter
        ldy index
next:   lda op
        bne :+
        jsr get
        sta (addr),y
:       lda (addr),y
        ldx op
        beq :+
        jsr put
:       jsr sum
        iny
        bne next
        inc addr+1
        dec pages
        bne next
        beq reply

leave:  jsr putcrc
.ifdef PLUS4
:       dex             ; about 0.3 s, because CLOSE cuts off what is still being sent
        bne :-
        dey
        bne :-
.endif
        jsr close
enter:  jmp (addr)

.ifdef PLUS4
close:  sta ROM_IN
        lda #2
        jsr CLOSE
        lda DATA        ; a byte left here would come before the next first stage
        cli
        rts
.else
close:  inc BANKS
        jsr FLUSH
        jsr CLRCHN
        lda #2
        jsr CLOSE
        stx MEMSIZ      ; CLOSE hands back the 512 bytes of its rings
        sty MEMSIZ+1
        rts
.endif

fresh:  ldy #$ff        ; begins a CRC, and leaves Y = 0
        sty crc
        sty crc+1
        iny
        rts

sum:    eor crc+1       ; adds A to the CRC; keeps Y, and leaves the new high byte in A
        ldx #8
:       asl crc
        rol a
        bcc :+
        pha
        lda crc
        eor #$21
        sta crc
        pla
        eor #$10
:       dex
        bne :--
        sta crc+1
        rts

putcrc: lda crc+1
        jsr put
        lda crc
.ifdef PLUS4
put:    tax             ; sends A; keeps A and Y
:       lda STATUS
        and #$10
        beq :-
        txa
        sta DATA
        rts

get:    lda #$7f        ; waits for a byte; keeps Y
        sta ROW
        sta KEYS
        lda KEYS
        bpl stop
        lda STATUS
        and #$08
        beq get
        lda DATA
        rts
.else
put:    jmp CHROUT

get:    lda STOPKEY
        bpl stop
        lda RING_IN
        cmp RING_OUT
        beq get
        jmp GETIN
.endif

stop:   jsr close
        ldx #BREAK
        jmp ERROR

        .assert * <= LIMIT, error, "too long for the tape buffer"
