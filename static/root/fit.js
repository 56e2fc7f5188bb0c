// For a page that embeds Tailgauge: keeps each of its frames as tall as what it shows.
addEventListener("message", ({ source, data }) => {
  if (data?.type !== "tailgauge:size") return;
  for (const frame of document.querySelectorAll("iframe")) {
    if (frame.contentWindow === source) frame.style.height = `${Number(data.height)}px`;
  }
});
