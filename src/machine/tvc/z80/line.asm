; The BASIC program that LOAD#6 takes in and runs. It calls the first stage, which follows it, and
; goes back into LOAD#6 if that fails:
;
;   1 IF USR(PEEK(5921)*256+PEEK(5920)+nn) THEN LOAD#6

        include "tvc.inc"

        org 0
line:   db last-line
        dw 1
        db T_IF,"USR",T_OPEN,"PEEK",T_OPEN,"5921",T_CLOSE,T_TIMES,"256"
        db T_PLUS,"PEEK",T_OPEN,"5920",T_CLOSE,T_PLUS,'0'+code/10,'0'+code mod 10,T_CLOSE
        db T_THEN,T_LOAD,T_HASH,"6",0FFh
last:   db 0
code:
