//! Expected bytes are those that were put into each container by another program.

mod cost;
mod damage;
mod properties;

use std::collections::HashMap;
use std::io::{Cursor, Read, Write};
use std::sync::LazyLock;

use ::zip::write::SimpleFileOptions;
use ::zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::*;

type Files = Vec<(String, Vec<u8>)>;

/// Where a 1541's directory begins.
const D64_DIRECTORY: usize = 0x16600;

fn data(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn hello() -> Vec<u8> {
    data("commodore/c64-hello.prg")
}

fn disk(extension: &str) -> Vec<u8> {
    static DISKS: LazyLock<HashMap<String, Vec<u8>>> = LazyLock::new(|| {
        let mut archive = ZipArchive::new(Cursor::new(data("containers/disks.zip"))).unwrap();
        let unpack = |index| {
            let (mut member, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            member.read_to_end(&mut bytes).unwrap();
            (member.name().unwrap().into_owned(), bytes)
        };
        (0..4).map(unpack).collect()
    });
    DISKS[&format!("s.{extension}")].clone()
}

fn files_on(extension: &str) -> Files {
    let long = |size| (0..251).collect::<Vec<u8>>().repeat(size / 251 + 1)[..size].to_vec();
    let size = match extension {
        "d64" => 150_000,
        "d71" => 300_000,
        "d81" => 700_000,
        _ => {
            return vec![
                ("LONG.DAT".into(), long(20_000)),
                ("SZILVA.CAS".into(), data("conventions/tvc-disk.expected.cas")),
                ("GAMES/BARACK~1.CAS".into(), data("conventions/zip.expected.cas")),
            ];
        }
    };
    let mut files = vec![
        ("HELLO".into(), hello()),
        ("Words 1/2".into(), data("commodore/c64-v35-words.prg")),
        ("LONG".into(), long(size)),
    ];
    files.extend((1..=6).map(|n| (format!("NOTE{n}"), data("commodore/plus4-hello.prg"))));
    files
}

fn zipped(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let method = if bytes.len() > 1000 {
            CompressionMethod::Stored
        } else {
            CompressionMethod::Deflated
        };
        writer.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn opened(bytes: &[u8]) -> Container {
    open(bytes).unwrap().unwrap()
}

/// The files that can be read.
fn sound(container: &Container) -> Files {
    let read = |entry: &Entry| Some((entry.name.clone(), container.read(entry).ok()?));
    container.entries().iter().filter_map(read).collect()
}

/// The chosen file, or the refusal.
fn take(bytes: &[u8], name: Option<&str>) -> Result<Vec<u8>, String> {
    let read = |container: Container| container.read(container.choose(name)?);
    open(bytes).unwrap().and_then(read).map_err(|error| error.to_string())
}

#[test]
fn each_vector_gives_its_program() {
    for (file, expected, kind, name) in [
        ("disk.d64", "disk.expected.prg", Kind::D64, "ferry.prg"),
        ("t64.t64", "t64.expected.prg", Kind::T64, "pebble.prg"),
        ("p00.prg", "p00.expected.prg", Kind::P00, "kettle.prg"),
        ("tvc-disk.dsk", "tvc-disk.expected.cas", Kind::Dsk, "szilva.cas"),
        ("zip.zip", "zip.expected.cas", Kind::Zip, "barack.cas"),
    ] {
        let [file, expected] = [file, expected].map(|file| data(&format!("conventions/{file}")));
        let container = opened(&file);
        assert_eq!((container.kind(), container.notes()), (kind, &[][..]));
        assert_eq!(container.choose(None).unwrap().file_name(), name);
        assert_eq!(
            take(&zipped(&[("any", &file)]), None).ok(),
            (kind != Kind::Zip).then(|| expected.clone())
        );
        assert_eq!(take(&file, None), Ok(expected));
    }
}

#[test]
fn disks_give_back_what_was_written_to_them() {
    for (extension, kind) in
        [("d64", Kind::D64), ("d71", Kind::D71), ("d81", Kind::D81), ("dsk", Kind::Dsk)]
    {
        let container = opened(&disk(extension));
        assert_eq!((container.kind(), container.notes()), (kind, &[][..]));
        assert_eq!(container.label(), (kind != Kind::Dsk).then_some("SAMPLES"));
        assert!(sound(&container) == files_on(extension), "{extension}");
        assert_eq!(container.entries().iter().filter(|entry| entry.is_program).count(), 2);
    }
}

#[test]
fn every_size_of_a_disk_is_read_to_its_last_block() {
    for (extension, directory, size, with_errors, last) in [
        ("d64", D64_DIRECTORY, 174_848, 175_531, [35, 16]),
        ("d64", D64_DIRECTORY, 196_608, 197_376, [40, 16]),
        ("d64", D64_DIRECTORY, 200_960, 201_745, [41, 16]),
        ("d64", D64_DIRECTORY, 205_312, 206_114, [42, 16]),
        ("d71", D64_DIRECTORY, 349_696, 351_062, [70, 16]),
        ("d81", 0x61B00, 819_200, 822_400, [80, 39]),
    ] {
        let mut image = disk(extension);
        image.resize(size, 0);
        image[directory + 3..][..2].copy_from_slice(&last);
        image[size - 256..][..5].copy_from_slice(&[0, 4, 1, 8, 96]);
        assert_eq!(take(&image, Some("hello")), Ok(vec![1, 8, 96]));
        assert_eq!(opened(&image).notes(), [""; 0]);
        image.resize(with_errors, 1);
        assert_eq!(take(&image, Some("hello")), Ok(vec![1, 8, 96]));
        image[with_errors - 1] = 5;
        assert!(
            take(&image, Some("hello"))
                .unwrap_err()
                .contains("unreadable when the disk was copied")
        );
    }
}

#[test]
fn a_name_chooses_however_it_is_spelt() {
    let zip =
        zipped(&[("a/s.d64", &disk("d64")), ("b/Hello.prg", &[1, 8, 96]), ("b/hello.txt", b"Hi")]);
    for name in ["a/s.d64/HELLO", "A/S.D64/hello"] {
        assert_eq!(take(&zip, Some(name)), Ok(hello()));
    }
    for name in ["words 1/2", "words-1-2.PRG"] {
        assert_eq!(take(&zip, Some(name)), Ok(data("commodore/c64-v35-words.prg")));
    }
    let refusal = |name| take(&zip, name).unwrap_err();
    assert_eq!(refusal(None), "it holds 3 programs: a/s.d64/HELLO, a/s.d64/Words 1/2, b/Hello.prg");
    assert_eq!(
        refusal(Some("hello")),
        "hello fits several of its files: a/s.d64/HELLO, b/Hello.prg"
    );
    assert!(refusal(Some("bye")).starts_with("it holds nothing called bye, only a/s.d64/HELLO, "));
}

#[test]
fn a_pattern_takes_the_first_file_that_fits() {
    let container = opened(&disk("d64"));
    let chosen = |pattern| container.choose(Some(pattern)).ok().map(|entry| &*entry.name);
    for (pattern, name) in [
        ("*", "HELLO"),
        ("w*", "Words 1/2"),
        ("*O*4", "NOTE4"),
        ("l??g", "LONG"),
        ("w*.prg", "Words 1/2"),
    ] {
        assert_eq!(chosen(pattern), Some(name), "{pattern}");
    }
    for pattern in ["x*", "hell??", "hel*llo"] {
        assert_eq!(chosen(pattern), None, "{pattern}");
    }
}

#[test]
fn a_disk_starts_with_its_namesake_or_else_its_first_program() {
    let boot_program =
        |bytes: &[u8], stem| opened(bytes).boot_program(stem).map(|entry| entry.name.clone());
    let mut image = disk("d64");
    assert_eq!(boot_program(&image, "any").unwrap(), "HELLO");
    assert_eq!(boot_program(&image, "words_12").unwrap(), "Words 1/2");
    let zip = zipped(&[("README", b"Hi"), ("words12.d64", &image)]);
    assert_eq!(boot_program(&zip, "any").unwrap(), "words12.d64/Words 1/2");
    assert_eq!(boot_program(&zipped(&[("a.d64", &image), ("b.d64", &image)]), "a"), None);
    image.copy_within(D64_DIRECTORY + 37..D64_DIRECTORY + 53, 0x16590);
    assert_eq!(boot_program(&image, "any").unwrap(), "Words 1/2");
    // A part that is loaded elsewhere does not start the disk, whatever it is called.
    assert_eq!(boot_program(&data("conventions/loader-and-part.d64"), "b").unwrap(), "GAME");
}

#[test]
fn files_of_one_name_can_each_be_chosen() {
    let mut image = disk("d64");
    image.copy_within(D64_DIRECTORY + 5..D64_DIRECTORY + 21, D64_DIRECTORY + 32 + 5);
    assert_eq!(take(&image, Some("HELLO")), Ok(hello()));
    assert_eq!(take(&image, Some("hello~2")), Ok(data("commodore/c64-v35-words.prg")));
}

#[test]
fn a_readme_is_no_program_and_a_listing_is() {
    let listing = b"10 PRINT \"HI\"\r\n20 GOTO 10\r\n";
    let mut picture = vec![0xFF; 200];
    picture[128..132].copy_from_slice(&[0, 1, 9, 9]);
    for (name, program) in
        [("game", &hello()[..]), ("code.PRG", &[0, 0xC0, 96]), ("game.txt", listing)]
    {
        let zip = zipped(&[
            ("README", b"1. Load it\n2. Run it\n"),
            ("file_id.diz", b"1988 by us\nHave fun\n"),
            ("notes.txt", if name == "game.txt" { b"For two!\n\n" } else { b"2 players\n" }),
            ("screen.jpg", &picture),
            ("__MACOSX/._game.prg", b"\0\x05\x16\x07"),
            (name, program),
        ]);
        assert_eq!(take(&zip, None).unwrap(), program);
    }
    assert_eq!(
        take(&zipped(&[("README", b"Hi")]), None).unwrap_err(),
        "it holds no program, only README"
    );
    assert_eq!(take(&zipped(&[]), None).unwrap_err(), "it holds no files");
}

#[test]
fn what_cannot_be_used_is_named_also_in_a_zip() {
    for (bytes, what) in [
        (&b"C64 CARTRIDGE   \0\0\0\x40"[..], "a C64 cartridge"),
        (&[&b"MOPS"[..], &[0; 8188]].concat(), "a TVC cartridge"),
        (b"C64-TAPE-RAW\x01", "a tape image (.tap)"),
        (b"RIFF\x24\0\0\0WAVEfmt ", "a sound file (WAV)"),
        (b"GCR-1541\0\x54", "a raw disk image (.g64)"),
        (b"\x1F\x8B\x08\0", "a gzip archive (.gz)"),
        (b"7z\xBC\xAF\x27\x1C\0\x04", "a 7-Zip archive (.7z)"),
        (b"Rar!\x1A\x07\0", "a RAR archive (.rar)"),
    ] {
        assert_eq!((unsupported_format(bytes), open(bytes)), (Some(what), None));
        let zip = zipped(&[("README", b"Hi"), ("x.prg", bytes)]);
        assert_eq!(
            take(&zip, None),
            Err(format!("x.prg cannot be read: it is {what}, not a program"))
        );
    }
}

#[test]
fn other_files_are_left_alone() {
    let text = b"C64 tape loaders, and how they came to be so fast\n".repeat(4000);
    for bytes in [
        &[][..],
        &hello(),
        &data("conventions/zip.expected.cas"),
        b"MOPS\n",
        &text[..174_848],
        &vec![0; 174_848],
    ] {
        assert_eq!((unsupported_format(bytes), open(bytes)), (None, None));
    }
}
