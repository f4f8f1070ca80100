//! Whatever is done to a container, no parser panics, and a file that was not touched stays right.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::charset::is_terminal_control;

fn pokes() -> impl Strategy<Value = Vec<(Index, u8)>> {
    vec((any::<Index>(), prop_oneof![any::<u8>(), 0..42u8, Just(0xFF)]), 1..12)
}

fn poke(bytes: &mut [u8], pokes: &[(Index, u8)]) {
    pokes.iter().for_each(|(at, byte)| *at.get_mut(bytes) = *byte);
}

/// The files of `bytes` that can be read, after a check of what holds for every container.
fn checked(bytes: &[u8]) -> Files {
    let Some(Ok(container)) = open(bytes) else { return Vec::new() };
    for entry in container.entries() {
        assert_eq!(container.choose(Some(&entry.name)).unwrap().name, entry.name);
        assert!(!entry.name.contains(is_terminal_control));
        assert_eq!(crate::store::files::fault_in_name(&entry.file_name()), None);
        match container.read(entry) {
            Ok(bytes) => assert_eq!(bytes.len(), entry.size),
            Err(error) => assert!(container.notes().contains(&error.to_string())),
        }
    }
    assert!(!container.notes().concat().contains(is_terminal_control));
    sound(&container)
}

proptest! {
    #![proptest_config(crate::seeded(96))]

    #[test]
    fn a_commodore_file_outlives_harm_to_all_others(
        (extension, directory) in select(&[("d64", D64_DIRECTORY), ("d71", D64_DIRECTORY), ("d81", 0x61B00)]),
        slots in pokes(),
        links in vec((any::<Index>(), 0..42u8, 0..22u8), 0..8),
    ) {
        let (mut image, hello) = (disk(extension), hello());
        poke(&mut image[directory + 32..directory + 256], &slots);
        for (at, track, sector) in links {
            let block = at.get_mut(image.as_chunks_mut::<256>().0);
            if !block[2..].starts_with(&hello) {
                block[..2].copy_from_slice(&[track, sector]);
            }
        }
        prop_assert_eq!(&checked(&image)[0], &("HELLO".into(), hello));
    }

    #[test]
    fn a_tvc_file_outlives_harm_to_all_others(table in pokes(), slots in pokes(), folder in pokes()) {
        let mut image = disk("dsk");
        poke(&mut image[0x205..0x230], &table);
        poke(&mut image[0xA40..0xA80], &slots);
        poke(&mut image[0x2000..0x2080], &folder);
        prop_assert!(checked(&image).contains(&files_on("dsk")[1]));
    }

    #[test]
    fn a_disk_that_is_cut_short_gives_its_whole_files_and_no_wrong_one(
        // With a file, and a length within which both it and the directory lie.
        (extension, early, enough) in select(&[("d64", 0, 0x17800), ("d71", 0, 0x17800), ("d81", 0, 0x64000), ("dsk", 1, 0x2000)]),
        end: Index,
    ) {
        let (image, files) = (disk(extension), files_on(extension));
        let end = end.index(image.len());
        let found = checked(&image[..end]);
        prop_assert!(found.iter().all(|file| files.contains(file)));
        prop_assert!(end < enough || found.contains(&files[early]));
    }

    #[test]
    fn a_harmed_zip_gives_its_unharmed_files_and_no_wrong_bytes(pokes in pokes()) {
        let programs = [hello(), data("commodore/c64-crunch.prg")];
        let whole = zipped(&[("a.prg", &programs[0]), ("b/c.prg", &programs[1])]);
        let mut zip = whole.clone();
        poke(&mut zip, &pokes[..pokes.len().min(3)]);
        let found = Vec::from_iter(checked(&zip).into_iter().map(|(_, bytes)| bytes));
        prop_assert!(found.iter().all(|bytes| programs.contains(bytes)));
        let second = whole.windows(4).rposition(|mark| mark == b"PK\x03\x04").unwrap();
        let directory = whole.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        for (program, member) in programs.iter().zip([0..second, second..directory]) {
            let is_unharmed = [0..4, member, directory..zip.len()].into_iter().all(|part| zip[part.clone()] == whole[part]);
            prop_assert!(!is_unharmed || found.contains(program));
        }
    }

    #[test]
    fn a_tape_archive_gives_its_files_whatever_their_end_addresses(
        files in vec((any::<[u8; 2]>(), vec(1..26u8, 1..300), prop_oneof![any::<u16>(), Just(0xC3C6), Just(0)]), 1..5),
        slots in 5..30usize,
    ) {
        let mut tape = data("conventions/t64.t64")[..64].to_vec();
        (tape[34], tape[36]) = (slots as u8, 0);
        tape.resize(64 + slots * 32, 0);
        for (index, (start, body, end)) in files.iter().enumerate().rev() {
            let offset = (tape.len() as u32).to_le_bytes();
            let slot = [&[1, 0x82][..], start, &end.to_le_bytes(), &[0; 2], &offset].concat();
            tape[64 + index * 32..][..12].copy_from_slice(&slot);
            tape.extend(body);
        }
        let expected: Vec<_> = files.iter().map(|(start, body, _)| [&start[..], body].concat()).collect();
        prop_assert_eq!(checked(&tape).into_iter().map(|(_, bytes)| bytes).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_p00_gives_its_file_whatever_its_name(name: [u8; 17], file in vec(any::<u8>(), 0..99)) {
        prop_assert_eq!(&checked(&[&b"C64File\0"[..], &name, &[0], &file].concat())[0].1, &file);
    }

    #[test]
    fn a_harmed_header_still_gives_a_consistent_directory(pokes in pokes(), end: Index) {
        let [tape, wrapper] = ["t64.t64", "p00.prg"].map(|file| data(&format!("conventions/{file}")));
        // The file does not depend on the bytes of the header before `vital`.
        for (whole, header, vital, file) in [
            (tape, 34..80, 64, data("conventions/t64.expected.prg")),
            (wrapper, 8..28, 26, data("conventions/p00.expected.prg")),
            (disk("dsk"), 0..24, 11, data("conventions/tvc-disk.expected.cas")),
            (disk("d64"), 0x16500..0x16620, D64_DIRECTORY, hello()),
        ] {
            let mut bytes = whole.clone();
            poke(&mut bytes[header], &pokes[..pokes.len().min(3)]);
            let is_found = checked(&bytes).iter().any(|(_, found)| *found == file);
            prop_assert!(is_found || bytes[vital..] != whole[vital..]);
            checked(&bytes[..end.index(bytes.len())]);
        }
    }
}
