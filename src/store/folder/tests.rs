use super::*;

#[cfg(target_os = "linux")]
#[test]
fn a_latin_2_name_is_served_and_a_save_over_it_keeps_its_mode() {
    use std::ffi::OsStr;
    use std::os::unix::{ffi::OsStrExt, fs::PermissionsExt};
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().canonicalize().unwrap().join(OsStr::from_bytes(b"j\xe1t\xe9k.cas"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
    let folder = Folder::open(scratch.path(), Dialect::Tvc12).unwrap();
    assert_eq!(folder.find("JATEK").unwrap().path, path);
    assert_eq!(folder.save("játék", "cas", b"new").unwrap().0, path);
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
}

/// A T64 whose programs are each one byte at $C000.
fn tape(files: &[(&str, u8)]) -> Vec<u8> {
    let mut tape = include_bytes!("../../../tests/data/conventions/t64.t64")[..64].to_vec();
    (tape[34], tape[36]) = (files.len() as u8, files.len() as u8);
    for (index, (name, _)) in files.iter().enumerate() {
        tape.extend([1, 0x82, 0, 0xC0, 1, 0xC0, 0, 0]);
        tape.extend(((64 + 32 * files.len() + index) as u64).to_le_bytes());
        tape.extend(format!("{name:16}").bytes());
    }
    tape.extend(files.iter().map(|(_, byte)| byte));
    tape
}

fn load(folder: &Folder, name: &str) -> u8 {
    folder.find(name).unwrap().open().unwrap().bytes[2]
}

/// Each name in the directory, with the byte that asking for it gives.
fn directory(folder: &Folder) -> String {
    let entries = folder.entries().unwrap();
    entries.iter().map(|entry| format!("{}={} ", entry.stem, load(folder, &entry.stem))).collect()
}

#[test]
fn each_name_in_the_directory_loads_its_own_program() {
    let scratch = tempfile::tempdir().unwrap();
    let write = |name, bytes| fs::write(scratch.path().join(name), bytes).unwrap();
    write("a.t64", tape(&[("MENU", 1), ("MAZE", 2), ("NOTE", 3)]));
    write("b.t64", tape(&[("MENU", 4), ("B", 5)]));
    write("Lone.T64", tape(&[("INNER", 6)]));
    write("note.prg", vec![0, 0xC0, 7]);
    let folder = Folder::open(scratch.path(), Dialect::C64).unwrap();
    assert_eq!(directory(&folder), "a/menu=1 a/note=3 b=5 b/menu=4 lone=6 maze=2 note=7 ");
    assert_eq!(load(&folder, "INNER"), 6);
    for (name, advice) in [("MENU", "a/menu or b/menu"), ("A", "a/menu or a/maze or a/note")] {
        assert!(folder.find(name).unwrap_err().to_string().ends_with(advice), "{name}");
    }
    write("b.t64", tape(&[("NEW", 8)]));
    assert_eq!([load(&folder, "NEW"), load(&folder, "MENU")], [8, 1]);
}

#[test]
fn a_served_container_keeps_its_order_and_a_save_takes_its_namesakes_place() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("a.t64");
    fs::write(&path, tape(&[("START", 1), ("PART", 2)])).unwrap();
    let folder = Folder::open(&path, Dialect::C64).unwrap();
    assert_eq!(directory(&folder), "start=1 part=2 ");
    folder.save("start", "prg", &[0, 0xC0, 3]).unwrap();
    folder.save("added", "prg", &[0, 0xC0, 4]).unwrap();
    assert_eq!(directory(&folder), "start=3 part=2 added=4 ");
}

#[test]
fn a_name_means_the_newest_of_the_files_that_have_it_exactly() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = Folder::open(scratch.path(), Dialect::C64).unwrap();
    for (name, seconds, expected) in [
        ("game.bas", 100, "game.bas"),
        ("game.prg", 100, "game.prg"),
        ("game.bas", 200, "game.bas"),
        ("game.prg", 300, "game.prg"),
        ("gáme.bas", 400, "game.prg"),
    ] {
        let time = SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30 | seconds);
        fs::File::create(scratch.path().join(name)).unwrap().set_modified(time).unwrap();
        assert_eq!(files::name_of(&folder.find("GAME").unwrap().path), expected, "after {name}");
    }
}

#[test]
fn two_servers_of_one_folder_keep_every_save() {
    let scratch = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for server in 0..16 {
            let folder = Folder::open(scratch.path(), Dialect::C64).unwrap();
            scope.spawn(move || {
                (0..3).for_each(|n| _ = folder.save("game", "prg", &[server, n]).unwrap())
            });
        }
    });
    let paths = scratch.path().read_dir().unwrap().map(|file| file.unwrap().path());
    let saves = paths.map(|path| fs::read(path).unwrap());
    assert_eq!(std::collections::BTreeSet::from_iter(saves).len(), 48);
}
