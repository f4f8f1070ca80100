use std::ops::Range;
use std::time::Duration;

use async_trait::async_trait;

use super::boot::{Boot, LEND_AND_GREET, LEND_KEYBOARD};
use super::console::{COMMAND_TIME, await_program_end, borrow_keyboard, type_command};
use super::map::{BASIC_FLAGS, MEMORY};
use super::rom::TvcRom;
use super::wake::{Found, remembered, wake, wake_to_load};
use super::{basic, chat, clash, image, install, picture, stream};
use crate::agent::{
    Agent, Area, BasicError, Capability, ChatProgram, Contact, Context, Cue, Error, Expected,
    Extent, Graphics, Heard, Lines, MemoryMap, Prompt, Purpose, Reason, Result, Target, TextScreen,
    TypedRequest, Unsupported, Variables, WAKES,
};
use crate::basic::{Dialect, Program};
use crate::charset::Charset;
use crate::line::Settings;

const WAKING: Duration = Duration::from_millis(300);
/// What real programs usually pack to.
const PACKED_SHARE: f64 = 0.5;
const LOAD: &str = "LOAD#6";
const SAVE: &str = "SAVE#6";

#[derive(Debug)]
pub struct Tvc(pub Boot);

impl Tvc {
    async fn reach_to_load(&self, cx: &Context) -> Result<Contact> {
        let (wire, boot) = (&cx.wire, self.0);
        match wake_to_load(cx, boot, WAKES - 1).await? {
            Found::Agent(agent) => return Ok(Contact::Agent(agent)),
            Found::FirstStage => return install::in_load(cx, boot, true).await,
            Found::Nothing if boot.is_console => {
                type_command(wire, LOAD).await?;
                wire.sleep(COMMAND_TIME).await?;
            }
            Found::Nothing if wire.view().handshake.is_some() => {
                boot.ask_for(cx, LOAD, Cue::Handshake);
                let timeout = wire.view().timeout;
                if !wire.wait(Some(timeout), || wire.view().handshake != Some(false)).await? {
                    return Err(Error::timeout(Expected::Handshake, wire.timed_out(timeout, &[])));
                }
            }
            Found::Nothing => {
                wire.set_line(boot.line);
                boot.ask_for(cx, LOAD, Cue::Reply);
                wire.wait(None, || cx.is_told_to_go_on()).await?;
            }
        }
        install::in_load(cx, boot, false).await
    }

    /// For a TVC whose editor reads from the line, unless SAVE#6 was typed after all.
    async fn type_in(&self, cx: &Context, fast: Settings, rom: TvcRom) -> Result<Contact> {
        match install::by_typing(cx, self.0, fast).await {
            Err(Error::RomSave) => Ok(Contact::Rom(Box::new(rom))),
            agent => agent.map(Contact::Agent),
        }
    }
}

#[async_trait(?Send)]
impl Target for Tvc {
    fn dialect(&self) -> Dialect {
        self.0.dialect
    }

    fn line(&self) -> Settings {
        self.0.line
    }

    fn require(&self, capability: Capability) -> Result<(), Unsupported> {
        let no_agent = || self.0.fast_line().err().map(|lack| lack.reason);
        capability.unless(match capability {
            Capability::Memory | Capability::Picture => no_agent(),
            Capability::Stay | Capability::Patch | Capability::Stop => self.0.why_not_resident(),
            Capability::Serve | Capability::Chat => self.0.is_console.then_some(Reason::Console),
            Capability::Watch | Capability::TextScreen | Capability::Variables => {
                Some(Reason::Machine)
            }
        })
    }

    fn help(&self) -> String {
        if self.0.is_console {
            return include_str!("help/console.txt").into();
        }
        let [load, lend, save] =
            [LOAD, LEND_AND_GREET, SAVE].map(|it| self.0.line_to_type(it).text);
        let staying = match self.0.why_not_resident() {
            None => include_str!("help/staying.txt"),
            Some(_) => include_str!("help/leaving.txt"),
        };
        let page = include_str!("help/programs.txt").replace("{staying}", staying);
        let page = match self.0.fast_line() {
            Ok(_) => page.replace("{save}", &lend) + include_str!("help/lending.txt"),
            Err(_) => page.replace("{save}", "{rom_save}"),
        };
        page.replace("{load}", &load).replace("{rom_save}", &save)
    }

    fn load_time(&self, length: usize) -> Duration {
        let Ok(fast) = self.0.fast_line() else { return stream::time(self.0.line, length) };
        let start = match self.0.why_not_resident() {
            // An agent that stays is started once an evening.
            None => WAKING,
            Some(_) => {
                stream::time(self.0.line, image::first_program(fast.baud).len())
                    + fast.frame_time() * image::upload(fast.baud, [0; 3]).len() as u32
            }
        };
        start + fast.frame_time().mul_f64(length as f64 * PACKED_SHARE)
    }

    fn typed_line_needs(&self) -> usize {
        0
    }

    async fn reach(&self, cx: &Context, purpose: Purpose) -> Result<Contact> {
        let (boot, fast) = (self.0, self.0.fast_line_on(cx));
        if !matches!(purpose, Purpose::Load | Purpose::Save) {
            fast.clone()?;
        }
        await_program_end(cx, &boot).await?;
        cx.wire.set_binary(true);
        cx.wire.set_line(boot.line);
        if purpose == Purpose::Load {
            return self.reach_to_load(cx).await;
        } else if let Some(agent) = wake(cx, boot, WAKES).await? {
            return Ok(Contact::Agent(agent));
        }
        let rom = TvcRom::new(cx, boot);
        match fast {
            _ if boot.is_console => {}
            Ok(_) => borrow_keyboard(cx, &boot).await?,
            Err(_) => boot.ask_for(cx, SAVE, Cue::Transfer),
        }
        match fast {
            Ok(fast) => self.type_in(cx, fast, rom).await,
            Err(_) => Ok(Contact::Rom(Box::new(rom))),
        }
    }

    async fn wake(&self, cx: &Context, _: Purpose, tries: usize) -> Result<Option<Box<dyn Agent>>> {
        remembered(cx, &self.0)?;
        wake(cx, self.0, tries).await
    }

    fn prompt_to_watch(&self, _: &Context) -> Result<Prompt, Unsupported> {
        Err(Capability::Watch.lacking(Reason::Machine))
    }

    /// PRINT#6 does not take up a new rate, so the port has to be opened once. OPEN leaves an agent
    /// deaf until something has been printed.
    fn prompt_to_serve(&self, cx: &Context, _: bool) -> Prompt {
        let save = if self.0.fast_line_on(cx).is_ok() { LEND_KEYBOARD } else { SAVE };
        let commands = [("LOAD GAME", LOAD), ("SAVE GAME", save), ("LOAD $", LOAD)]
            .map(|(request, command)| format!("PRINT#6:\"{request}\":{command}"));
        Prompt::Serve {
            line: self.0.line_to_type("OPEN#6:OUTPUT:PRINT#6:\"\""),
            may_be_attached: false,
            commands,
        }
    }

    async fn listen(&self, cx: &Context) -> Result<Heard> {
        let request = TypedRequest::read(&cx.wire, &Charset::tvc(), Some(stream::START)).await?;
        let request =
            request.filter(|it| !(it.text.is_empty() && it.has_line_end && !it.is_saving));
        Ok(request.map_or(Heard::Nothing, Heard::Request))
    }

    /// LOAD#6 and SAVE#6 cut off the request's line end. So one that has it may be followed by
    /// LOAD#6 only later, and may have lent us the keyboard.
    async fn admit(
        &self,
        cx: &Context,
        request: &TypedRequest,
        purpose: Purpose,
    ) -> Result<Contact> {
        if purpose == Purpose::Load {
            if request.has_line_end {
                cx.wire.sleep(TypedRequest::PAUSE).await?;
            }
            return install::in_load(cx, self.0, false).await;
        }
        let rom = TvcRom { timeout: stream::ANSWER_TIMEOUT, ..TvcRom::new(cx, self.0) };
        match self.0.fast_line_on(cx) {
            Ok(fast) if request.has_line_end => self.type_in(cx, fast, rom).await,
            _ => Ok(Contact::Rom(Box::new(rom))),
        }
    }

    async fn refuse(&self, cx: &Context, request: &TypedRequest, _: BasicError) -> Result<()> {
        // Of a request that means nothing, only a missing line end shows that LOAD#6 followed.
        if request.meaning().is_none() && (request.has_line_end || request.text.is_empty()) {
            return Ok(());
        } else if request.has_line_end {
            cx.wire.sleep(TypedRequest::PAUSE).await?;
        }
        stream::refuse_load(&cx.wire).await
    }

    fn memory(&self) -> &MemoryMap {
        &MEMORY
    }

    fn clash(&self, program: &Program, _: u16) -> Option<Reason> {
        clash::reason(program)
    }

    fn lines<'a>(&self, image: &'a [u8]) -> Option<Lines<'a>> {
        basic::lines(image)
    }

    async fn room(&self, agent: &mut dyn Agent) -> Result<Range<usize>> {
        basic::room(agent).await
    }

    async fn extent(&self, agent: &mut dyn Agent) -> Result<Extent> {
        basic::extent(agent).await
    }

    async fn inspect(&self, cx: &Context, agent: &mut dyn Agent, program: &Program) -> Result<()> {
        basic::inspect(cx, agent, program).await
    }

    async fn used(&self, agent: &mut dyn Agent) -> Result<Vec<(Area, Range<u16>)>> {
        basic::used(agent).await
    }

    async fn is_running(&self, agent: &mut dyn Agent) -> Result<bool> {
        Ok(agent.peek(BASIC_FLAGS).await? & 4 != 0)
    }

    fn variables(&self) -> Result<&dyn Variables, Unsupported> {
        Err(Capability::Variables.lacking(Reason::Machine))
    }

    fn text_screen(&self) -> Result<&dyn TextScreen, Unsupported> {
        Err(Capability::TextScreen.lacking(Reason::Machine))
    }

    fn graphics(&self) -> Result<&dyn Graphics, Unsupported> {
        self.require(Capability::Picture).map(|()| &picture::Screen as _)
    }

    fn chat_program(&self, line: Settings) -> Result<ChatProgram, Unsupported> {
        self.require(Capability::Chat)?;
        chat::program(self.0.dialect, line).ok_or(Capability::Chat.lacking(Reason::Machine))
    }
}
