; From being called to leaving: who is listened to, for how long, and what a request leads to.

PINGS   = 3             ; codes below this are pings
FIRST_ONCE = 10         ; the operations from here on must not be done twice
CODE    = $0f           ; a request's first byte is its code and these flags
LINK    = $10           ; mend the links before the CRC is taken
REMOVE  = $20           ; take the agent out when it leaves
PARTIAL = $40           ; the program is not whole from here on, so leave through NEW
HOLD    = $80           ; wait for another request

; What a ping is answered with, before BASIC's pointers and the build.
state:  .byte SYNC1, SYNC2
reason: .byte 0         ; with PARTIAL added while the program is not whole
wakes:  .byte 0         ; tells the PC whether the machine has gone on since its last ping
done:   .byte 0         ; the serial number of the last request that must not be done twice
STATE   = * - state

stack:  .byte 0
pauses: .byte 0
strays: .byte 0         ; how many more bytes that mean nothing count as a pause
is_ending: .byte 0

; X is the reason. On a Plus/4, Y is the byte that came if that is KNOCKED.
body:
.ifdef PLUS4
        cpx #KNOCKED
        bne awake
        jsr is_knock
.else
        txa
        bne awake
        jsr is_wanted
.endif
        beq awake
        rts

awake:  cld
        stx reason
        inc wakes
        tsx
        stx stack
        ldx #BORROWED - 1
:       lda ZP,x
        sta saved,x
        dex
        bpl :-
        jsr take_port
        ldy reason
        beq stranger
        cpy #KNOCKED
        beq friend
        jsr ring
        cpy #REVIVED
        bne friend
        ldx #<CLR
        lda #>CLR
        jsr end_through
gone:   jmp leave

stranger:
        lda #SHORT_GAP
        ldx #1
        ldy #STRAYS
        bne listen
friend: lda #LONG_GAP
        ldx #PAUSES
        ldy #0
listen: sta gap
        stx pauses
        sty strays
        dex
        beq hunt
watch:  jsr is_stop_down
        beq gone
hunt:   jsr get
@sync:  cmp #SYNC1
        bne stray
        jsr get
        cmp #SYNC2
        bne @sync
        jsr get
        cmp #PINGS
        bcc pinged
        sta op
        ldy #1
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
        ora crc+1       ; with its own CRC summed in, a good header gives zero
        beq request
stray:  dec strays
        bne hunt
pause:  ldx stack       ; also where `get` gives up, which ends a request that lost bytes
        txs
        dec pauses
        bne watch
        beq gone

pinged: pha             ; 0 leaves the screen on; 1 and 2 turn it off, and choose a C64's rate
        tax
        beq :+
        jsr blank
:       jsr fresh
:       lda state,y
        jsr say
        iny
        cpy #STATE
        bne :-
:       lda a:$2b - STATE,y
        jsr say
        iny
        cpy #STATE + 14
        bne :-
        lda build
        jsr say
        lda build+1
        jsr say
        jsr put_crc
        pla
.ifndef PLUS4
        jsr set_rate
.endif
hold:   jmp friend

request:
        lda #REMOVE
        bit op          ; also puts PARTIAL into V
        beq :+
        lsr stays
:       bvc :+
        lda #PARTIAL    ; so that a PC that comes later knows
        ora reason
        sta reason
        ldx #<NEW
        lda #>NEW
        jsr end_through
:       jsr fresh
        jsr serve
        jsr put_crc
        bit op
        bmi hold
        jmp leave

serve:  lda op
        and #CODE
        tax
        cmp #FIRST_ONCE
        bcc :+
        lda serial
        sta done
:       lda highs - PINGS,x
        pha
        lda lows - PINGS,x
        pha
        ldy index
        rts

.define REPEATABLE write-1, stage-1, read-1, check-1, confirm-1, look-1, type-1
.define ONCE unpack-1, move_down-1, move_up-1, finish-1, answer-1
lows:   .lobytes REPEATABLE, ONCE
highs:  .hibytes REPEATABLE, ONCE

; Ends through the routine at dst. Unless it is zero, src is the new end of the program.
finish: lda src+1
        beq :+
        sta VARTAB+1
        lda src
        sta VARTAB
:       ldx dst
        lda dst+1
        jsr end_through
confirm:
        lda serial
        jmp say

; Gives the machine's LOAD or SAVE its error (index), status (pages) and end address (dst).
answer: sty error
        lda pages
        sta IO_STATUS
        lda dst
        sta reached
        lda dst+1
        sta reached+1
        lsr is_ending
        jmp confirm

fresh:  ldy #$ff        ; begins a CRC, and leaves Y = 0
        sty crc
        sty crc+1
        iny
        rts

say:    pha             ; sends A and adds it to the CRC; keeps Y
        jsr put
        pla
sum:    add_crc
        rts

put_crc:
        lda crc+1
        jsr put
        lda crc
        jmp put
