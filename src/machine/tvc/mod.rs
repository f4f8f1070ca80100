//! The Videoton TV-Computer. Programs cross fast and checked through its agent, or else as the ROM's
//! own stream. The agent's source is in `z80/`, and `docs/agent.md` describes the whole.

mod agent;
mod basic;
mod boot;
mod chat;
mod clash;
mod console;
mod frames;
mod image;
mod install;
mod map;
mod picture;
mod rom;
mod stream;
mod target;
mod wake;

use std::sync::Arc;

use super::Description;

pub const DESCRIPTION: Description = Description {
    help: &[include_str!("help/page.txt")],
    list_command: "{open}:LLIST#6",
    print_loop: r#"FOR I=1 TO 999:PRINT#6:"Hallod már a vonalat?";I:NEXT"#,
    stop_key: "CTRL+ESC",
    extra_stop_bit_from: None,
    crashes_on_xon: false,
    steps_up: true,
    target: |options| Arc::new(target::Tvc(boot::Boot::new(options))),
};
