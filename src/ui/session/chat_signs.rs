//! The bytes by which the chat program says that it has started and that it has left.

use crate::agent::ChatProgram;
use crate::link::{Direction, Traffic};

/// Whether `traffic` begins with the chat program's sign, which is taken out.
pub fn take_sign(traffic: &mut Traffic) -> bool {
    let has_sign = is_heard(traffic) && traffic.bytes.first() == Some(&ChatProgram::READY);
    traffic.bytes.drain(..usize::from(has_sign));
    has_sign
}

/// Whether `traffic` has the chat program's last word, which is cut off with all that follows it.
pub fn take_farewell(traffic: &mut Traffic) -> bool {
    let at = traffic.bytes.iter().position(|&byte| is_heard(traffic) && byte == ChatProgram::LEFT);
    at.inspect(|&at| traffic.bytes.truncate(at)).is_some()
}

fn is_heard(traffic: &Traffic) -> bool {
    traffic.direction == Direction::In && traffic.is_text
}
