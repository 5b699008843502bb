//! `isopleth view`: the window and its event loop.
//!
//! While the view moves, `draft` has the GPU contour it afresh each frame. Once it rests, `worker` makes the
//! scene that `render` would, and that replaces the draft. Nothing is drawn unless something has changed.

mod app;
mod backdrop;
mod camera;
mod direct;
mod draft;
mod export;
mod map;
mod overlay;
mod panel;
mod screen;
mod state;
mod visible;
mod worker;

use std::cell::OnceCell;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use self::app::App;
use self::map::Map;
use self::screen::{Screen, unavailable};
use self::state::State;
use crate::Dataset;
use crate::cli::command::args::{FieldArgs, JobArgs, PictureArgs};
use crate::cli::command::setup::Subject;
use crate::cli::command::terminal;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::plot::render::painter::Painter;

const SIZE: [u32; 2] = [1200, 900];

/// News from another thread.
enum Message {
    Drawn(Result<Box<worker::Exact>>),
    /// With the number of the request that it answers.
    Read(u64, Result<(Box<FieldArgs>, Arc<Dataset>)>),
    Saved(Result<PathBuf>),
}

/// Lets other threads wake the window.
#[derive(Clone)]
struct Post {
    proxy: EventLoopProxy<Message>,
    unfinished: Arc<parking_lot::Mutex<Vec<JoinHandle<()>>>>,
}

impl Post {
    /// Once the window has closed, there is nobody to tell.
    fn send(&self, message: Message) {
        let _ = self.proxy.send_event(message);
    }

    /// For work that quitting must not cut short, such as saving a file.
    fn spawn_and_await_at_exit(&self, work: impl FnOnce() + Send + 'static) {
        self.unfinished.lock().push(std::thread::spawn(work));
    }
}

/// What exists once the window does.
struct Open<'a> {
    app: App<'a>,
    input: egui_winit::State,
    screen: Screen,
}

struct Handler<'a> {
    /// Until the window opens.
    state: Option<State>,
    post: Post,
    /// Outlives the window, so that canvases can borrow from it.
    device: &'a OnceCell<(Arc<Gpu>, Arc<Painter>)>,
    open: Option<Open<'a>>,
    outcome: Result<()>,
    summary: serde_json::Value,
}

pub(crate) fn run(job: JobArgs, picture: PictureArgs) -> Result<()> {
    let stats = job
        .stats
        .as_deref()
        .map(crate::cli::command::stats::StatsFile::create)
        .transpose()?;
    let subject = (job.field.file.is_some() || job.field.expr.is_some())
        .then(|| job.field.open(usize::MAX))
        .transpose()?;
    picture.plot(None, job.method.contourer()).check()?;
    let mut state = State::new(job, picture);
    if let Some(Subject::Dataset(dataset)) = subject {
        terminal::notify(dataset.typed_notices());
        state.open_data(state.job.field.clone(), dataset.into());
    }

    // winit panics if a library that it loads at run time is missing.
    let events =
        terminal::catching(|| EventLoop::with_user_event().build()).map_err(unavailable)?;
    let events = events.map_err(|_| unavailable("there is no display, or it cannot be reached"))?;
    let (post, device) = (
        Post {
            proxy: events.create_proxy(),
            unfinished: Arc::default(),
        },
        OnceCell::new(),
    );
    let mut handler = Handler {
        state: Some(state),
        post: post.clone(),
        device: &device,
        open: None,
        outcome: Ok(()),
        summary: serde_json::Value::Null,
    };
    let ran = events.run_app(&mut handler);
    std::mem::take(&mut *post.unfinished.lock())
        .into_iter()
        .for_each(|thread| drop(thread.join()));
    handler.outcome.and(ran.map_err(unavailable))?;
    stats.map_or(Ok(()), |file| file.commit(&handler.summary))
}

impl<'a> Handler<'a> {
    fn open_window(&mut self, events: &ActiveEventLoop, state: State) -> Result<()> {
        let [width, height] = state.picture.size.unwrap_or(SIZE);
        let attributes = Window::default_attributes()
            .with_title("isopleth")
            .with_inner_size(winit::dpi::LogicalSize::new(width, height));
        let screen = Screen::new(Arc::new(
            events.create_window(attributes).map_err(unavailable)?,
        ))?;
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Light);
        // A blinking cursor would keep an idle window drawing.
        context.all_styles_mut(|style| {
            (style.visuals.text_cursor.blink, style.animation_time) = (false, 0.0)
        });
        // Ticks need the minus sign and the raised digits, which egui's own fonts lack.
        let family = egui::epaint::text::InsertFontFamily {
            family: egui::FontFamily::Proportional,
            priority: egui::epaint::text::FontPriority::Lowest,
        };
        context.add_font(egui::epaint::text::FontInsert::new(
            "DejaVu Sans",
            egui::FontData::from_static(dejavu::sans::regular()),
            vec![family],
        ));
        let largest = screen.gpu.device.limits().max_texture_dimension_2d as usize;
        let input = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &screen.window,
            Some(screen.window.scale_factor() as f32),
            None,
            Some(largest),
        );
        let (gpu, painter) = self.device.get_or_init(|| {
            (
                screen.gpu.clone(),
                Arc::new(Painter::new(&screen.gpu.device)),
            )
        });
        let map = Map::new(
            gpu,
            painter,
            state.job.method.backend.unwrap_or_default(),
            self.post.clone(),
        );
        self.open = Some(Open {
            app: App::new(state, map, self.post.clone()),
            input,
            screen,
        });
        Ok(())
    }

    fn settle(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl Open<'_> {
    fn redraw(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let (start, context, window) = (
            Instant::now(),
            self.input.egui_ctx().clone(),
            self.screen.window.clone(),
        );
        let mut outcome = Ok(());
        let mut output = context.run_ui(self.input.take_egui_input(&window), |ui| {
            outcome = self.app.frame(ui, &mut self.screen)
        });
        self.input
            .handle_platform_output(&window, output.platform_output);
        self.screen.present(
            &context.tessellate(output.shapes, output.pixels_per_point),
            &mut output.textures_delta,
            output.pixels_per_point,
        )?;
        self.app.timed(start);
        let delay = output
            .viewport_output
            .values()
            .map(|viewport| viewport.repaint_delay)
            .min()
            .unwrap_or(Duration::MAX);
        events.set_control_flow(
            Instant::now()
                .checked_add(delay)
                .map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
        );
        if self.app.quit {
            events.exit();
        }
        outcome
    }

    /// What `--stats` writes.
    fn summary(mut self) -> serde_json::Value {
        let times = &mut self.app.draft_times;
        times.sort();
        let quantile = |share: usize| {
            times
                .get(times.len() * share / 100)
                .map(Duration::as_secs_f64)
        };
        let frames = serde_json::json!({"count": times.len(), "median_seconds": quantile(50), "95th_percentile_seconds": quantile(95)});
        let mut stats = crate::cli::command::stats::describe(
            &self.app.last_report(),
            Duration::ZERO,
            Duration::ZERO,
        );
        stats["draft_frames"] = frames;
        stats["draft_frames"]["adapter"] = self.screen.gpu.adapter.name.clone().into();
        stats
    }
}

impl ApplicationHandler<Message> for Handler<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let opened = self
            .state
            .take()
            .map_or(Ok(()), |state| self.open_window(events, state));
        self.settle(events, opened);
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(open)) = (cause, &self.open) {
            events.set_control_flow(ControlFlow::Wait);
            open.screen.window.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, message: Message) {
        if let Some(open) = &mut self.open {
            open.app.receive(message);
            open.screen.window.request_redraw();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        let changed = open
            .input
            .on_window_event(&open.screen.window, &event)
            .repaint;
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return events.exit(),
            // A minimised window has no size, and is not drawn.
            WindowEvent::RedrawRequested if open.screen.window.inner_size().width == 0 => return,
            WindowEvent::RedrawRequested => {
                let drawn = open.redraw(events);
                return self.settle(events, drawn);
            }
            WindowEvent::DroppedFile(path) => open.app.open(path),
            _ if !changed => return,
            _ => {}
        }
        open.screen.window.request_redraw();
    }

    /// The surface and the clipboard must go while the display is still connected.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.summary = self.open.take().map(Open::summary).unwrap_or_default();
    }
}
