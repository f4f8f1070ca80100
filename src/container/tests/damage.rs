//! Each kind of damage is named, and costs only the file that has it.

use super::*;

/// Asserts that only the first of the disk's files is lost, and why.
fn assert_first_is_lost(image: &[u8], extension: &str, fault: Fault) {
    let (container, files) = (opened(image), files_on(extension));
    let error = Error::Unreadable(files[0].0.clone(), fault);
    assert_eq!(container.notes(), [error.to_string()]);
    assert_eq!(container.read(&container.entries()[0]), Err(error));
    assert!(sound(&container) == files[1..]);
}

#[test]
fn a_damaged_file_on_a_commodore_disk_is_refused() {
    // The first file is at track 17, sector 0.
    for (at, bytes, fault) in [
        (0x15000, &[17, 0][..], Fault::Loops),
        (0x15000, &[36, 0], Fault::LeavesDisk),
        (0x15000, &[17, 21], Fault::LeavesDisk),
        (D64_DIRECTORY + 3, &[0, 0], Fault::LeavesDisk),
        (D64_DIRECTORY + 2, &[2], Fault::Unclosed),
    ] {
        let mut image = disk("d64");
        image[at..][..bytes.len()].copy_from_slice(bytes);
        assert_first_is_lost(&image, "d64", fault);
        assert!(take(&image, None).unwrap_err().starts_with("it holds 2 programs"));
    }
}

#[test]
fn a_damaged_file_on_a_tvc_disk_is_refused() {
    // The first file lies in clusters 3 and 5 to 23. Cluster 6's link is at $209.
    for (at, bytes, fault) in [
        (0x209, &[5][..], Fault::Loops),
        (0x209, &[0], Fault::LeavesDisk),
        (0xA1A, &[0, 9], Fault::LeavesDisk),
        (0xA1C, &[0, 0, 1], Fault::WrongSize(0x10000)),
        (0xA1C, &[9, 0], Fault::WrongSize(9)),
    ] {
        let mut image = disk("dsk");
        image[at..][..bytes.len()].copy_from_slice(bytes);
        assert_first_is_lost(&image, "dsk", fault);
    }
}

#[test]
fn a_directory_that_loops_is_read_once() {
    let mut image = disk("d64");
    image[D64_DIRECTORY..][..2].copy_from_slice(&[18, 1]);
    assert_eq!(opened(&image).notes(), ["the directory is incomplete: its chain of blocks loops"]);
    assert_eq!(take(&image, Some("hello")), Ok(hello()));

    // The folder's entry for its parent becomes a folder X that is the folder itself.
    let mut image = disk("dsk");
    (image[0x2020], image[0x2021], image[0x203A]) = (b'X', b' ', 4);
    let container = opened(&image);
    assert_eq!(container.notes(), ["the folder GAMES/X/ is incomplete: its chain of blocks loops"]);
    assert!(sound(&container) == files_on("dsk"));
}

#[test]
fn a_false_block_count_is_noted_and_the_file_loads_as_on_a_drive() {
    let mut image = disk("d64");
    image[D64_DIRECTORY + 30] = 99;
    assert_eq!(
        opened(&image).notes(),
        ["the directory gives HELLO a block count of 99, but it has 1"]
    );
    assert_eq!(take(&image, Some("hello")), Ok(hello()));
}

#[test]
fn a_spare_cluster_or_slot_is_no_damage() {
    let mut image = disk("dsk");
    image[0xA1C..][..2].copy_from_slice(&19_000u16.to_le_bytes());
    assert_eq!(take(&image, Some("long")).unwrap(), files_on("dsk")[0].1[..19_000]);

    let mut tape = data("conventions/t64.t64");
    tape.splice(96..96, [&[1][..], &[0; 31]].concat());
    (tape[34], tape[36], tape[72]) = (2, 2, 128);
    assert_eq!(sound(&opened(&tape)), [("PEBBLE".into(), data("conventions/t64.expected.prg"))]);
    assert!(opened(&tape).notes().is_empty());
}

#[test]
fn files_that_share_their_blocks_cannot_pass_the_limit() {
    let mut image = disk("d81");
    let long = image[0x61B60..0x61B80].to_vec();
    for sector in 4..9 {
        let block = &mut image[0x61800 + sector * 256..][..256];
        block.copy_from_slice(&long.repeat(8));
        block[..2].copy_from_slice(&[if sector < 8 { 40 } else { 0 }, sector as u8 + 1]);
    }
    let container = opened(&image);
    assert_eq!(sound(&container).iter().filter(|(_, bytes)| bytes.len() == 700_000).count(), 23);
    assert!(container.notes()[0].ends_with("would pass the limit of 16 MB"));
}

#[test]
fn a_damaged_member_of_a_zip_is_refused() {
    let whole = zipped(&[("bad.prg", &[7; 900]), ("good.prg", &hello())]);
    let directory = whole.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    for (at, bytes, why) in [
        (8, &[1][..], "needs a password"),
        (10, &[12], "other than Deflate"),
        (16, &[0, 0], "damaged"),
        (24, &[1, 0, 0, 1], "limit of 16 MB"),
        (24, &[9, 0], "bad.prg cannot be read"),
        (24, &[0, 16], "does not have the 4096 bytes"),
    ] {
        let mut zip = whole.clone();
        zip[directory + at..][..bytes.len()].copy_from_slice(bytes);
        let refusal = take(&zip, Some("bad")).unwrap_err();
        assert!(refusal.contains(why), "{refusal}");
        assert_eq!(take(&zip, Some("good")), Ok(hello()));
    }
    let refusal = take(&whole[..directory], None).unwrap_err();
    assert_eq!(refusal, "this zip archive cannot be read: it is cut short");
    assert!(take(&zipped(&[("in.zip", &whole)]), None).unwrap_err().contains("a zip within a zip"));
}

#[test]
fn the_limit_holds_for_all_members_together() {
    let half = vec![0; error::LARGEST / 2];
    let zip = zipped(&[("good.prg", &hello()), ("a", &half), ("b", &half)]);
    assert_eq!(
        opened(&zip).notes(),
        ["b cannot be read: unpacking it would pass the limit of 16 MB"]
    );
    assert_eq!(take(&zip, None), Ok(hello()));
}

#[test]
fn a_tape_archive_says_when_its_lengths_are_in_doubt() {
    let (whole, program) = (data("conventions/t64.t64"), data("conventions/t64.expected.prg"));
    let padded = [&whole[..], &[0x1A; 123]].concat();
    assert_eq!(take(&padded, None), Ok(program));
    assert!(opened(&whole[..120]).notes()[0].ends_with("it may be cut short"));
    assert_eq!(take(&whole[..96], None).unwrap_err(), "PEBBLE cannot be read: it is cut short");
    assert_eq!(
        take(&whole[..70], None).unwrap_err(),
        "this T64 tape archive cannot be read: it is cut short"
    );
}
