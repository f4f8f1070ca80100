use anyhow::Result;
use serde_json::{Value, json};

use super::link_args::LinkArgs;
use super::output::print;
use crate::line::registers::{C64, I8251Mode, Mos8551, Multiplexer, Register, Tvc, Video};
use crate::line::{Machine, Settings};
use crate::message::stop_bit_advice;
use crate::store::Home;

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Show the TVC multiplexer's registers for sending to these lines, such as 1,2,4,5
    #[arg(long, value_name = "LINES", value_delimiter = ',', value_parser = below::<8>)]
    send_to: Vec<u8>,
    /// Show the multiplexer's registers for listening to this line
    #[arg(long, value_name = "LINE", value_parser = below::<8>)]
    listen_to: Option<u8>,
    /// The multiplexer's slot
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = below::<4>)]
    slot: u8,
    #[command(flatten)]
    link: LinkArgs,
}

fn below<const COUNT: u8>(text: &str) -> Result<u8, String> {
    text.parse().ok().filter(|&number| number < COUNT).ok_or(format!("give 0 to {}", COUNT - 1))
}

impl Args {
    /// Without --send-to it sends to every line, as at power-on.
    fn multiplexer(&self) -> Option<Multiplexer> {
        let slot = usize::from(self.slot);
        let line = |line: u8| slot * Multiplexer::LINES + usize::from(line);
        let sends_to = (0..8).filter(|line| self.send_to.is_empty() || self.send_to.contains(line));
        (!self.send_to.is_empty() || self.listen_to.is_some())
            .then(|| Multiplexer::new(slot, sends_to.map(line), self.listen_to.map(line)))
    }
}

pub fn run(args: Args, home: &Home) -> Result<()> {
    let multiplexer = args.multiplexer();
    let mut values = args.link.reading(home)?.map_or(Vec::new(), |it| it.values().to_vec());
    values.extend(multiplexer.into_iter().flat_map(Multiplexer::registers));
    let profile = args.link.resolve(home)?.profile;
    if args.json {
        return print(json(profile.line, &values));
    }
    multiplexer.map_or(Ok(()), |outs| print(format_args!("{outs}\n")))?;
    for &(register, value) in &values {
        print(format_args!("{}\n", describe(register, value, "")))?;
    }
    // The multiplexer does not set the line, so printing the line would only bury the answer.
    let mux = Register::MuxListen.chip();
    if !values.is_empty() && values.iter().all(|(register, _)| register.chip() == mux) {
        return Ok(());
    }
    print(format_args!("Line: {}", profile.line))?;
    let mut machines = Machine::ALL;
    machines.sort_by_key(|machine| Some(*machine) != profile.machine);
    machines.into_iter().try_for_each(|machine| print(section(machine, profile.line)))?;
    print(match I8251Mode::encode(profile.line) {
        Ok(mode) => format!("\nIntel 8251A\n{}", describe(Register::I8251Mode, mode.value(), "  ")),
        Err(why) => format!("\nIntel 8251A cannot: {why}"),
    })
}

fn section(machine: Machine, line: Settings) -> String {
    let values = match machine.encode(line) {
        Ok(values) => values,
        Err(why) => return format!("\n{machine} cannot: {why}"),
    };
    let mut lines = vec![format!("\n{machine}"), format!("  {}", values.line_to_type)];
    lines.extend(values.ntsc_line.map(|line| format!("  That is for PAL. On NTSC:\n  {line}")));
    lines.extend(stop_bit_advice(machine, line).map(|advice| format!("  Note: {advice}.")));
    let registers = values.registers.into_iter();
    lines.extend(registers.map(|(register, value)| describe(register, value, "  ")));
    lines.join("\n")
}

fn describe(register: Register, value: u8, indent: &str) -> String {
    let fields: String =
        register.decode(value).iter().map(|field| format!("\n{indent}  {field}")).collect();
    format!("{indent}{register} = {value} = ${value:02X} = %{value:08b}{fields}")
}

fn json(line: Settings, values: &[(Register, u8)]) -> Value {
    let c64 = |video| C64::encode(line, video).ok();
    let mut all = json!({
        "baud": if line.baud.is_whole() { json!(line.baud.rounded()) } else { json!(line.baud.as_f64()) },
        "format": line.format.to_string(),
        "tvc": Tvc::encode(line).ok().map(|r| json!({ "baud": r.baud(), "format": r.format() })),
        "mos8551": Mos8551::encode(line).ok().map(|r| json!({ "control": r.control(), "command": r.command() })),
        "c64": c64(Video::Pal).map(|r| json!({ "control": r.control(), "command": r.command() })),
        "i8251": I8251Mode::encode(line).ok().map(|mode| json!({ "mode": mode.value() })),
    });
    for (name, video) in [("pal", Video::Pal), ("ntsc", Video::Ntsc)] {
        if let Some(bytes) = c64(video).and_then(C64::custom_rate) {
            all["c64"][name] = json!(bytes);
        }
    }
    // The others are in the object already.
    let is_extra = |(register, _): &&(Register, u8)| {
        *register != Register::I8251Mode
            && !Machine::ALL.iter().any(|m| m.registers().contains(register))
    };
    let extra = values.iter().filter(is_extra).map(|&(register, value)| {
        let meanings: Vec<_> =
            register.decode(value).iter().map(|field| field.meaning().to_owned()).collect();
        json!({ "register": register.to_string(), "value": value, "meanings": meanings })
    });
    if let extra @ [_, ..] = &extra.collect::<Vec<_>>()[..] {
        all["read"] = json!(extra);
    }
    all
}
