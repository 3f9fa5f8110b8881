//! The sliders of `Interact`, as models of the ipywidgets protocol 2.1.

use std::collections::VecDeque;
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::messages::{Display, Error};
use super::publisher::Publisher;
use super::wire::{Request, new_id};
use crate::eval::{Bundle, Panel, Shown, Slider};
use crate::interpreter::Report;
use crate::tidy::numeric;

const TARGET: &str = "jupyter.widget";
const PROTOCOL: &str = "2.1.0";
/// Beyond this many, the oldest panel is closed.
const MOST_PANELS: usize = 200;

/// A package of the front end.
#[derive(Clone, Copy)]
struct Module {
    name: &'static str,
    version: &'static str,
}

const BASE: Module = Module {
    name: "@jupyter-widgets/base",
    version: "2.0.0",
};
const CONTROLS: Module = Module {
    name: "@jupyter-widgets/controls",
    version: "2.0.0",
};
const OUTPUT: Module = Module {
    name: "@jupyter-widgets/output",
    version: "1.0.0",
};

enum Role {
    /// By its place in the panel.
    Slider(usize),
    Output,
    Frame,
}

struct Model {
    id: String,
    role: Role,
    state: Value,
}

/// The models of one `Interact`. Each comes after those that it refers to.
struct Group {
    panel: Rc<Panel>,
    positions: Vec<usize>,
    models: Vec<Model>,
    cell_id: Option<String>,
}

#[derive(Deserialize)]
pub struct CommMessage {
    comm_id: String,
    #[serde(default)]
    data: Value,
}

#[derive(Default)]
pub struct Widgets {
    groups: VecDeque<Group>,
}

fn as_outputs(shown: Vec<Shown>) -> Vec<Value> {
    let output = |shown| {
        let (kind, mut content) = match shown {
            Shown::Output(text) => ("stream", json!({"name": "stdout", "text": text})),
            Shown::Warning(text) => ("stream", json!({"name": "stderr", "text": text})),
            Shown::Display(bundle) => ("display_data", json!(Display::from(bundle))),
            Shown::Failure(failure) => ("error", json!(Error::from(Report::new(&failure)))),
        };
        content["output_type"] = kind.into();
        content
    };
    shown.into_iter().map(output).collect()
}

/// What a front end without widgets shows: all the text, and the first picture or else the first formula.
fn still_picture(shown: &[Shown]) -> Bundle {
    let (mut text, mut bundles) = (String::new(), Vec::new());
    for part in shown {
        match part {
            Shown::Output(more) | Shown::Warning(more) => text.push_str(more),
            Shown::Display(bundle) => {
                text.push_str(&bundle.text);
                text.push('\n');
                bundles.push(bundle);
            }
            Shown::Failure(_) => {}
        }
    }
    let picture = bundles.iter().find(|bundle| bundle.svg.is_some());
    let chosen = picture.or(bundles.first().filter(|_| shown.len() == 1));
    Bundle {
        text: text.trim_end().to_owned(),
        ..chosen.map(|&bundle| bundle.clone()).unwrap_or_default()
    }
}

/// Where a slider starts, and its step.
fn scale(slider: &Slider) -> [f64; 2] {
    [&slider.from, &slider.step].map(|value| numeric::to_f64(value).unwrap_or(f64::NAN))
}

fn value_at(slider: &Slider, position: usize) -> Value {
    let [from, step] = scale(slider);
    number(slider, from + step * position as f64)
}

fn is_whole(slider: &Slider) -> bool {
    let [from, step] = scale(slider);
    slider.from.is_integer()
        && slider.step.is_integer()
        && from.abs() + step * (slider.steps as f64) < 1e15
}

fn number(slider: &Slider, value: f64) -> Value {
    if is_whole(slider) {
        json!(value as i64)
    } else {
        json!(value)
    }
}

impl Group {
    /// Gives a reference to the new model.
    fn add(&mut self, name: &str, module: Module, role: Role, mut state: Value) -> String {
        let (view, view_module) = if name.ends_with("Style") {
            ("Style", BASE)
        } else {
            (name, module)
        };
        state["_model_name"] = format!("{name}Model").into();
        state["_model_module"] = module.name.into();
        state["_model_module_version"] = module.version.into();
        state["_view_name"] = format!("{view}View").into();
        state["_view_module"] = view_module.name.into();
        state["_view_module_version"] = view_module.version.into();
        let id = new_id();
        let reference = format!("IPY_MODEL_{id}");
        self.models.push(Model { id, role, state });
        reference
    }

    fn new(panel: Rc<Panel>, first: Vec<Shown>, cell_id: Option<String>) -> Self {
        let positions = vec![0; panel.sliders.len()];
        let mut group = Self {
            panel: panel.clone(),
            positions,
            models: Vec::new(),
            cell_id,
        };
        let layout = group.add("Layout", BASE, Role::Frame, json!({}));
        let style = group.add("SliderStyle", CONTROLS, Role::Frame, json!({}));
        let mut children = Vec::new();
        for (place, slider) in panel.sliders.iter().enumerate() {
            let [_, step] = scale(slider);
            let decimals = (1.0 - step.log10().floor()).clamp(0.0, 20.0);
            let (name, format) = if is_whole(slider) {
                ("IntSlider", "d".to_owned())
            } else {
                ("FloatSlider", format!(".{decimals}~f"))
            };
            let state = json!({
                "description": slider.variable.to_string(),
                "value": value_at(slider, 0),
                "min": value_at(slider, 0),
                "max": value_at(slider, slider.steps),
                "step": number(slider, step),
                "readout_format": format,
                "continuous_update": true,
                "layout": layout,
                "style": style,
            });
            children.push(group.add(name, CONTROLS, Role::Slider(place), state));
        }
        children.push(group.add(
            "Output",
            OUTPUT,
            Role::Output,
            json!({"outputs": as_outputs(first), "layout": layout}),
        ));
        group.add(
            "VBox",
            CONTROLS,
            Role::Frame,
            json!({"children": children, "layout": layout}),
        );
        group
    }

    fn close(&self, publisher: &Publisher, parent: &Request) {
        for model in self.models.iter().rev() {
            publisher.send(
                Some(parent),
                "comm_close",
                &json!({"comm_id": model.id, "data": {}}),
            );
        }
    }
}

fn send_update(publisher: &Publisher, parent: &Request, id: &str, state: &Value) {
    let data = json!({"method": "update", "state": state, "buffer_paths": []});
    publisher.send(
        Some(parent),
        "comm_msg",
        &json!({"comm_id": id, "data": data}),
    );
}

impl Widgets {
    /// Opens the models of a panel, and gives the content of the `display_data` that shows them.
    pub fn open(
        &mut self,
        publisher: &Publisher,
        cell: &Request,
        panel: Rc<Panel>,
        first: Vec<Shown>,
    ) -> Value {
        let mut display = json!(Display::from(still_picture(&first)));
        let group = Group::new(panel, first, cell.cell_id.clone());
        for model in &group.models {
            let content = json!({"comm_id": model.id, "target_name": TARGET, "data": {"state": model.state, "buffer_paths": []}});
            publisher.send_with_metadata(
                cell,
                "comm_open",
                &json!({"version": PROTOCOL}),
                &content,
            );
        }
        let outermost = group.models.last().map(|model| &model.id);
        display["data"]["application/vnd.jupyter.widget-view+json"] =
            json!({"model_id": outermost, "version_major": 2, "version_minor": 0});
        self.groups.push_back(group);
        if self.groups.len() > MOST_PANELS
            && let Some(oldest) = self.groups.pop_front()
        {
            oldest.close(publisher, cell);
        }
        display
    }

    /// A cell that runs again loses its outputs, and so its sliders.
    pub fn close_those_of(&mut self, publisher: &Publisher, cell: &Request) {
        self.groups.retain(|group| {
            let is_stale = cell.cell_id.is_some() && group.cell_id == cell.cell_id;
            if is_stale {
                group.close(publisher, cell);
            }
            !is_stale
        });
    }

    /// The client has closed a model.
    pub fn forget(&mut self, message: &CommMessage) {
        for group in &mut self.groups {
            group.models.retain(|model| model.id != message.comm_id);
        }
        self.groups.retain(|group| !group.models.is_empty());
    }

    /// The content of a `comm_info_reply`.
    pub fn describe(&self, question: &Value) -> Value {
        let is_wanted = question["target_name"]
            .as_str()
            .is_none_or(|target| target == TARGET);
        let models = self
            .groups
            .iter()
            .filter(|_| is_wanted)
            .flat_map(|group| &group.models);
        let comms: Map<_, _> = models
            .map(|model| (model.id.clone(), json!({"target_name": TARGET})))
            .collect();
        json!({"status": "ok", "comms": comms})
    }

    /// Answers a model's message. If a slider has moved, `redraw` runs its panel's body.
    pub fn receive(
        &mut self,
        publisher: &Publisher,
        request: &Request,
        message: &CommMessage,
        redraw: impl FnOnce(&Panel, &[usize]) -> Vec<Shown>,
    ) {
        let found = self.groups.iter_mut().find_map(|group| {
            let index = group
                .models
                .iter()
                .position(|model| model.id == message.comm_id)?;
            Some((group, index))
        });
        let Some((group, index)) = found else { return };
        let model = &mut group.models[index];
        if message.data["method"] == "request_state" {
            return send_update(publisher, request, &model.id, &model.state);
        }
        let (&Role::Slider(place), Some(value)) =
            (&model.role, message.data["state"]["value"].as_f64())
        else {
            return;
        };
        let slider = &group.panel.sliders[place];
        let [from, step] = scale(slider);
        group.positions[place] = (((value - from) / step).round() as usize).min(slider.steps);
        model.state["value"] = value_at(slider, group.positions[place]);
        // The echo moves the slider on other pages that show this notebook.
        let echo = json!({"method": "echo_update", "state": {"value": model.state["value"]}, "buffer_paths": []});
        publisher.send(
            Some(request),
            "comm_msg",
            &json!({"comm_id": model.id, "data": echo}),
        );
        let outputs = json!(as_outputs(redraw(&group.panel, &group.positions)));
        if let Some(output) = group
            .models
            .iter_mut()
            .find(|model| matches!(model.role, Role::Output))
        {
            send_update(publisher, request, &output.id, &json!({"outputs": outputs}));
            output.state["outputs"] = outputs;
        }
    }
}
