// Sends data to an embedded Tailgauge, shows what it answers, and fits each frame to its content.
const sent = /** @type {HTMLIFrameElement} */ (document.getElementById("sent"));
const units = /** @type {HTMLInputElement} */ (document.getElementById("units"));
const answer = /** @type {HTMLOutputElement} */ (document.getElementById("answer"));
const origin = new URL(sent.src).origin;

const rows = Array.from({ length: 300 }, (_, day) => {
  const date = new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);
  return `${date},${(50 + 4 * Math.sin(day / 20) + Math.sin(day * day)).toFixed(2)}`;
});

function send() {
  const message = {
    type: "tailgauge:load",
    files: [{ name: "ACME.csv", text: ["Date,Close", ...rows].join("\n") }],
    holdings: { ACME: Number(units.value) },
    settings: { method: "historical", confidence: "95%" },
  };
  sent.contentWindow?.postMessage(message, origin);
}

addEventListener("message", ({ data, source, origin: sender }) => {
  const frame = [...document.querySelectorAll("iframe")].find((frame) => frame.contentWindow === source);
  if (!frame || sender !== origin) return;
  if (data.type === "tailgauge:size") frame.style.height = `${data.height}px`;
  if (frame !== sent) return;
  if (data.type === "tailgauge:ready") send();
  if (data.type === "tailgauge:result") answer.value = data.figures.var.toFixed(2);
  if (data.type === "tailgauge:error") answer.value = `not known (${data.message})`;
});
units.addEventListener("input", send);
// The frame may have been ready before this script ran.
send();

export {};
