; The first stage, which USR calls. It says "1" at the old rate, takes the agent at 97656 / DIVISOR
; baud, and runs it. After a second without a byte it puts the rate back, and USR is not zero.
;
; It works at any address. It is also typed as a BASIC string, so none of its bytes may be 22h,
; 80h to 9Fh, FDh or FFh.

        include "tvc.inc"

        org 0
        di
        ld a,(IN_CARD)
        rlca
        rlca
        rlca
        rlca
        add a,11h
        ld c,a                  ; the card's control port; its data port is the one below
        ld a,LISTEN
        out (c),a
        dec c
        ld a,'1'
        out (c),a
        inc c
        ld de,0                 ; the time left
sent:   dec de
        ld a,d
        or e
        jr z,fail               ; the card cannot send while its CTS is off
        in a,(c)
        and TX_EMPTY
        jr z,sent
        ld a,-DIVISOR           ; from 600 baud up, the divisor's high part is already right
        out (CLOCK),a
        ld a,RESET
        out (c),a
        ld a,X16_8N1
        out (c),a
        ld a,LISTEN
        out (c),a
again:  ld hl,AGENT
        ld b,h                  ; the sum
byte:   ld de,0
next:   dec de
        ld a,d
        or e
        jr z,fail
        in a,(c)
        and RX_READY
        jr z,next
        dec c
        in a,(c)
        inc c
        ld (hl),a
        inc hl
        xor b
        rlca
        ld b,a
        ld a,l
        add a,low (-AGENT_END)  ; CP would need a byte that cannot be typed
        jr nz,byte
        ld a,h
        cp high AGENT_END
        jr nz,byte
        ld a,b
        or a
        jp z,AGENT
        jr again                ; a wrong sum ends like a lost byte, after a second

fail:   rst 30h
        db OPEN_CARD
        ld h,1
        ei
        ret
