// The page is whole without this. It adds the playhead, and zooming in the flame graph.
"use strict";

function followSound(timeline, audio, playhead) {
  const from = Number(timeline.dataset.from);
  const length = Number(timeline.dataset.to) - from;
  const soundFrom = Number(audio.dataset.from);
  const plot = timeline.querySelector(".plot");

  function draw() {
    const share = (soundFrom + audio.currentTime - from) / length;
    playhead.hidden = share < 0 || share > 1;
    playhead.style.left = `${plot.offsetLeft + share * plot.offsetWidth}px`;
    if (!audio.paused) requestAnimationFrame(draw);
  }
  audio.addEventListener("play", draw);
  audio.addEventListener("seeked", () => audio.paused && draw());
  timeline.style.cursor = "pointer";
  timeline.addEventListener("click", (event) => {
    const box = plot.getBoundingClientRect();
    const time = from + (length * (event.clientX - box.left)) / box.width;
    audio.currentTime = Math.max(time - soundFrom, 0);
    audio.play().catch(() => {});
  });
}

function zoomTo(flame, chosen) {
  for (const frame of flame.querySelectorAll(".frame")) {
    const above = frame.contains(chosen);
    frame.classList.toggle("wide-open", above);
    frame.classList.toggle("aside-of-it", !above && !chosen.contains(frame));
  }
}

const timeline = document.getElementById("timeline");
const audio = document.querySelector("audio");
if (timeline && audio) followSound(timeline, audio, document.getElementById("playhead"));

const flame = document.getElementById("flame");
flame?.addEventListener("click", (event) => {
  if (event.target.matches("button")) zoomTo(flame, event.target.parentElement);
});
