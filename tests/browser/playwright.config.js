import { defineConfig } from "@playwright/test";
import { findProgram } from "./programs.js";

export default defineConfig({
  outputDir: "results",
  reporter: "list",
  forbidOnly: true,
  // The page itself keeps every core busy.
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 20_000,
    launchOptions: { executablePath: process.env.CHROMIUM ?? findProgram("chromium") },
  },
});
