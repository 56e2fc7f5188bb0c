//! The engine in a Web Worker. `static/workers/engine.js` passes it the page's requests.

use std::cell::RefCell;

use js_sys::Uint8Array;
use serde::Serialize;
use tailgauge::internal::{
    self as engine, Audience, DataFile, Identity, Result, Role, Session, Settings, as_on_the_page,
    protocol::{self, Answer, Content, FileLabel, Request},
    saved,
};
use wasm_bindgen::prelude::wasm_bindgen;

thread_local! {
    static SESSION: RefCell<Session> = RefCell::default();
    static ATTACHMENTS: RefCell<Vec<Vec<u8>>> = RefCell::default();
}

fn main() {
    console_error_panic_hook::set_once();
}

/// Takes the piece at `offset` of the next request's attachment number `index`, which has `size` bytes in all.
/// Pieces come in order, so that a large file is never whole outside the engine.
#[wasm_bindgen]
pub fn attach(index: usize, size: usize, offset: usize, piece: &Uint8Array) {
    ATTACHMENTS.with_borrow_mut(|attachments| {
        if offset == 0 {
            attachments.truncate(index);
            attachments.push(vec![0; size]);
        }
        piece.copy_to(&mut attachments[index][offset..][..piece.length() as usize]);
    });
}

/// The encoded reply to a request with `count` attachments, followed by its own.
#[wasm_bindgen]
pub fn answer(request: &[u8], count: usize) -> Vec<Uint8Array> {
    let (mut attachments, mut results) = (ATTACHMENTS.take(), Vec::new());
    attachments.truncate(count);
    let reply = protocol::decode(request)
        .and_then(|request| SESSION.with_borrow_mut(|session| serve(session, request, attachments, &mut results)))
        .unwrap_or_else(|error| protocol::encode(&Result::<()>::Err(error)));
    results.insert(0, reply.as_slice().into());
    results
}

/// Starts afresh on one file. With [`report`], it lets the benchmarks time this very build.
#[wasm_bindgen]
pub fn load(name: String, bytes: Vec<u8>) -> std::result::Result<(), String> {
    let file = DataFile { name, bytes: bytes.into(), overrides: Settings::new(), role: Role::History };
    SESSION.take();
    SESSION.set(Session::load(vec![file]).map_err(|error| error.to_string())?);
    Ok(())
}

#[wasm_bindgen]
pub fn report(request: &str) -> std::result::Result<String, String> {
    SESSION.with_borrow(|session| engine::report_json(session, request)).map_err(|error| error.to_string())
}

fn serve(session: &mut Session, request: Request, given: Vec<Vec<u8>>, out: &mut Vec<Uint8Array>) -> Result<Vec<u8>> {
    match request {
        Request::Workbook(inputs) => {
            out.push(engine::workbook(session, &as_on_the_page(session, &inputs))?.as_slice().into())
        }
        Request::Identify(name) => return identify(&name, given.first().map_or(&[], Vec::as_slice), out).map(success),
        Request::Show { inputs, view, extent, is_embedded, outcomes } => {
            for (job, outcome) in &outcomes {
                session.accept(job, outcome);
            }
            let shown = engine::show(
                session,
                &inputs,
                view,
                extent,
                if is_embedded { Audience::Embed } else { Audience::Page },
            );
            return Ok(success(Answer { frame: engine::frame(session, &inputs), shown }));
        }
        Request::Load(labels) => session.set_files(files(labels, given))?,
        Request::Work(job) => out.push(engine::work(session, &job).as_slice().into()),
        Request::Save(labels, inputs) => {
            out.push(saved::write(files(labels, given).iter(), &as_on_the_page(session, &inputs))?.as_slice().into())
        }
        Request::Extract(inputs) => {
            let (files, inputs) = engine::extract(session, &as_on_the_page(session, &inputs))?;
            out.push(saved::write(files.iter(), &inputs)?.as_slice().into());
        }
    }
    Ok(success(()))
}

fn files(labels: Vec<FileLabel>, contents: Vec<Vec<u8>>) -> Vec<DataFile> {
    labels.into_iter().zip(contents).map(|(label, bytes)| label.with_bytes(bytes)).collect()
}

fn success(reply: impl Serialize) -> Vec<u8> {
    protocol::encode(&Result::Ok(reply))
}

fn identify(name: &str, bytes: &[u8], out: &mut Vec<Uint8Array>) -> Result<Content> {
    if saved::looks_like_one(bytes) {
        let (files, inputs) = saved::open(name, bytes)?;
        out.extend(files.iter().map(|file| Uint8Array::from(&file.bytes[..])));
        return Ok(Content::Analysis(files.iter().map(DataFile::label).collect(), inputs));
    }
    Ok(match engine::identify(name, bytes)? {
        Identity::History => Content::History,
        Identity::Forecasts => Content::Forecasts,
        Identity::Positions(positions) => Content::Positions(positions),
        Identity::Scenarios(scenarios) => Content::Scenarios(scenarios),
    })
}
