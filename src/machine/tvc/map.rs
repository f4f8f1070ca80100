//! What lies where in a TVC. BASIC 1.2 and 2.2 agree on all of it.

use crate::agent::MemoryMap;
use crate::machine::description::{Region, Use};

/// The agent's places. BASIC loses no memory to any of them.
pub const REGIONS: &[Region] = &[
    // The jump of RST 30h, and the end of the 50 Hz interrupt.
    Region(0x0031..0x0033, Use::Stays),
    Region(0x0B46..0x0B49, Use::Stays),
    // The tape's two buffers: the core. The drive's hook must come in here too, since a third of the
    // disks overwrite the RAM under the ROM.
    Region(0x0C05..0x0D05, Use::Stays),
    Region(0x0D26..0x0E26, Use::Stays),
    // The part of the CPU's stack that BASIC does not use: the agent as it arrives, then the overlay
    // for loading. Packed saves and the picture's sums are overlays for the same place.
    Region(0x1120..0x1500, Use::Scratch),
    // The RAM under the ROM, which a 32K machine lacks: keys, printed output and the drive's buffers.
    Region(0xD000..0xD700, Use::Reserved),
    // The debugger's hook for a statement, and its breakpoints.
    Region(0xD700..0xD900, Use::Reserved),
];

/// The system's variables, the CPU's stack and the agent lie below what may be written. A Z80's chips
/// are not in its memory.
pub const MEMORY: MemoryMap = MemoryMap { writable: 0x19EF..0xC000, chips: 0..0 };

/// The number of the device that the editor reads from.
pub const EDITOR_INPUT: u16 = 2818;
/// The ROM's copy of the port whose lowest two bits choose the graphics mode.
pub const GRAPHICS_MODE: u16 = 0x0B13;
/// Not zero after CTRL+ESC.
pub const STOP_FLAG: u16 = 0x0B16;
/// The word that holds the last address that BASIC may use.
pub const HIGH_MEMORY: u16 = 0x0B19;
/// Not zero while the key at [`KEY`] has not been taken.
pub const KEY_WAITS: u16 = 0x0BE5;
pub const KEY: u16 = 0x0BE9;
/// Bit 2 is set while a program runs.
pub const BASIC_FLAGS: u16 = 0x1700;
/// The word that holds the address to which LOAD loads.
pub const LOW_MEMORY: u16 = 0x1720;
/// Three words: the program's address, the newest variable's, and the end of the variables.
pub const POINTERS: u16 = 0x1722;
/// The header of the last LOAD or SAVE.
pub const LAST_HEADER: u16 = 0x19DF;
/// The word in that header that holds the program's length.
pub const LAST_LENGTH: u16 = LAST_HEADER + 2;
