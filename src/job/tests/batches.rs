//! Several files at once, and what becomes of the sender's names.

use std::fs;
use std::path::Path;

use super::*;
use crate::job::inbox::Inbox;
use crate::protocol::Destination;
use crate::wire::Tally;

type File = (String, Vec<u8>);

fn file(name: &str, bytes: impl Into<Vec<u8>>) -> File {
    (name.into(), bytes.into())
}

pub(super) fn sending_all(files: &[File], method: Method, profile: &Profile) -> Sending {
    let options = SendOptions { method, ..SendOptions::default() };
    let open = |(name, bytes): &File| Ok((options.open(name, bytes.clone(), None)?, None));
    Sending::of_files(files.iter().map(open), profile, options).unwrap()
}

/// The files in `folder`, in the order of their names.
pub(super) fn contents(folder: &Path) -> Vec<File> {
    let entries = folder.read_dir().unwrap().flatten();
    let read =
        |entry: fs::DirEntry| Some(file(entry.file_name().to_str()?, fs::read(entry.path()).ok()?));
    let mut files = Vec::from_iter(entries.filter_map(read));
    files.sort();
    files
}

/// What a receive into a folder may claim of all its files, or why it failed. No partial is kept.
pub(super) fn saved(receiving: &Receiving, outcome: Outcome<Arrival>) -> Result<Check, String> {
    let finished = outcome.map_err(|why| why.to_string())?;
    let mut checks = Tally::default();
    receiving.conclude(Ok(finished)).unwrap().files.iter().for_each(|file| checks.add(file.check));
    Ok(checks.total())
}

/// What the sender and the receiver say, when the line falls silent after `cut_after` bytes.
fn moving(files: &[File], to: &Path, cut_after: Option<usize>) -> [Result<String, String>; 2] {
    let profile = profile("plain", "");
    let (mut rig, sending) = (Rig::new(&profile), sending_all(files, Method::Ymodem, &profile));
    rig.far.incoming().cut_after = cut_after;
    let receiving = Receiving::prepare(to, Existing::Keep, Method::Ymodem, &profile).unwrap();
    let (sent, received) = rig.exchange(&profile, &sending, &receiving, true);
    let sent = sending.conclude(sent).map(|sent| sent.to_string());
    let received = receiving.conclude(received).map(|it| it.to_string() + &it.warnings().concat());
    [sent, received].map(|said| said.map_err(|error| format!("{error:#}")))
}

#[test]
fn the_first_file_takes_the_users_name_and_the_others_go_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let files = [file("a", "1"), file("mine", "2"), file("z", "")];
    let [sent, received] = moving(&files, &folder.path().join("mine"), None).map(Result::unwrap);
    assert_eq!(contents(folder.path()), [file("mine", "1"), file("mine-2", "2"), file("z", "")]);
    assert!(sent.starts_with("Sent 3 files: 2 bytes"), "{sent}");
    assert!(received.contains("mine-2 (sent as \"mine\"): 1 bytes, checked by CRC"), "{received}");
}

#[test]
fn a_batch_that_breaks_off_keeps_the_whole_files_and_a_partial() {
    let files = [file("a", "1"), file("b", [7; 3000])];
    let kept = [file("a", "1"), file("b.partial", [7; 1024])];
    for name in ["", "a"] {
        let folder = tempfile::tempdir().unwrap();
        let [sent, received] = moving(&files, &folder.path().join(name), Some(2000));
        assert_eq!(contents(folder.path()), kept);
        assert!(sent.unwrap_err().starts_with("of 2 files, only a arrived"));
        assert_eq!(received.is_ok(), name == "a");
        let (Ok(said) | Err(said)) = received;
        assert!(said.contains("a: 1 bytes") && said.contains("b.partial"), "{said}");
    }
}

#[test]
fn a_batch_without_its_end_is_no_success() {
    let folder = tempfile::tempdir().unwrap();
    let [_, received] = moving(&[file("a", "1"), file("b", "2")], folder.path(), Some(133 * 2 + 2));
    assert!(received.unwrap_err().starts_with("some files may be missing"));
    assert_eq!(contents(folder.path()), [file("a", "1")]);
}

#[test]
fn between_files_the_line_does_not_stand_idle() {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    let files = Vec::from_iter((0..4).map(|n| file(&n.to_string(), [n; 10240])));
    let mut rig = Rig::new(&profile);
    let receiving =
        Receiving::prepare(folder.path(), Existing::Keep, Method::Ymodem, &profile).unwrap();
    let (sent, _) =
        rig.exchange(&profile, &sending_all(&files, Method::Ymodem, &profile), &receiving, true);
    let time = sent.unwrap().summary.time;
    // Headers, frames and answers alone leave 97.8%.
    let share = profile.line.frame_time().mul_f64(40960.0).div_duration_f64(time);
    assert!(share > 0.97, "{share}");
}

#[cfg(unix)]
#[test]
fn no_name_leaves_the_folder_or_replaces_a_file() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("in");
    fs::create_dir(&folder).unwrap();
    fs::write(outer.path().join("outside"), "old").unwrap();
    fs::write(folder.join("a.txt"), "old").unwrap();
    for (link, target) in [("link", "../new"), ("b.partial", "../outside")] {
        std::os::unix::fs::symlink(target, folder.join(link)).unwrap();
    }
    let mut inbox = Inbox::of_folder(&folder);
    assert_eq!(inbox.partial("b"), b"");
    for name in ["a.txt", "x/a.txt", "link", "../outside", ".."] {
        inbox.save(name, b"new", Check::NONE).unwrap();
    }
    assert_eq!(contents(outer.path()), [file("outside", "old")]);
    let (old, new): (Vec<_>, Vec<_>) =
        contents(&folder).into_iter().partition(|(_, bytes)| bytes == b"old");
    assert_eq!(old, ["a.txt", "b.partial"].map(|name| file(name, "old")));
    assert_eq!(
        new,
        ["a-2.txt", "a-3.txt", "link-2", "outside", "unnamed"].map(|name| file(name, "new"))
    );
}

#[test]
fn a_partial_goes_only_when_the_saved_file_holds_all_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut inbox = Inbox::of_folder(folder.path());
    for (name, whole) in [("a", "half and half"), ("b", "another")] {
        fs::write(folder.path().join(format!("{name}.partial")), "half").unwrap();
        assert_eq!(inbox.partial(name), b"half");
        inbox.save(name, whole.as_bytes(), Check::NONE).unwrap();
    }
    inbox.save("c.partial", b"whole", Check::NONE).unwrap();
    assert_eq!(inbox.partial("c"), b"");
    let names = Vec::from_iter(contents(folder.path()).into_iter().map(|(name, _)| name));
    assert_eq!(names, ["a", "b", "b.partial", "c.partial"]);
}

#[test]
fn the_file_that_the_user_named_is_on_disk_while_the_batch_goes_on() {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    let (mut rig, path) = (Rig::new(&profile), folder.path().join("first.bin"));
    let receiving = Receiving::prepare(&path, Existing::Keep, Method::Ymodem, &profile).unwrap();
    let sending = sending_all(&[file("a", "1"), file("b", [7; 9000])], Method::Ymodem, &profile);
    let (mut other, _) = Other::start(&rig, &profile, &sending);
    rig.start(&receiving);
    assert!(!rig.advance(MS * 3000, &mut other));
    assert_eq!(contents(folder.path()), [file("first.bin", "1")]);
}

#[test]
fn ymodem_keeps_every_block_of_data_beyond_the_announced_size() {
    let block = |number: u8, data: &[u8], pad| {
        let data = [data, &vec![pad; 128 - data.len()]].concat();
        let crc = crc::Crc::<u16>::new(&crc::CRC_16_XMODEM).checksum(&data).to_be_bytes();
        [&[1, number, !number][..], &data, &crc].concat()
    };
    for (size, second, length, said) in [
        (0, &b"text"[..], 132, ""),
        (0, b"\x00", 256, "its padding was kept"),
        (100, b"text", 132, "announced 100 bytes for f and sent more"),
        (128, b"", 128, ""),
    ] {
        let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
        let mut rig = Rig::new(&profile);
        let header = block(0, format!("f\0{size}").as_bytes(), 0);
        let data = [block(1, &[b'x'; 128], 0), block(2, second, 0x1A)];
        let end = [vec![4], vec![4], block(0, &[], 0)];
        for (at, frame) in (1..).zip([header].into_iter().chain(data).chain(end)) {
            rig.far.put(&frame, MS * 500 * at);
        }
        let receiving = Receiving::prepare(folder.path(), Existing::Keep, Method::Ymodem, &profile);
        rig.run(&receiving.unwrap(), &mut deaf).unwrap();
        assert_eq!(contents(folder.path())[0].1.len(), length);
        assert!(rig.said().contains(said), "{}", rig.said());
    }
}
