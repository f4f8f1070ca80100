//! What lies where in a Plus/4.

use crate::agent::{Address, MemoryMap, Space};
use crate::basic::Dialect;
use crate::charset::petscii::Model;
use crate::line::Baud;
use crate::line::registers::Mos8551;
use crate::machine::commodore::{Addresses, FileParameters, Port, Screen, ScreenAddress, Spec};
use crate::machine::description::{Region, Use};

pub const FIRST_STAGE: &[u8] = include_bytes!("6502/first.bin");
/// What the first stage says when it runs.
pub const ASKS: u8 = b'1';
const SMALL_AT: u16 = 0x0333;

/// Any faster, and it could not scroll for each byte that comes.
const CHAT_RATES: [Baud; 4] =
    [Baud::whole(300), Baud::whole(600), Baud::whole(1200), Baud::whole(2400)];

const REGIONS: &[Region] = &[
    // Below the processor's stack: the hooks of the drive, of printed output and of the debugger.
    Region(0x0124..0x01B7, Use::Reserved),
    // The tape buffer and the port's ring: the small agent, and the first stage.
    Region(0x0333..0x0437, Use::Scratch),
    // The stub.
    Region(0x060C..0x06EC, Use::Stays),
    // One overlay at a time, for the picture, packed saves or the debugger. BASIC loses these pages,
    // and the drive's after them, only while they are in use.
    Region(0xE900..0xF000, Use::Reserved),
    // The drive's code and its two buffers, which a running program may call at any time.
    Region(0xF000..0xF300, Use::Reserved),
    // The CRC's tables and the body, which take 2560 bytes of BASIC's.
    Region(0xF300..0xFD00, Use::Stays),
];

fn handover(control: u8) -> Vec<u8> {
    let [low, high] = SMALL_AT.to_le_bytes();
    // SEI, LDA #control, STA $FD03, LDA #listening, STA $FD02, JMP
    vec![0x78, 0xA9, control, 0x8D, 3, 0xFD, 0xA9, 0x0B, 0x8D, 2, 0xFD, 0x4C, low, high]
}

pub const SPEC: Spec = Spec {
    dialect: Dialect::Plus4,
    model: Model::Plus4,
    port: Port::Uart { first_stage: FIRST_STAGE, asks: ASKS },
    control: |line| Mos8551::encode(line).map_or(0, Mos8551::control),
    typed_line: "OPEN2,2,0,CHR$({control})+\"E\":PRINT#2{request}:WAIT2003,32:SYS1016",
    extra_stop_bit_from: None,
    open_takes_memory: false,
    links_its_strings: true,
    small: (include_bytes!("6502/agent.bin"), SMALL_AT),
    resident: include_bytes!("6502/resident.bin"),
    // For 4800, 7200, 9600 and 19200 baud.
    released: &[0xB07E, 0x2FA2, 0x9FE7, 0x003B],
    handover: Some(handover),
    chat: include_bytes!("6502/chat.bin"),
    chat_rate: |_, wanted| wanted.nearest(&CHAT_RATES),
    regions: REGIONS,
    memory: MemoryMap { writable: 0x0800..0xFD00, chips: 0xFD00..0xFF00 },
    addresses: Addresses {
        after_load: 0xA838,
        error: 0x8683,
        scratch: 0x0400,
        key_queue: 0x0527,
        key_count: 0xEF,
        is_direct: 0x9A,
    },
    file: FileParameters {
        name_length: 0xAB,
        name: 0xAF,
        secondary_address: 0xAD,
        load_start: 0xB4,
        save_start: 0xB2,
        save_end: 0x9D,
        port_status: None,
    },
    screen: Screen {
        columns: 40,
        rows: 25,
        codes: ScreenAddress::Fixed(0x0C00),
        colours: Address { space: Space::Main, offset: 0x0800 },
        text_colour: 0x053B,
        background: 0xFF15,
        small_letters: (0xFF13, 0x04),
        cursor: |[high, low, _]| Some((high & 3) << 8 | low),
    },
};
