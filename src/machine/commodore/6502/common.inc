; What is the same on both machines.

VARTAB  = $2d           ; the end of the program
FRETOP  = $33           ; the lowest string
MEMSIZ  = $37           ; BASIC's top of memory
IO_STATUS = $90
VERIFY  = $93
BUFFER  = $0200         ; BASIC's input line
IMAIN   = $0302
CLOSE   = $ffc3
CLRCHN  = $ffcc
CHROUT  = $ffd2
CLALL   = $ffe7
BREAK   = 30            ; BASIC's number for ?BREAK ERROR

        .include "machine.inc" ; from the machine's own folder
