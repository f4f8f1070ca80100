; The C64's addresses that both of its agents use.

MEMSIZ  = $37
OUTPUT  = $9a
ERROR   = $a437
FLUSH   = $f0a4
CLRCHN  = $ffcc
CHROUT  = $ffd2
