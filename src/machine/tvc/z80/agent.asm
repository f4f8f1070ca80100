; The agent, which docs/agent.md describes. Its core can stay in the tape's buffers, and reads and
; writes memory by itself. Its overlay is sent again whenever the stack has run over it.
;
; The output is a table of addresses for the PC, and then the memory from CORE_A on. The PC sends the
; first stage the part from AGENT on, the two pieces of the core, and a byte that completes the sum.

        include "tvc.inc"

        org CORE_A-2*21         ; the words of the table
table:  dw CORE_A, core_a_end, CORE_B, core_b_end, AGENT, overlay, overlay_end
        dw state, ending, divisor
        dw read, write, check, quit, unpack, move, abandon, loaded
        dw digest, tabulate, TABLE

        include "hooks.asm"
        include "core.asm"

        org AGENT
        ld hl,overlay_end
        ld de,CORE_A
        ld bc,core_a_end-CORE_A
        ldir
        ld de,CORE_B
        ld bc,core_b_end-CORE_B
        ldir
        ld a,(IN_CARD)
        rlca
        rlca
        rlca
        rlca
        add a,11h
        ld (port),a
        ld c,a
        ld hl,on_call
        ld (OS_JUMP),hl
        ld a,0C3h               ; JP
        ld (INT_EXIT),a
        ld hl,on_tick
        ld (INT_EXIT+1),hl
        ld hl,0                 ; USR's value
        push af                 ; as the interrupt and on_tick do
        push bc
        push de
        push hl
        ld hl,fast
        jp awake

        include "overlay.asm"

        if overlay_end+core_a_end-CORE_A+core_b_end-CORE_B+1 != AGENT_END
        .error AGENT_END is wrong
        endif
        if overlay_end > TABLE
        .error the overlay is too long
        endif
        if (core_a_end > CORE_A+256) or (variables_end > CORE_B+256)
        .error the core is too long
        endif
