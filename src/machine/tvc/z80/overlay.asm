; What only a load needs: unpacking, moving, and the ways into BASIC afterwards. It must not
; change itself, since the PC tells by its CRC whether it is still there.

PIECE   equ 32                  ; the most that is copied without a look at the port
back    equ argument            ; the last copy's distance - 1

overlay:
; A packed block is: number (literals + 1), the literals, then a copy, and so on until one does not fit.
; Only after literals, a 1 bit means: the distance as before, number (length).
; Else: number (high + 1) and 7 low bits give distance - 1, and number (length - 1) follows.
; It works in the other register set, and its bits come from bytes taken when needed, in C.
; After each PIECE of a copy but the last, one byte is filler.
unpack: push de
        exx
        pop de
        ld c,0
run:    call number
        dec hl
        ld a,h
        or l
        jr z,new
        call fits
plain:  call take
        ld (de),a
        inc de
        ld a,h
        or l
        dec hl
        jr nz,plain
        sla c
        call z,refill
        jr nc,new
        call number
        jr copy
new:    call number
        dec hl
        ld b,7
bits:   sla c
        call z,refill
        adc hl,hl
        djnz bits
        ld (back),hl
        call number
        inc hl
copy:   call fits
more:   push hl
        push bc
        ld a,l
        and PIECE-1
        inc a
        ld bc,(back)
        ld h,d
        ld l,e
        scf
        sbc hl,bc
        ld b,0
        ld c,a
        ldir
        pop bc
        pop hl
        ld a,l
        and -PIECE
        ld l,a
        or h
        jr z,run
        call take
        dec hl
        jr more

fits:   dec hl                  ; ends the block unless HL bytes fit, and HL is not 0; leaves HL - 1
        push hl
        add hl,de
        jr c,full
        push de
        ld de,(limit)
        sbc hl,de
        pop de
        pop hl
        ret c
full:   exx

; As the core's `check`, in half the time.
digest: call at_limit
        jp z,reply
ahead:  call next
        ld a,(limit)
        cp e
        jr nz,ahead
        jr digest

next:   ld a,(de)               ; adds the byte at DE to the CRC, by the table
        inc de
        xor h
        push bc
        ld c,a
        ld b,high TABLE
        ld a,(bc)
        xor l
        ld h,a
        inc b
        ld a,(bc)
        ld l,a
        pop bc
        ret

tabulate:                       ; must come before `unpack` and `digest`; DE is TABLE
        ld hl,0
        ld a,e
        call sum
        ex de,hl
        ld (hl),d
        inc h
        ld (hl),e
        dec h
        ex de,hl
        inc e
        jr nz,tabulate
        jp confirm

number: ld hl,1                 ; while a 1 bit comes, the bit after it is added on the right
digit:  sla c
        call z,refill
        ret nc
        sla c
        call z,refill
        adc hl,hl
        jr digit

refill: call take
        ld c,a
        scf
        rl c
        ret

take:   exx                     ; the next byte from the PC; until it comes, the CRC catches up
behind: in a,(c)
        and RX_READY
        jr nz,level
        exx
        ld a,e
        exx
        cp e
        jr z,level
        call next
        jr behind
level:  call get
        exx
        ret

move:   ld hl,(limit)           ; from the argument
        or a
        sbc hl,de
        ld b,h
        ld c,l
        ld hl,(argument)
        sbc hl,de
        add hl,de
        jr c,upward
        ldir
        jr moved
upward: dec bc
        add hl,bc
        ex de,hl
        add hl,bc
        ex de,hl
        inc bc
        lddr
moved:  call card
        jp confirm

abandon: ld hl,(LOW_MEMORY)     ; the ending while the program is not whole
        xor a
        ld (hl),a
        ld (AUTORUN),a
        ld h,a
        ld l,a
        ld (LAST_LENGTH),hl
loaded: ld sp,STACK
        ld ix,BASIC
        ld hl,0
        ld (ending),hl
        ld a,70h
        ld (PAGES),a
        out (PAGING),a
        ld hl,QUIET
        bit 2,(hl)
        jr nz,tidy
        set 2,(hl)              ; the editor's cursor goes, and so does a half-typed line
        ld c,0Dh
        rst 30h
        db PRINT
        ld c,0Bh
        rst 30h
        db PRINT
tidy:   xor a
        ld (MID_LINE),a
        ld a,0E0h               ; as the ROM has it at the end of LOAD#6
        ld (DEVICE),a
        ld hl,(LOW_MEMORY)
        ld (PROGRAM),hl
        push hl
        ld hl,0E000h            ; finds the end of the ROM's LOAD, where it tests AUTORUN
find:   ld a,low AUTORUN
        cpir
        ld a,(hl)
        cp high AUTORUN
        jr nz,find
        ld de,-9
        add hl,de
        ei
        jp (hl)

overlay_end:
