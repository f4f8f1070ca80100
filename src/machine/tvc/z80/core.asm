; The second piece of the core: requests, which it serves with the interrupts off.
;
;   request = 16 A7 routine start limit argument pages crcHi crcLo       with each word's low byte first
;
; C is the card's control port, DE the place in memory and HL the CRC. The routine finds DE = start.

GLANCE  equ 1C0h                ; for the idle count: 0.7 s for the first request
ROUNDS  equ 4                   ; and this many rounds of about 3 s for each further one

        org CORE_B
state:  dw 0                    ; the build, which the PC puts here
wakes:  db 0                    ; tells the PC whether the machine has gone on since it last asked
ending: dw 0                    ; where to go in place of what was interrupted
stays:  db 0                    ; 0 if the agent is to take itself out when it leaves

; A PC that is still at the old rate, or there again, is told to come up.
greet:  ld sp,(home)
        call reopen
        ld a,'K'
        call put
fast:   call flush
        ld a,(CLOCK_COPY)
        or 0Fh
        out (CLOCK_HIGH),a
        ld a,0                  ; the PC puts its rate's here
divisor equ $-1
        out (CLOCK),a
        ld a,(ROW_COPY)
        and 0F0h
        or 7                    ; the row of CTRL and ESC
        out (KEY_ROW),a
        ld a,RESET
        out (c),a
        ld a,X16_8N1
        out (c),a
        ld a,LISTEN
        out (c),a
confirm: ld hl,0FFFFh

reply:  ld sp,(home)
        call answer
hunt:   call get
sync:   cp 16h
        jr nz,hunt
        call get
        cp 0A7h
        jr nz,sync
        ld hl,0FFFFh
        ld de,header
field:  call get
        ld (de),a
        call step
        ld a,e
        cp low header_end
        jr nz,field
        ld a,h                  ; with its own CRC summed in, a good header gives zero
        or l
        jr nz,hunt
        ld a,ROUNDS
        ld (idle+2),a
        ld a,(pages)
        out (PAGING),a
        ld de,(start)
        ld hl,(routine)
        push hl
        ld hl,0FFFFh
        ret

write:  call get
        ld (de),a
        ld a,(de)
        call step
        jr nz,write
        jr reply

check:  call at_limit
        jr z,reply
        ld a,(de)
        call step
        jr check

step:   call sum
        inc de
at_limit:
        ld a,(limit)
        cp e
        ret nz
        ld a,(limit+1)
        cp d
        ret

get:    call escape             ; the next byte from the PC, in A
        in a,(c)
        bit 1,a                 ; RX_READY
        jr z,get
        and FRAMING
        jp nz,greet
        dec c
        in a,(c)
        inc c
        ret

answer: ld a,h                  ; sends the CRC, and waits until it has left
        call put
        ld a,l
        call put
flush:  ld b,TX_EMPTY
status: call escape             ; waits for the status bit in B
        in a,(c)
        and b
        jr z,status
        ret

put:    push af
        ld b,TX_READY
        call status
        pop af
        dec c
        out (c),a
        inc c
        ret

escape: in a,(KEYS)             ; leaves after CTRL+ESC, or when the PC has gone
        and 18h
        jr z,gone
        push hl
        ld hl,idle
        inc (hl)
        jr nz,counted
        inc hl
        inc (hl)
        jr nz,counted
        inc hl
        dec (hl)
counted: pop hl
        ret nz
gone:   jp leave
core_b_end:

header  equ core_b_end
routine equ header
start   equ header+2
limit   equ header+4
argument equ header+6
pages   equ header+8
header_end equ header+11
home    equ header_end          ; the stack pointer while it is awake
idle    equ home+2
variables_end equ idle+3
