//! What a job is, and how one is done here or by a worker.

use std::any::type_name;

use serde::{Serialize, de::DeserializeOwned};

use super::{
    board::Ticket,
    outcome::Outcome,
    protocol::{decode, encode},
    session::Session,
};
use crate::basics::{Error, Result};

/// A piece of slow work. Its fields are all that it reads beside the loaded files, so a change to
/// anything else starts no new job.
///
/// Jobs and their results travel as postcard, which keeps infinities but cannot skip or flatten a field.
pub trait Job: Serialize + DeserializeOwned {
    type Output: Serialize + DeserializeOwned;

    /// Does the work. Callers use [`Self::outcome`] or [`Self::now`], which keep the result.
    fn run(&self, session: &Session) -> Result<Self::Output>;

    /// Returns the result if it is known. If not, the job is done at once, unless a view is collecting its jobs.
    fn outcome(&self, session: &Session) -> Outcome<Self::Output> {
        fetch(self, session, true)
    }

    /// Returns the result, and does the job at once if it is not known.
    fn now(&self, session: &Session) -> Result<Self::Output> {
        fetch(self, session, false).ready().expect("a job that is not postponed is done")
    }
}

fn fetch<J: Job>(job: &J, session: &Session, may_wait: bool) -> Outcome<J::Output> {
    let ticket =
        Ticket { files: session.dataset.fingerprint(), kind: type_name::<J>().to_owned(), fields: encode(job) };
    if let Some(known) = session.board.borrow_mut().result(&ticket) {
        return Outcome::Ready(decode::<Result<J::Output>>(known).flatten());
    }
    if may_wait && session.board.borrow_mut().postpone(&ticket) {
        return Outcome::Pending;
    }
    let result = job.run(session);
    session.board.borrow_mut().insert(ticket, encode(&result));
    Outcome::Ready(result)
}

/// A type of job, as a worker needs to know it.
pub struct JobKind {
    name: &'static str,
    run: fn(&Session, &[u8]) -> Vec<u8>,
}

impl JobKind {
    pub fn of<J: Job>() -> Self {
        Self {
            name: type_name::<J>(),
            run: |session, fields| encode(&decode(fields).and_then(|job: J| job.run(session))),
        }
    }

    /// Does the job on a ticket, which is one of `kinds`. If it is meant for other files, the result is empty.
    pub fn work(kinds: &[Self], session: &Session, ticket: &Ticket) -> Vec<u8> {
        match kinds.iter().find(|kind| kind.name == ticket.kind) {
            _ if ticket.files != session.dataset.fingerprint() => Vec::new(),
            Some(kind) => (kind.run)(session, &ticket.fields),
            None => encode(&Result::<()>::Err(Error::system(format!("The engine has no job {}.", ticket.kind)))),
        }
    }
}
