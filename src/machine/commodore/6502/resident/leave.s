; The ways out: back to what was interrupted, or on to BASIC's prompt; staying in, or not.

; Gives back the vectors and the memory.
remove: lsr first
        ldx #HOOKS - 1
@hook:  ldy stub_image + places - STUB,x
        lda $0301,y
        cmp #>STUB
        bne :+
        lda rom_lows,x
        sta $0300,y
        lda stub_image + rom_highs - STUB,x
        sta $0301,y
:       dex
        bpl @hook
.ifdef PLUS4
        bit IS_OPEN
        bmi :+
        jsr drain
        sta STATUS      ; resets the chip
.else
        lda RINGS
        bne :+
        sta ENABLED
.endif
:       lda #>TOP
        ldx #>FULL_TOP
        cmp MEMTOP+1
        bne :+
        stx MEMTOP+1
:       cmp MEMSIZ+1
        bne @done
        stx MEMSIZ+1
.ifdef PLUS4
        sta @page+2     ; BASIC 3.5 walks through its strings, so each page must look like a dead one
        ldx #2 * >(FULL_TOP - TOP)
        ldy #254
@mark:  tya
@page:  sta a:0,y
        iny
        bne :+
        ldy #254
        inc @page+2
:       dex
        bne @mark
.endif
@done:  rts

leave:  ldx stack
        txs
        jsr release_port
        ldx #BORROWED - 1
:       lda saved,x
        sta ZP,x
        dex
        bpl :-
        lsr is_ending
        bcs @end
        lda stays
        beq remove
        rts

@end:   ldx #$fa        ; what was interrupted is not coming back
        txs
        ldx #finish_end - BUFFER
:       lda finish_image-1,x
        sta BUFFER-1,x
        dex
        bne :-
.ifdef PLUS4
        jsr drain
.else
        lda RINGS       ; close the port
        beq :+
        stx RINGS
        stx RINGS+2
        stx ENABLED
        inc MEMTOP+1
        inc MEMTOP+1
        lda MEMTOP+1
        sta MEMSIZ+1
:
.endif
        lda stays
        pha
        bne :+
        jsr remove
        jmp BUFFER
        .assert * <= BODY + 254, error, "remove overwrites code that is yet to run"
:       jsr settle
        jmp BUFFER

; Makes the agent end through BASIC's routine at X (low) and A (high), whenever it leaves.
end_through:
        stx finish_image + ending - BUFFER
        sta finish_image + ending - BUFFER + 1
        lda #1
        sta is_ending
        rts

; Puts the stub in place, and takes the top of memory.
settle: ldx #stub_end - STUB
:       lda stub_image-1,x
        sta STUB-1,x
        dex
        bne :-
        lda #>TOP
        cmp MEMTOP+1
        bcs :+
        sta MEMTOP+1
:       cmp MEMSIZ+1
        bcs :+
        sta MEMSIZ+1
:       lda FRETOP+1
        cmp #>TOP
        bcc :+
        stx FRETOP
        lda #>TOP
        sta FRETOP+1
:       rts

rom_lows: .lobytes R_MAIN, R_WAKE, R_CLOSE, R_LOAD, R_SAVE, R_STOP

; This runs in BASIC's input line, where the ROMs can come back in. `stays` is on the stack.
finish_image:
        .org BUFFER
.ifdef PLUS4
        sta ROM_IN
        bit IS_OPEN
        bpl :+
        lda #2          ; the typed line's file
        jsr R_CLOSE
        jsr SHUT
:       lda #$ff        ; no cursor
        sta CURSOR
        sta CURSOR+1
        lda #0
        sta $c7         ; no half-read line, no quotes, no prompt from a file, no graphics
        sta $cb
        sta $13
        sta $83
        jsr TEXT_MODE
.else
        lda #$37
        sta BANKS
        sta NO_CURSOR
        lsr IS_BLINKED
        bcc :+
        lda $ce         ; what was under the cursor
        ldx $0287
        jsr $ea13
:       lda #0
        sta $d0         ; no half-read line, no quotes, no prompt from a file
        sta $d4
        sta $13
.endif
        jsr CLRCHN
        pla
        beq :+
        jsr arm
:       cli
        lda #0          ; NEW and CLR want the zero flag
        jsr CLRCHN
ending  = * - 2
        jmp READY

relink_and_clear:
        jsr RELINK
clear:  lda #0
        jmp CLR
relink_and_run:
        jsr RELINK
run:    lda #0
        jsr RUN
        jmp INTERPRET
finish_end:
        .assert * <= BUFFER + 89, error, "too long for the input line"
        .org finish_image + finish_end - BUFFER
