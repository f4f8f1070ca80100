; The operations on a range of memory. Each begins with Y = index.

.ifdef PLUS4
; Takes the bytes after a lead of $FFs and a zero. The CRC is of what the memory then holds.
stage:
write:  jsr get
        cmp #$ff
        beq write
:       jsr get
        sta (dst),y
        lda (dst),y
        add_crc
        iny
        bne :-
        inc dst+1
        dec pages
        bne :-
        rts
.else
; Takes the bytes after a lead of $FFs and a zero. The CRC is of what came, which costs no time.
stage:  lda pages
        sta count
:       jsr get
        cmp #$ff
        beq :-
        lda #$0c        ; `get` adds the byte before, and the zero turns this into a fresh CRC
        sta crc
        lda #$1e
        sta crc+1
:       jsr get
        sta (src),y     ; src = dst
        iny
        bne :-
        inc src+1
        dec count
        bne :-
        jmp sum

; The same, but the CRC is of what the memory then holds.
write:  jsr stage
.endif

check:  lda op
        and #LINK
        beq :+
        jsr mend_links
:       ldy index
        lda #$ff        ; A is the CRC's high byte, and its low byte is TABLES,x
        ldx #ALL_ONES
:       eor (dst),y
        sta temp
        lda TABLES,x
        ldx temp
        eor TABLES+256,x
        iny
        bne :-
        inc dst+1
        dec pages
        bne :-
        sta crc+1
        lda TABLES,x
        sta crc
        rts
ALL_ONES = $1e          ; the step whose low byte is $FF

read:
.ifdef PLUS4
        lda (dst),y
.else
        jsr peek
.endif
        jsr say
        iny
        bne read
        inc dst+1
        dec pages
        bne read
        rts

move_down:              ; from src, the lowest byte first
        lda (src),y
        sta (dst),y
        iny
        bne move_down
        inc src+1
        inc dst+1
        dec pages
        bne move_down
        jmp confirm

move_up:                ; the highest byte first: src and dst are the last page, with `index` bytes
        dey
        lda (src),y
        sta (dst),y
        tya
        bne move_up
        dec src+1
        dec dst+1
        dec pages
        bne move_up
        jmp confirm

; Points `to` at the range's first byte. The range ends before dst (low) and temp (high).
bounds: clc
        lda dst+1
        adc pages
        sta temp
        clc
        lda dst
        adc index
        sta to
        lda dst+1
        adc #0
        sta to+1
        rts

; Links each BASIC line to the next, up to a zero link or the end of the range.
mend_links:
        jsr bounds
@line:  ldy #1
        lda (to),y
        beq @done
        lda #0          ; a line that has no end stops here, when Y has wrapped
        sta (to),y
        ldy #3
:       iny
        lda (to),y
        bne :-
        tya
        sec
        adc to
        ldy #0
        sta (to),y
        tax
        tya
        adc to+1
        iny
        sta (to),y
        stx to
        sta to+1
        cpx dst
        sbc temp
        bcc @line
@done:  rts
