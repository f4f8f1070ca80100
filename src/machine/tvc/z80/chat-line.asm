; The BASIC line in front of the chat program, and the code that it calls. That works at any address,
; and copies the chat program, which follows it, to its place.
;
;   1 IF USR(PEEK(5921)*256+PEEK(5920)+nn) THEN REM vonal chat

        include "tvc.inc"

        org 0
line:   db last-line
        dw 1
        db T_IF," USR",T_OPEN,"PEEK",T_OPEN,"5921",T_CLOSE,T_TIMES,"256"
        db T_PLUS,"PEEK",T_OPEN,"5920",T_CLOSE,T_PLUS,'0'+code/10,'0'+code mod 10,T_CLOSE
        db " ",T_THEN," ",T_REM," vonal chat",0FFh
last:   db 0

code:   ld hl,(LOW_MEMORY)
        ld de,behind
        add hl,de
        ld de,CHAT
        ld bc,CHAT_END-CHAT
        ldir
        jp CHAT
behind:
