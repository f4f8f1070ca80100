; The first piece of the core: how the agent is woken, and how it goes back to sleep.

        org CORE_A
; The PC may meet an agent of any release, so `read` and `state` never move.
read:   ld a,(de)
        call put
        call step
        jr nz,read
        jp reply

; RST 30h. The tape is about to use its buffers, and what LOAD#6 brings may want them.
on_call:
        ex (sp),hl
        push af
        ld a,(hl)
        cp READ_CARD
        jr z,unwanted
        and 7Fh
        cp OPEN_TAPE
        jr nz,onward
unwanted:
        di
        call unhook
        ei
onward: pop af
        ex (sp),hl
        jp OS_ENTRY

unhook: push hl
        ld hl,OS_ENTRY
        ld (OS_JUMP),hl
        ld hl,0FBF1h            ; POP AF, EI
        ld (INT_EXIT),hl
        ld a,0C9h               ; RET
        ld (INT_EXIT+2),a
        pop hl
        ret

; The end of the 50 Hz interrupt. The PC wakes the agent with zeros that nobody reads, so a program
; that reads the card in time keeps its bytes.
on_tick:
        push bc
        push de
        push hl
        call card
        ld de,256*(OVERRUN+FRAMING)+0FFh        ; D has the errors that count, and E the bits
        ld a,(CLOCK_TAKEN)
        or a
        jr z,look
        ld de,OVERRUN*256+0C0h  ; at SOUND's rate the PC's stop bits fall anywhere in a frame
look:   in a,(c)
        and d
        ld b,a
        and OVERRUN
        jr z,silent
        dec c
        in l,(c)
        inc c
        call rest
        ld a,l
        and e
        ld l,a
        ld a,b
        xor OVERRUN
        or l
        jr nz,silent
        ld hl,-(AGENT_END+100h) ; the stack must be clear of the overlay
        add hl,sp
        ld hl,greet
        jr c,awake
silent: ld a,(SOUNDING)
        cpl
        ld hl,CLOCK_TAKEN
        and (hl)
        call nz,reopen
asleep: pop hl
        pop de
        pop bc
        pop af
        ei
        ret

awake:  exx                     ; goes on at HL
        push bc
        push de
        push hl
        ld (home),sp
        ld hl,wakes
        inc (hl)
        ld hl,GLANCE
        ld (idle+1),hl
        exx
        jp (hl)

quit:   call answer
leave:  ld sp,(home)
        ld a,(PAGES)
        out (PAGING),a
        ld h,24                 ; 50 ms, in which the PC goes back to the old rate
pause:  dec hl
        ld a,h
        or l
        jr nz,pause
        call reopen
        ld a,(stays)
        or a
        call z,unhook
        ld hl,(ending)
        ld a,h
        or a
        jr z,resume
        jp (hl)
resume: pop hl
        pop de
        pop bc
        exx
        jr asleep

reopen: ex af,af'               ; sets the card as $BAUD and $FORMAT say, and gives its port in C
        push af
        ld a,(ROW_COPY)
        push af
        rst 30h
        db OPEN_CARD
        pop af                  ; it also chooses the card whose ROM shows
        ld (ROW_COPY),a
        out (KEY_ROW),a
        pop af
        ex af,af'
        call card
rest:   ld a,REST
        out (c),a
        ret

card:   ld c,0                  ; the card's control port; its data port is the one below
port    equ $-1
        ret

sum:    xor h                   ; adds A to the CRC, whose polynomial is 1021h
        ld h,a
        rrca
        rrca
        rrca
        rrca
        and 0Fh
        xor h
        ld h,a
        rrca
        rrca
        rrca
        ld b,a
        and 1Fh
        xor l
        ld l,a
        ld a,b
        rrca
        and 0F0h
        xor l
        ld l,a
        ld a,b
        and 0E0h
        xor h
        ld h,l
        ld l,a
        ret
core_a_end:
