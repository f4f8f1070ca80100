//! Disk images and archives on the command line.

use rustix::process::Signal;

use crate::support::*;

fn vector(name: &str) -> Vec<u8> {
    data(&format!("conventions/{name}"))
}

/// A T64 of `.prg` files: a header of 64 bytes, 32 for each file, and then their contents.
fn tape(files: &[(&str, &[u8])]) -> Vec<u8> {
    let (mut tape, mut contents) = (vector("t64.t64")[..64].to_vec(), Vec::new());
    (tape[34], tape[36]) = (files.len() as u8, files.len() as u8);
    for (name, prg) in files {
        let end = u16::from_le_bytes([prg[0], prg[1]]) + prg.len() as u16 - 2;
        let offset = (64 + 32 * files.len() + contents.len()) as u64;
        tape.extend([1, 0x82, prg[0], prg[1]]);
        tape.extend(u32::from(end).to_le_bytes().into_iter().chain(offset.to_le_bytes()));
        tape.extend(format!("{name:16}").bytes());
        contents.extend_from_slice(&prg[2..]);
    }
    [tape, contents].concat()
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["disk.d64", "t64.t64", "p00.prg", "p00-named.p00", "tvc-disk.dsk", "zip.zip"] {
        sandbox.write(name, vector(name));
    }
    let [pebble, ferry] = ["t64.expected.prg", "disk.expected.prg"].map(vector);
    sandbox.write("two.t64", tape(&[("PEBBLE", &pebble), ("FERRY", &ferry)]));
    sandbox
}

/// What a TVC's ROM is sent of the `.cas` file `name`.
fn stream(name: &str) -> Vec<u8> {
    vector(name)[128..].to_vec()
}

#[test]
fn the_only_program_is_converted_and_named_whatever_the_container_is_called() {
    let sandbox = sandbox();
    for (name, kind) in [
        ("disk.d64", "prg"),
        ("t64.t64", "prg"),
        ("p00.prg", "prg"),
        ("p00-named.p00", "prg"),
        ("tvc-disk.dsk", "cas"),
        ("zip.zip", "cas"),
    ] {
        let expected = vector(&format!("{}.expected.{kind}", name.split_once('.').unwrap().0));
        sandbox.write("nameless", vector(name));
        for input in [name, "nameless"] {
            let said = sandbox.run(&format!("convert {input} out.{kind} --force")).ok();
            assert!(said.contains(&format!("from {input}/")), "{said}");
            assert_eq!(sandbox.read(&format!("out.{kind}")), expected, "{name}");
        }
    }
    assert!(sandbox.run("check disk.d64").err.starts_with("disk.d64/ferry.prg: "));
}

#[test]
fn of_several_programs_one_has_to_be_named() {
    let sandbox = sandbox();
    for args in ["check two.t64", "convert two.t64 -", "send two.t64 -p c64 --port loopback"] {
        for name in ["PEBBLE", "FERRY", "--entry"] {
            sandbox.run(args).fails(1, name);
        }
    }
    sandbox.run("convert two.t64 a.prg --entry ferry").ok();
    assert_eq!(sandbox.read("a.prg"), vector("disk.expected.prg"));
    sandbox.run("check two.t64 --entry other").fails(1, "PEBBLE");
    for args in ["check a.prg", "send a.prg --method raw --port loopback"] {
        sandbox.run(&format!("{args} --entry ferry")).fails(1, "a.prg is no disk image or archive");
    }
}

#[test]
fn a_disk_gives_its_loader_and_no_word_on_its_other_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a.d64", vector("loader-and-part.d64"));
    for (entry, note) in [("", true), (" --entry *", false), (" --entry g?m*", false)] {
        let said = sandbox.run(&format!("convert a.d64 a.prg --force{entry}")).err;
        assert_eq!(sandbox.read("a.prg"), vector("loader-and-part.expected.prg"));
        let took = "a.d64: note: took GAME of its 2 programs; --entry NAME chooses another\n";
        assert_eq!(said, if note { took } else { "" });
    }
    assert!(sandbox.run("list a.d64").err.contains("gives B a block count of 0"));
    sandbox.write("cut.t64", &vector("t64.t64")[..120]);
    assert!(sandbox.run("convert cut.t64 b.prg").err.contains("may be cut short"));
}

#[test]
fn list_prints_the_directory() {
    let sandbox = sandbox();
    let listed = sandbox.run("list two.t64").ok();
    let lines = Vec::from_iter(listed.lines());
    assert!(lines[0].ends_with("\"CASES\" with 2 files, 2 programs"), "{listed}");
    let size = vector("disk.expected.prg").len().to_string();
    assert!(lines[2].split_whitespace().eq([&*size, "PRG", "program", "FERRY"]), "{listed}");
    sandbox.write("a.bas", "10 end\n");
    sandbox.run("list a.bas").fails(1, "has no directory");
}

#[test]
fn a_cartridge_is_named_for_what_it_is_and_still_goes_raw() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let cartridge = [&b"C64 CARTRIDGE   \0\0\0\x40\x01"[..], &[0; 43]].concat();
    sandbox.write("a.prg", &cartridge);
    for args in ["list a.prg", "check a.prg", "send a.prg -p c64 --port loopback"] {
        sandbox.run(args).fails(1, "cartridge");
    }
    sandbox.run(&format!("send a.prg --method raw --port {}", wire.path)).ok();
    wire.expect(cartridge);
}

#[test]
fn convert_never_writes_into_or_over_a_container() {
    let sandbox = sandbox();
    for output in ["disk.d64", "p00.prg", "disk.d64/new.prg", "new.d64"] {
        sandbox.run(&format!("convert t64.t64 {output} --force")).fails(1, "only reads");
    }
    assert!(["disk.d64", "p00.prg"].iter().all(|name| sandbox.read(name) == vector(name)));
    assert!(!sandbox.path("new.d64").exists());
}

#[test]
fn a_program_goes_out_of_its_container_and_raw_takes_it_out_only_when_told() {
    let (sandbox, mut wire) = (sandbox(), Wire::new());
    let port = format!("--port {}", wire.path);
    let script = sandbox.start(&format!("send zip.zip -p tvc --fast-baud none {port}"));
    wire.expect(stream("zip.expected.cas"));
    assert!(script.finish().ok().contains("zip.zip/"));
    sandbox.run(&format!("send t64.t64 --method raw {port}")).ok();
    wire.expect(vector("t64.t64"));
    sandbox.run(&format!("send two.t64 --method raw --entry ferry {port}")).ok();
    wire.expect(vector("disk.expected.prg"));
}

#[test]
fn a_watched_container_is_sent_again_when_its_program_changes() {
    let (sandbox, mut wire) = (sandbox(), Wire::new());
    let [pebble, ferry] = ["t64.expected.prg", "disk.expected.prg"].map(vector);
    let send = format!("send two.t64 --watch --method raw --entry ferry --port {}", wire.path);
    let script = sandbox.start(&send);
    wire.expect(&ferry);
    sandbox.write("two.t64", tape(&[("FERRY", &ferry)]));
    script.hear("two.t64/ferry.prg has not changed");
    sandbox.write("two.t64", tape(&[("FERRY", &pebble)]));
    wire.expect(&pebble);
}

#[test]
fn the_server_finds_programs_inside_containers_and_a_file_comes_first() {
    let (sandbox, mut wire) = (sandbox(), Wire::new());
    sandbox.write("torn.zip", &vector("zip.zip")[..100]);
    let server = sandbox.start(&format!("serve . -p tvc --fast-baud none --port {}", wire.path));
    server.hear("LOAD GAME");
    for (name, file) in [("ZIP", "zip"), ("SZILVA", "tvc-disk"), ("TVC-DISK/SZILVA", "tvc-disk")] {
        wire.send(format!("LOAD {name}"));
        wire.expect(stream(&format!("{file}.expected.cas")));
    }
    for (name, why) in [("TORN", "torn.zip: "), ("TWO", "two.t64 holds no .cas")] {
        wire.send(format!("LOAD {name}"));
        assert_ne!(wire.take(16)[0], 0);
        server.hear(why);
    }
    sandbox.write("zip.bas", data("tvc/02_tiny.bas"));
    wire.send("LOAD ZIP");
    wire.expect(data("tvc/02_tiny.save6.bin"));
}

#[test]
fn a_served_container_stays_as_it_is_and_saves_go_beside_it() {
    let (sandbox, mut wire) = (sandbox(), Wire::new());
    let tiny = data("tvc/02_tiny.save6.bin");
    let server =
        sandbox.start(&format!("serve tvc-disk.dsk -p tvc --fast-baud none --port {}", wire.path));
    server.hear("LOAD GAME");
    wire.send("LOAD SZILVA");
    wire.expect(stream("tvc-disk.expected.cas"));
    assert!(!sandbox.path("tvc-disk.dsk.saved").exists());
    wire.send([&b"SAVE SZILVA"[..], &tiny, b"LOAD SZILVA"].concat());
    wire.expect(&tiny);
    assert_eq!(sandbox.read("tvc-disk.dsk.saved/szilva.cas")[128..], tiny);
    assert_eq!(sandbox.read("tvc-disk.dsk"), vector("tvc-disk.dsk"));
    signal(server.child.0.id(), Signal::INT);
    assert!(server.finish().out.contains("tvc-disk.dsk.saved/szilva.cas"));
    sandbox.write("a.bas", "10 end\n");
    sandbox.run("serve a.bas -p tvc --port loopback").fails(1, "is no folder");
}

#[test]
fn a_save_that_the_folder_cannot_take_is_rescued() {
    let (sandbox, mut wire) = (sandbox(), Wire::new());
    let tiny = data("tvc/02_tiny.save6.bin");
    sandbox.write("zip.zip.saved", "in the way");
    let server =
        sandbox.start(&format!("serve zip.zip -p tvc --fast-baud none --port {}", wire.path));
    server.hear("LOAD GAME");
    wire.send([&b"SAVE MINE"[..], &tiny].concat());
    assert_eq!(std::fs::read(server.hear("Instead saved ")).unwrap()[128..], tiny);
}

#[test]
fn neither_memory_nor_a_picture_replaces_a_container() {
    let sandbox = sandbox();
    sandbox.write("nameless", vector("disk.d64"));
    for command in ["memory read 0 1 disk.d64", "memory read 0 1 nameless", "screen nameless"] {
        let ended = sandbox.run(&format!("{command} --force -p tvc --port loopback"));
        ended.fails(1, "is a disk image or an archive");
    }
    // A range of memory may well be a disk.
    sandbox.start("memory read 0 1 new.dsk -p c64 --port loopback").hear("Type this");
}
