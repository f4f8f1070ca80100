use std::ops::Range;
use std::time::Duration;

use async_trait::async_trait;

use super::wake::Contacting;
use super::{Arrival, Boot, FIRST_ANSWER, Image, Loader, Spec, TRIES, basic, chat, clash};
use crate::agent::{
    Agent, Area, BasicError, Capability, ChatProgram, Contact, Context, Cue, Error, Exit, Extent,
    Graphics, Heard, Lines, MemoryMap, Prompt, Purpose, Reason, Result, Target, TextScreen,
    TypedRequest, Unsupported, Variables,
};
use crate::basic::{Dialect, Program};
use crate::charset::Case;
use crate::line::Settings;
use crate::machine::Options;

pub const STOP_KEY: &str = "RUN/STOP";

#[derive(Debug)]
pub struct Commodore {
    boot: Boot,
    loader: &'static dyn Loader,
}

impl Commodore {
    pub fn new(spec: &'static Spec, loader: &'static dyn Loader, options: Options) -> Self {
        Self { boot: Boot::new(spec, options), loader }
    }

    const fn contacting<'a>(&self, cx: &'a Context, purpose: Purpose) -> Contacting<'a> {
        Contacting { cx, boot: self.boot, loader: self.loader, purpose }
    }

    /// The top of BASIC's memory without an agent.
    fn full_top(&self) -> u16 {
        Image::of(&self.boot).full_top
    }
}

#[async_trait(?Send)]
impl Target for Commodore {
    fn dialect(&self) -> Dialect {
        self.boot.spec.dialect
    }

    fn line(&self) -> Settings {
        self.boot.line
    }

    fn require(&self, capability: Capability) -> Result<(), Unsupported> {
        use Capability as C;
        let leaves = !self.boot.is_resident;
        capability.unless(match capability {
            C::Memory | C::TextScreen | C::Serve | C::Chat => None,
            C::Stay | C::Patch | C::Stop | C::Watch => self.boot.why_not_by_profile(),
            C::Variables => {
                (leaves && self.boot.spec.open_takes_memory).then_some(Reason::ClearsVariables)
            }
            C::Picture => Some(Reason::Machine),
        })
    }

    fn help(&self) -> String {
        let page = match self.boot.is_resident {
            true => include_str!("help/staying.txt"),
            false => include_str!("help/leaving.txt"),
        };
        page.replace("{typed}", &self.boot.line_to_type(None))
    }

    fn load_time(&self, length: usize) -> Duration {
        let Boot { line, fast, is_resident, .. } = self.boot;
        let working = Settings { baud: fast.unwrap_or(line.baud), ..line };
        // An agent that stays is started once an evening, and BASIC packs to about a half.
        let (start, share) = if is_resident { (0, 0.5) } else { (280, 1.1) };
        line.frame_time() * start
            + FIRST_ANSWER
            + working.frame_time().mul_f64(length as f64 * share)
    }

    /// On the ROMs its strings take 1 byte of a C64 and 10 of a Plus/4, and more with a request.
    fn typed_line_needs(&self) -> usize {
        16
    }

    async fn reach(&self, cx: &Context, purpose: Purpose) -> Result<Contact> {
        Ok(Contact::Agent(Box::new(self.contacting(cx, purpose).reach().await?)))
    }

    async fn wake(
        &self,
        cx: &Context,
        purpose: Purpose,
        tries: usize,
    ) -> Result<Option<Box<dyn Agent>>> {
        let contacting = self.contacting(cx, purpose);
        if cx.attachment(self.boot.machine()).is_none() {
            return Ok(None);
        }
        Capability::Stay.unless(self.boot.why_unreachable(cx))?;
        if !contacting.is_remembered() {
            return Err(Error::UnknownAgent);
        }
        Ok(contacting.wake(tries).await?.map(|agent| Box::new(agent) as _))
    }

    fn prompt_to_watch(&self, cx: &Context) -> Result<Prompt, Unsupported> {
        Capability::Watch.unless(self.boot.why_not_resident(cx))?;
        let contacting = self.contacting(cx, Purpose::Watch);
        Ok(contacting.prompt(contacting.is_remembered(), Cue::GreetingForScreen))
    }

    fn prompt_to_serve(&self, cx: &Context, may_stay: bool) -> Prompt {
        if !may_stay || self.boot.why_not_resident(cx).is_some() {
            return Prompt::ServeByLine(self.boot.line_to_type(Some("LOAD GAME")));
        }
        let commands = [r#"LOAD"GAME",2"#, r#"SAVE"GAME",2"#, r#"LOAD"$",2"#].map(String::from);
        Prompt::Serve { line: self.boot.line_to_type(None).into(), may_be_attached: true, commands }
    }

    async fn listen(&self, cx: &Context) -> Result<Heard> {
        let contacting = self.contacting(cx, Purpose::Visit);
        let may_stay = self.boot.why_not_resident(cx).is_none();
        if may_stay && contacting.has_rung().await? {
            let agent = contacting.wake(2).await?;
            return Ok(agent.map_or(Heard::Nothing, |agent| Heard::Agent(Box::new(agent))));
        }
        let charset = self.boot.spec.charset(Case::Lower);
        Ok(match TypedRequest::read(&cx.wire, &charset, None).await? {
            None => Heard::Nothing,
            Some(request) if !request.has_line_end => Heard::Fragment(request),
            Some(request) if may_stay && request.text.is_empty() => Heard::Greeting,
            Some(request) => Heard::Request(request),
        })
    }

    async fn admit(
        &self,
        cx: &Context,
        request: &TypedRequest,
        purpose: Purpose,
    ) -> Result<Contact> {
        // A bare greeting may have been a stray CR, and each try keeps the server deaf for seconds.
        let tries = if request.text.is_empty() { 2 } else { TRIES };
        let agent = self.contacting(cx, purpose).install(Arrival::Greeted { tries }).await?;
        Ok(Contact::Agent(Box::new(agent)))
    }

    /// Only the agent can end the typed line's wait.
    async fn refuse(&self, cx: &Context, request: &TypedRequest, error: BasicError) -> Result<()> {
        // After a request that means nothing, the machine may not be waiting at all.
        let tries = if request.meaning().is_none() { 1 } else { TRIES };
        let agent = self.contacting(cx, Purpose::Visit).install(Arrival::Greeted { tries }).await?;
        Box::new(agent).leave(Exit::Error(error)).await
    }

    fn memory(&self) -> &MemoryMap {
        &self.boot.spec.memory
    }

    fn clash(&self, program: &Program, at: u16) -> Option<Reason> {
        clash::reason(&self.boot, program, at)
    }

    fn lines<'a>(&self, image: &'a [u8]) -> Option<Lines<'a>> {
        basic::lines(image)
    }

    async fn room(&self, agent: &mut dyn Agent) -> Result<Range<usize>> {
        basic::room(self.boot.spec, agent, self.full_top()).await
    }

    async fn extent(&self, agent: &mut dyn Agent) -> Result<Extent> {
        basic::extent(agent).await
    }

    async fn inspect(&self, cx: &Context, agent: &mut dyn Agent, _: &Program) -> Result<()> {
        basic::inspect(cx, self.boot.spec, agent, self.full_top()).await
    }

    async fn used(&self, agent: &mut dyn Agent) -> Result<Vec<(Area, Range<u16>)>> {
        basic::used(self.boot.spec, agent, self.full_top()).await
    }

    async fn is_running(&self, agent: &mut dyn Agent) -> Result<bool> {
        basic::is_running(self.boot.spec, agent).await
    }

    fn variables(&self) -> Result<&dyn Variables, Unsupported> {
        self.require(Capability::Variables).map(|()| self.boot.spec as _)
    }

    fn text_screen(&self) -> Result<&dyn TextScreen, Unsupported> {
        Ok(self.boot.spec)
    }

    fn graphics(&self) -> Result<&dyn Graphics, Unsupported> {
        Err(Capability::Picture.lacking(Reason::Machine))
    }

    fn chat_program(&self, line: Settings) -> Result<ChatProgram, Unsupported> {
        chat::program(self.boot, line, STOP_KEY).ok_or(Capability::Chat.lacking(Reason::Machine))
    }
}
