//! Downloads the open analysis, and its working.

use tailgauge::internal::protocol::Request;

use super::{identify::SAVED_ENDING, queue::Intake};
use crate::{download::file_name, host, state::Notice, work::Document};

const WORKBOOK_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

impl Intake {
    pub fn save(self) {
        self.attempt(async move {
            let saving = self.app.peek(Document::clone);
            host::download(&(saving.title() + SAVED_ENDING), &self.engine.main.save().await?, "application/json");
            self.storage.note_saved(&saving);
            self.app.notify(Notice::info("Saved, with your data in it. Drop the file on this page to open it again."));
            Ok(())
        });
    }

    pub fn save_workbook(self) {
        self.attempt(async move {
            let name = file_name(&format!("{} working", self.app.peek(Document::title)), "xlsx");
            host::download(&name, &self.engine.main.export(Request::Workbook).await?, WORKBOOK_TYPE);
            Ok(())
        });
    }
}
