//! Names the files that people take for programs or containers, and that cannot be used.

const SIGNATURES: [(&[u8], &str); 18] = [
    (b"C64 CARTRIDGE   \0", "a C64 cartridge"),
    (b"C128 CARTRIDGE  \0", "a C128 cartridge"),
    (b"PLUS4 CARTRIDGE \0", "a Plus/4 cartridge"),
    (b"VIC20 CARTRIDGE \0", "a VIC-20 cartridge"),
    (b"C64-TAPE-RAW", "a tape image (.tap)"),
    (b"C16-TAPE-RAW", "a tape image (.tap)"),
    (b"ZXTape!\x1A", "a tape image (.tzx)"),
    (b"GCR-1541\0", "a raw disk image (.g64)"),
    (b"GCR-1571\0", "a raw disk image (.g71)"),
    (b"fLaC\0", "a sound file (FLAC)"),
    (b"OggS\0", "a sound file (Ogg)"),
    (b"Creative Voice File\x1A", "a sound file (VOC)"),
    (b"PSID\0", "a music file (.sid)"),
    (b"RSID\0", "a music file (.sid)"),
    (b"\x1F\x8B\x08", "a gzip archive (.gz)"),
    (b"7z\xBC\xAF\x27\x1C", "a 7-Zip archive (.7z)"),
    (b"Rar!\x1A\x07", "a RAR archive (.rar)"),
    (b"\xFD7zXZ\0", "an xz archive (.xz)"),
];

/// What `bytes` are, such as "a C64 cartridge", if they are of a known kind that cannot be used.
pub fn unsupported_format(bytes: &[u8]) -> Option<&'static str> {
    let has = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    match bytes {
        _ if has(0, b"RIFF") && has(8, b"WAVE") => Some("a sound file (WAV)"),
        _ if has(0, b"FORM") && has(8, b"AIF") => Some("a sound file (AIFF)"),
        [b'I', b'D', b'3', 2..=4, 0, ..] => Some("a sound file (MP3)"),
        // The TVC starts a ROM that begins with this word.
        _ if has(0, b"MOPS") && bytes.len().is_multiple_of(1024) => Some("a TVC cartridge"),
        _ => SIGNATURES.iter().find(|(mark, _)| has(0, mark)).map(|&(_, what)| what),
    }
}
