; The Plus/4's line, through its 8551.

LISTENING = $0b         ; the command register: no parity, and no interrupts, which nobody may answer
OPEN_TOKEN = $9f

SHORT_GAP = 4           ; a tick is 2 to 4 ms
LONG_GAP = 64
PAUSES  = 36           ; the pauses that the PC may make, about five seconds
STRAYS  = 72            ; what is left of the first stage, which leads every request that wakes

knock:  .byte KNOCK
knocks: .byte 0
old_port: .word 0
shown:  .byte 0         ; the screen's bit, if the agent has turned it off

; Sets the zero flag if the byte Y completes the knock. Keeps X.
is_knock:
        tya
        ldy knocks
        cmp knock,y
        beq :+
        ldy #0
        cmp knock
        bne :++
:       iny
:       sty knocks
        cpy #knocks - knock
        bne @done
        ldy #0
        sty knocks
        lda BUFFER      ; while the typed line runs, the first stage is for that line
        cmp #OPEN_TOKEN
        bne :+
        lda CURSOR+1
        cmp #$ff
        bne :+
        iny
:       tya
@done:  rts

take_port:
        lda COMMAND
        sta old_port
        lda CONTROL
        sta old_port+1
        lda #LISTENING
        ldx setting
        bne set_port

release_port:
        lda DISPLAY
        ora shown
        sta DISPLAY
        lda #0
        sta shown
        lda old_port
        ldx old_port+1
set_port:
        cmp COMMAND
        bne :+
        cpx CONTROL
        beq drained
:       jsr drain
        stx CONTROL
        sta COMMAND
drained: rts

drain:  ldy #0          ; 6 ms or more, for the last two bytes to go out; keeps A and X
:       jsr drained
        jsr drained
        jsr drained
        dey
        bne :-
        rts

blank:  lda DISPLAY     ; without the screen the processor is half as fast again
        and #$10
        ora shown
        sta shown
        lda DISPLAY
        and #$ef
        sta DISPLAY
        rts

is_stop_down:           ; in the zero flag
        lda #$7f
        sta ROW
        sta KEYS
        lda KEYS
        and #$80
        rts

ring:   lda #$ff
put:    tax             ; sends A; keeps Y
:       lda STATUS
        and #$10
        beq :-
        stx DATA
        rts

get:    lda gap         ; waits for a byte; keeps Y
        sta tick
        ldx #0
:       lda STATUS
        and #$08
        bne :+
        dex
        bne :-
        dec tick
        bne :-
        jmp pause
:       lda DATA
        rts
