//! Opens the window, and turns winit's events into egui's input and into frames.

use std::sync::Arc;
use std::time::Instant;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::app::ViewerApp;
use super::frames::FrameLog;
use super::mailbox::{Mailbox, ThreadNews};
use super::state::ViewerState;
use super::surface::{AdapterPicker, WindowSurface, window_error};
use crate::cli::command::terminal;
use crate::error::{Error, Result};
use crate::report::Report;

/// In points. It is the size of a picture from `render`.
const DEFAULT_SIZE: [u32; 2] = [1200, 900];

/// What is known of a window once it has closed.
#[derive(Default)]
pub(super) struct WindowRecord {
    /// That of the last exact picture.
    pub last_report: Report,
    pub frames: FrameLog,
}

/// Shows `state` until the window closes.
pub(super) fn run(state: ViewerState) -> Result<WindowRecord> {
    // winit panics if a library that it loads at run time is missing.
    let event_loop = terminal::catching(|| EventLoop::with_user_event().build())
        .map_err(window_error)?
        .map_err(|_| window_error("there is no display, or it cannot be reached"))?;
    let mut handler = EventHandler {
        first_state: Some(state),
        mailbox: Mailbox::new(event_loop.create_proxy()),
        window: None,
        outcome: Ok(()),
        record: WindowRecord::default(),
    };
    let loop_outcome = event_loop.run_app(&mut handler);
    handler.mailbox.join_awaited();
    handler.outcome?;
    loop_outcome.map_err(window_error)?;
    Ok(handler.record)
}

struct EventHandler {
    /// Held until the window opens.
    first_state: Option<ViewerState>,
    mailbox: Mailbox,
    window: Option<LiveWindow>,
    outcome: Result<()>,
    record: WindowRecord,
}

impl EventHandler {
    fn open_window(&self, events: &ActiveEventLoop, state: ViewerState) -> Result<LiveWindow> {
        let [width, height] = state.picture.size.unwrap_or(DEFAULT_SIZE);
        let attributes = Window::default_attributes()
            .with_title("isopleth")
            .with_inner_size(LogicalSize::new(width, height));
        let window = Arc::new(events.create_window(attributes).map_err(window_error)?);
        let adapters = AdapterPicker::new(state.job.method.adapter.clone());
        let surface = WindowSurface::new(window.clone(), &adapters)?;
        Ok(LiveWindow {
            app: ViewerApp::new(state, surface.gpu.clone(), self.mailbox.clone()),
            input: egui_input(&window, &surface),
            surface: Some(surface),
            adapters,
            window,
        })
    }

    /// Every error of the window or of its device ends here.
    fn exit_on_error(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler<ThreadNews> for EventHandler {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if let Some(state) = self.first_state.take() {
            match self.open_window(events, state) {
                Ok(window) => self.window = Some(window),
                Err(error) => self.exit_on_error(events, Err(error)),
            }
        }
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let StartCause::ResumeTimeReached { .. } = cause
            && let Some(live) = &self.window
        {
            events.set_control_flow(ControlFlow::Wait);
            live.window.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, news: ThreadNews) {
        if let Some(live) = &mut self.window {
            live.app.receive(news);
            live.window.request_redraw();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(live) = &mut self.window {
            let outcome = live.handle(events, event);
            self.exit_on_error(events, outcome);
        }
    }

    /// The surface and the clipboard must go while the display is still connected.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(live) = self.window.take() {
            self.record = WindowRecord {
                last_report: live.app.last_report().cloned().unwrap_or_default(),
                frames: live.app.frame_log(),
            };
        }
    }
}

/// What exists only while the window does.
struct LiveWindow {
    app: ViewerApp,
    input: egui_winit::State,
    /// `None` once a device has failed, unless another took its place.
    surface: Option<WindowSurface>,
    adapters: AdapterPicker,
    window: Arc<Window>,
}

impl LiveWindow {
    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let response = self.input.on_window_event(&self.window, &event);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            // A minimised window has no size, and is not drawn.
            WindowEvent::RedrawRequested if self.window.inner_size().width == 0 => {}
            WindowEvent::RedrawRequested => self.redraw(events)?,
            WindowEvent::DroppedFile(path) => {
                self.app.open_file(path);
                self.window.request_redraw();
            }
            _ if response.repaint => self.window.request_redraw(),
            _ => {}
        }
        Ok(())
    }

    fn redraw(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let Some(mut surface) = self.surface.take() else {
            return Ok(());
        };
        let gpu = surface.gpu.clone();
        match gpu.guard(|| self.draw_frame(events, &mut surface)) {
            Err(Error::Gpu(cause)) => {
                // A window can have only one surface at a time.
                drop(surface);
                self.adapters.note_failure(&gpu.adapter, cause);
                self.recover()
            }
            outcome => {
                self.surface = Some(surface);
                outcome
            }
        }
    }

    fn draw_frame(&mut self, events: &ActiveEventLoop, surface: &mut WindowSurface) -> Result<()> {
        let start = Instant::now();
        let earlier_traffic = *surface.gpu.traffic.lock();
        let context = self.input.egui_ctx().clone();
        let input = self.input.take_egui_input(&self.window);
        let mut output = context.run_ui(input, |ui| self.app.show_frame(ui, &mut surface.backdrop));
        if self.app.wants_to_quit() {
            events.exit();
        }
        events.set_control_flow(wait_for_next_frame(&output));
        self.input
            .handle_platform_output(&self.window, output.platform_output);

        let density = output.pixels_per_point;
        let shapes = context.tessellate(output.shapes, density);
        surface.present(&shapes, &mut output.textures_delta, density)?;
        let traffic = *surface.gpu.traffic.lock() - earlier_traffic;
        self.app.record_frame(start, traffic);
        Ok(())
    }

    /// Opens a new device, and shows the same state on it.
    fn recover(&mut self) -> Result<()> {
        let surface = WindowSurface::new(self.window.clone(), &self.adapters)?;
        // A context sends its fonts only once, and they went to the old device.
        self.input = egui_input(&self.window, &surface);
        self.app.move_to(surface.gpu.clone());
        self.surface = Some(surface);
        self.window.request_redraw();
        Ok(())
    }
}

fn egui_input(window: &Arc<Window>, surface: &WindowSurface) -> egui_winit::State {
    let mut input = egui_winit::State::new(
        egui_context(),
        egui::ViewportId::ROOT,
        window,
        Some(window.scale_factor() as f32),
        None,
        Some(surface.largest_texture_side() as usize),
    );
    input.egui_input_mut().focused = window.has_focus();
    input
}

/// Until egui wants to draw again, which may be never.
fn wait_for_next_frame(output: &egui::FullOutput) -> ControlFlow {
    let viewports = output.viewport_output.values();
    let delay = viewports.map(|viewport| viewport.repaint_delay).min();
    match delay.and_then(|delay| Instant::now().checked_add(delay)) {
        Some(time) => ControlFlow::WaitUntil(time),
        None => ControlFlow::Wait,
    }
}

fn egui_context() -> egui::Context {
    let context = egui::Context::default();
    context.set_theme(egui::Theme::Light);
    // Either of these would keep an idle window drawing.
    context.all_styles_mut(|style| {
        style.visuals.text_cursor.blink = false;
        style.animation_time = 0.0;
    });
    // Ticks need the minus sign and the raised digits, which egui's own fonts lack.
    let as_fallback = InsertFontFamily {
        family: egui::FontFamily::Proportional,
        priority: FontPriority::Lowest,
    };
    let font = egui::FontData::from_static(dejavu::sans::regular());
    context.add_font(FontInsert::new("DejaVu Sans", font, vec![as_fallback]));
    context
}
