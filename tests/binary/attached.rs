//! What is remembered of an agent between runs. No machine answers here.

use crate::support::*;

#[test]
fn with_nothing_attached_there_is_nothing_to_take_out() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    for profile in ["", "-p c64", "-p tvc"] {
        let said = sandbox.run(&format!("detach {profile} --port {}", wire.path)).ok();
        assert!(said.contains("nothing to take out"), "{said}");
    }
    sandbox.terminal("-p tvc --port loopback").command('u').see("No TVC is attached");
    sandbox.terminal("-p plus4 --port loopback").command('u').see("No Plus/4 is attached");
}

#[test]
fn a_remembered_agent_is_shown_to_its_own_machine_until_it_fails_to_answer() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    let port = &wire.path;
    let hash = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(port.as_bytes());
    let file = format!(".home/attached/{}-{hash:08x}.ron", port[1..].replace('/', "-"));
    let record = |build| {
        format!(r#"(version: 1, port: "{port}", machine: C64, build: {build}, fast: "9600")"#)
    };
    sandbox.write(&file, record(0));

    let mut terminal = sandbox.terminal(&format!("-p c64 --port {port} --port loopback"));
    terminal.see("300 8N1 │ attached │").resize(40, 25).see("\n attached │");
    terminal.resize(80, 24).command('n').see("attached, idle").command('q').exit_code();
    let said = sandbox.run(&format!("detach -p plus4 --port {port}")).ok();
    assert!(said.contains("No Plus/4 is attached") && sandbox.path(&file).exists());

    sandbox.run(&format!("detach --port {port}")).fails(1, "from another release");
    // The build of the last release's agent.
    sandbox.write(&file, record(0x9663));
    sandbox.run(&format!("detach --port {port}")).fails(1, "did not answer");
    assert!(!sandbox.path(&file).exists());
}
