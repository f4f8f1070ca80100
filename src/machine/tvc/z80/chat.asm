; Chat in two windows: what is typed above, and what the PC sends below. It says 06 when it is ready,
; and 04 when ESC leaves it. Both ways, 0D ends a line and 08 deletes a character.
;
; The card holds one byte and the ROM one key, but a scroll takes 60 ms. So whatever takes long calls
; poll, which moves both into queues. The ROM's interrupt stays on, because it reads the keyboard.
;
; IX is the window that is being written to.

        include "tvc.inc"

READY   equ 6
LEFT    equ 4
SHIFT_DELETE equ 7
DELETE  equ 8
RETURN  equ 0Dh
ESC     equ 1Bh
NO_GLYPH equ 0A0h               ; the first code without a fixed shape

; In two colours, a byte of the video RAM is one line of one character.
VIDEO_IN equ 50h                ; for PAGING
VIDEO   equ 8000h
COLUMNS equ 64
LINES   equ 10                  ; of a character
ROW     equ COLUMNS*LINES
PALETTE equ 60h                 ; the paper's port; the ink's is the next
BLUE    equ 01h
WHITE   equ 55h
SET_MODE equ 04h                ; the system call behind GRAPHICS

INBOX   equ VIDEO+24*ROW        ; the last kilobyte of the video RAM, which is not shown
TYPED   equ CHAT_END            ; a page for the keys

; System variables, the same in BASIC 1.2 and 2.2
ACCENTED equ 0740h              ; the glyphs from 80h up
MODE    equ 0B13h
STOPPED equ 0B16h               ; by CTRL+ESC
TICKS   equ 0B1Dh               ; of 20 ms
NO_HOLD equ 0B68h               ; FFh keeps CTRL+P from halting the machine
BAUD    equ 0B69h               ; $BAUD, and then $FORMAT
KEY_WAITS equ 0BE5h
KEY     equ 0BE9h

; A window
TOP     equ 0                   ; the address of its first row
LAST    equ 2                   ; the number of its last row
CURSOR  equ 3                   ; the character that is its cursor
ATX     equ 4
ATY     equ 5
WRAPS   equ 6                   ; how often the unfinished line has run into a new row

        org CHAT
        push ix                 ; BASIC needs it back, and leave restores the rest
        ld hl,(BAUD)
        push hl
        ld a,(MODE)
        push af
        ld a,(NO_HOLD)
        push af
        ld a,(PAGES)
        push af
        ld a,0FFh
        ld (NO_HOLD),a
        ld c,0
        rst 30h
        db SET_MODE
        ld a,BLUE
        out (PALETTE),a
        ld a,WHITE
        out (PALETTE+1),a
        ld a,(IN_CARD)
        rlca
        rlca
        rlca
        rlca
        add a,11h
        ld (card),a
        ld hl,(settings)
        ld a,LISTEN
        call open
        ld a,VIDEO_IN
        call page
        ei

        ld hl,0C000h            ; each ROM has its font elsewhere, so this looks for the "!"
search: inc hl
        push hl
        ld de,bang
        ld b,LINES
match:  ld a,(de)
        cp (hl)
        jr nz,differs
        inc de
        inc hl
        djnz match
differs: ld c,(hl)
        pop hl
        jr nz,search
        ld a,c                  ; 2.2 leaves out each glyph's empty top line, and 1.2 has it
        or a
        ld de,-'!'*LINES
        jr z,found
        ld de,-'!'*(LINES-1)
        ld a,LINES-1
        ld (stride),a
found:  add hl,de
        ld (font),hl

        ld hl,VIDEO
        ld de,above
        call bar
        ld hl,VIDEO+11*ROW
        ld de,between
        call bar
        ld hl,VIDEO+23*ROW
        ld de,below
        call bar
        ld ix,upper
        call cursor
        ld ix,lower
        call cursor
        ld b,20                 ; in which the PC changes its rate, and that may make noise
        call pause
        ld hl,(inPut)
        ld (inGet),hl
        ld a,READY
        call send

main:   call poll
        ld hl,(inGet)
        ld de,(inPut)
        or a
        sbc hl,de
        jr z,keys
        add hl,de
        ld a,(hl)
        call onward
        ld (inGet),hl
        ld ix,lower
        call print
keys:   ld a,(STOPPED)
        or a
        jr nz,leave
        ld hl,(keyGet)
        ld a,(keyPut)
        cp l
        jr z,main
        ld a,(hl)
        inc l
        ld (keyGet),hl
        cp ESC
        jr z,leave
        cp RETURN
        jr z,say
        cp SHIFT_DELETE
        jr nz,asIs
        ld a,DELETE
asIs:   cp DELETE
        jr z,say
        cp ' '
        jr c,main
        cp NO_GLYPH
        jr nc,main
say:    call send
        ld ix,upper
        call print
        jr main

leave:  ld a,LEFT
        call send
        ld b,20                 ; for two bytes to leave at 110 baud, and the PC to change its rate
        call pause
        pop af
        call page
        pop af
        ld (NO_HOLD),a
        pop af
        and 3
        ld c,a
        rst 30h
        db SET_MODE
        pop hl
        ld a,REST
        call open
        pop ix
        xor a
        ld (STOPPED),a
        ld h,a                  ; USR's value
        ld l,a
        ret

open:   push af                 ; sets $BAUD and $FORMAT to HL, and gives the card the command in A
        ld (BAUD),hl
        rst 30h
        db OPEN_CARD
        ld bc,(card)
        pop af
        out (c),a
        ret

page:   ld (PAGES),a            ; the interrupt ends by paging as this copy says
        out (PAGING),a
        ret

pause:  ld a,(TICKS)            ; for B ticks
        add a,b
        ld b,a
paused: call poll
        ld a,(TICKS)
        cp b
        jr nz,paused
        ret

send:   push af                 ; sends A; without CTS the card never has room, so the wait has an end
        ld bc,(card)
        ld a,(TICKS)
        add a,8
        ld b,a
busy:   call poll
        ld a,(TICKS)
        cp b
        jr z,room
        in a,(c)
        and TX_READY
        jr z,busy
room:   pop af
        dec c
        out (c),a
        ret

poll:   push bc                 ; changes only A; a full queue drops what is new
        push hl
        ld bc,(card)
        in a,(c)
        and RX_READY
        jr z,pressed
        dec c
        in a,(c)
        ld hl,(inPut)
        ld (hl),a
        call onward
        ld bc,(inGet)
        or a
        sbc hl,bc
        jr z,pressed
        add hl,bc
        ld (inPut),hl
pressed: ld a,(KEY_WAITS)
        or a
        jr z,polled
        xor a
        ld (KEY_WAITS),a
        ld a,(KEY)
        ld hl,(keyPut)
        ld (hl),a
        inc l
        ld a,(keyGet)
        cp l
        jr z,polled
        ld (keyPut),hl
polled: pop hl
        pop bc
        ret

onward: inc hl                  ; the next place in the inbox
        bit 6,h
        ret z
        ld h,high INBOX
        ret

print:  cp RETURN               ; writes A into the window
        jr z,enter
        cp DELETE
        jr z,rubout
        cp 9                    ; a tab
        jr nz,other
        ld a,' '
other:  cp ' '
        ret c
        cp NO_GLYPH
        jr c,shown
        ld a,'?'
shown:  call stamp
        inc (ix+ATX)
        ld a,(ix+ATX)
        cp COLUMNS
        jr nz,cursor
        inc (ix+WRAPS)
        jr down

rubout: call blank
        dec (ix+ATX)
        jp p,cursor
        inc (ix+ATX)
        ld a,(ix+WRAPS)         ; a finished line stays, and so does one that has scrolled away
        or a
        jr z,cursor
        ld a,(ix+ATY)
        or a
        jr z,cursor
        dec (ix+WRAPS)
        dec (ix+ATY)
        ld (ix+ATX),COLUMNS-1
        jr cursor

enter:  ld a,(ix+WRAPS)
        ld (ix+WRAPS),0
        or a
        jr z,ended
        ld a,(ix+ATX)
        or a
        ret z                   ; the line just filled its row, so the next has begun
ended:  call blank
down:   ld (ix+ATX),0
        ld a,(ix+ATY)
        inc (ix+ATY)
        cp (ix+LAST)
        call z,scroll
cursor: ld a,(ix+CURSOR)
        jr stamp

blank:  ld a,' '
stamp:  ld l,(ix+TOP)           ; draws A at the cursor
        ld h,(ix+TOP+1)
        ld e,(ix+ATX)
        ld d,0
        ld c,d
        ld b,(ix+ATY)
        inc b
rows:   add hl,de
        ld de,ROW
        djnz rows
glyph:  push hl                 ; draws A at HL, in reverse if C is FFh
        ld e,a
        ld d,0
        ld hl,ACCENTED-80h*LINES
        ld b,LINES
        or a
        jp m,times
        ld hl,(font)
        ld a,(stride)
        ld b,a
times:  add hl,de
        djnz times
        call poll
        ld a,e
        add a,a
        sbc a,a
        and (hl)                ; only the glyphs from 80h up use the top line
        ex de,hl
        pop hl
        ld b,LINES
lines:  xor c
        ld (hl),a
        push de
        ld de,COLUMNS
        add hl,de
        pop de
        inc de
        ld a,(de)
        djnz lines
        jp poll

scroll: dec (ix+ATY)
        ld e,(ix+TOP)
        ld d,(ix+TOP+1)
        ld hl,ROW
        add hl,de
        ld b,(ix+LAST)
moved:  ld c,LINES
move:   push bc
        ld bc,COLUMNS
        ldir
        pop bc
        call poll
        dec c
        jr nz,move
        djnz moved
        ex de,hl
        ld c,LINES
wiped:  xor a
        ld b,COLUMNS
wipe:   ld (hl),a
        inc hl
        djnz wipe
        call poll
        dec c
        jr nz,wiped
        ret

bar:    ld bc,COLUMNS*256+0FFh  ; fills the row at HL with the text at DE, which ends in 0
letter: ld a,(de)
        inc de
        or a
        jr nz,put
        dec de
        ld a,' '
put:    push bc
        push de
        push hl
        call glyph
        pop hl
        pop de
        pop bc
        inc hl
        djnz letter
        ret

upper:  dw VIDEO+ROW
        db 9,7Fh,0,0,0
lower:  dw VIDEO+12*ROW
        db 10,'_',0,0,0
inPut:  dw INBOX
inGet:  dw INBOX
keyPut: dw TYPED
keyGet: dw TYPED
card:   db 0                    ; its control port; its data port is the one below
font:   dw 0                    ; where the glyph of code 0 would be
stride: db LINES                ; from one glyph to the next
bang:   db 0,18h,18h,18h,18h,18h,0,18h,0,0

above:  db " Send - Ad",90h,"s",0
between: db " Receive - V",91h,"tel",0
below:  db " ESC leaves to BASIC    DEL deletes    vonal chat    "

; The PC sets the rest.
        ds 11                   ; the line's settings in words, up to the end of the row
settings: dw 0                  ; $BAUD and $FORMAT

        if ($ > CHAT_END) or (settings-below != COLUMNS)
        .error the program or its last row has the wrong length
        endif
