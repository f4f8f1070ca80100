//! What lies where in a C64.

use crate::agent::{Address, MemoryMap, Space};
use crate::basic::Dialect;
use crate::charset::petscii::Model;
use crate::line::Baud;
use crate::line::registers::{C64, Video};
use crate::machine::commodore::{Addresses, FileParameters, Port, Screen, ScreenAddress, Spec};
use crate::machine::description::{Region, Use};

/// Any faster, and the NMIs of the receiver would take nearly half of a bit that it sends.
const CHAT_RATES: [Baud; 2] = [Baud::whole(300), Baud::whole(600)];

const REGIONS: &[Region] = &[
    // The tape buffer: the small agent, or the resident one's first stage.
    Region(0x033C..0x0400, Use::Scratch),
    // A second page of the stub, for the hooks of the drive, of printed output and of the debugger.
    Region(0x9E00..0x9F00, Use::Reserved),
    // The stub, which takes 256 bytes of BASIC's.
    Region(0x9F00..0xA000, Use::Stays),
    // Under the KERNAL: one overlay at a time, for the picture, packed saves or the debugger.
    Region(0xE800..0xEF00, Use::Reserved),
    // The drive's code and its two buffers, which a running program may call at any time.
    Region(0xEF00..0xF300, Use::Reserved),
    // The CRC's tables and the body. A reset writes what follows.
    Region(0xF300..0xFD30, Use::Stays),
];

pub const SPEC: Spec = Spec {
    dialect: Dialect::C64,
    model: Model::C64,
    port: Port::Timed,
    control: |line| C64::encode(line, Video::Pal).map_or(0, C64::control),
    typed_line: "OPEN2,2,0,CHR$({control}):PRINT#2{request}:POKE781,2:SYS65478",
    extra_stop_bit_from: Some(Baud::whole(1200)),
    open_takes_memory: true,
    links_its_strings: false,
    small: (include_bytes!("6502/agent.bin"), 0x033C),
    resident: include_bytes!("6502/resident.bin"),
    released: &[0x9663],
    handover: None,
    chat: include_bytes!("6502/chat.bin"),
    // The typed line's rate is the only one that an emulator's port can be relied on to have.
    chat_rate: |typed, _| typed.nearest(&CHAT_RATES),
    regions: REGIONS,
    memory: MemoryMap { writable: 0x0400..0xD000, chips: 0xDC00..0xE000 },
    addresses: Addresses {
        after_load: 0xE1AB,
        error: 0xA437,
        scratch: 0x033C,
        key_queue: 0x0277,
        key_count: 0xC6,
        is_direct: 0x9D,
    },
    file: FileParameters {
        name_length: 0xB7,
        name: 0xBB,
        secondary_address: 0xB9,
        load_start: 0xC3,
        save_start: 0xC1,
        save_end: 0xAE,
        port_status: Some(0x0297),
    },
    screen: Screen {
        columns: 40,
        rows: 25,
        codes: ScreenAddress::PageAt(0x0288),
        colours: Address { space: Space::Colour, offset: 0xD800 },
        text_colour: 0x0286,
        background: 0xD021,
        small_letters: (0xD018, 0x02),
        // The column is that within a line of two rows.
        cursor: |[row, column, is_hidden]| (is_hidden == 0).then_some(row * 40 + column % 40),
    },
};
