; The small agent's requests. docs/agent.md describes the protocol.
;
;   request = $55 op index pages addrLo addrHi crcHi crcLo
;
; The bytes meant are those at addr + index and on, up to the end of `pages` runs of the Y register.
; The CRC is CRC-16 with polynomial $1021 and start $FFFF. A request that fails it gets no reply.

SYNC    = $55
HEADER  = 7             ; bytes after SYNC
WRITE   = 0             ; the bytes follow; the reply is the CRC of what the memory then holds
READ    = 1             ; the reply is the bytes, then their CRC
LEAVE   = 2             ; the reply is $FF $FF; the port is closed and addr is called
ENTER   = 3             ; no reply; jumps to addr with the port and the memory as they are

; BASIC's floating-point scratch area, on both machines.
op      = $57
index   = $58
pages   = $59
addr    = $5a
crc     = $5e
