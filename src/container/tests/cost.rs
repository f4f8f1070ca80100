//! What a container costs to open follows from its size, however it is made.

use super::*;

#[test]
fn a_long_path_is_not_repeated_for_each_file_of_a_tape() {
    let count = 4000_u16;
    let mut tape = data("conventions/t64.t64")[..64].to_vec();
    tape[34..36].copy_from_slice(&count.to_le_bytes());
    for index in 0..u32::from(count) {
        let offset = 64 + 32 * u32::from(count) + index;
        tape.extend([1, 0x82, 1, 8, 9, 8, 0, 0]);
        tape.extend(u64::from(offset).to_le_bytes());
        tape.extend(format!("{index:<16}").bytes());
    }
    tape.extend(vec![96; count.into()]);
    let container = opened(&zipped(&[(&format!("{}.t64", "n".repeat(65_000)), &tape)]));
    let names = container.entries().iter().map(|entry| &entry.name);
    assert!(names.chain(container.notes()).all(|text| text.len() < 400));
    let last = container.choose(Some("3999")).unwrap();
    assert!(last.name.ends_with("nn.t64/3999"));
    assert_eq!(container.read(last), Ok(vec![1, 8, 96]));
}

#[test]
fn packed_bytes_that_members_share_are_not_read_for_each() {
    // Deflate's empty blocks unpack to nothing, so no limit on unpacked bytes stops them.
    let stream = [[0, 0, 0, 0xFF, 0xFF].repeat(60_000), vec![1, 0, 0, 0xFF, 0xFF]].concat();
    let length = |bytes: &[u8]| (bytes.len() as u32).to_le_bytes();
    let fields =
        [&[20, 0, 0, 0, 8, 0][..], &[0; 8], &length(&stream), &[0; 4], &[4, 0, 0, 0]].concat();
    let member = [&b"PK\x03\x04"[..], &fields, b"0000", &stream].concat();
    let count = 4000_u16;
    let directory = Vec::from_iter((0..count).flat_map(|index| {
        [&b"PK\x01\x02\x14\0"[..], &fields, &[0; 14], format!("{index:04}").as_bytes()].concat()
    }));
    let counts = count.to_le_bytes().repeat(2);
    let end = [&b"PK\x05\x06\0\0\0\0"[..], &counts, &length(&directory), &length(&member), &[0; 2]];
    let zip = [member, directory, end.concat()].concat();

    let container = opened(&zip);
    let is_read = |entry: &&Entry| entry.content != Err(Fault::Overlaps);
    let read = container.entries().iter().filter(is_read).count();
    assert_eq!((container.entries().len(), sound(&container).len()), (4000, read));
    assert!((1..=2 * zip.len() / stream.len()).contains(&read), "{read}");
}
