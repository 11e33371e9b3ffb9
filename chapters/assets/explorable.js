// Shows the frame of a figure that matches its controls. Every frame was drawn when the book was
// built, and filed under a key. book/explorable.py describes those keys.
"use strict";

// Return a control's part of the key.
function stateOfControl(control) {
  if (control.type !== "checkbox") return control.value;
  return control.checked ? "1" : "0";
}

// Show the text of a slider's chosen option beside it, and give that text to screen readers.
function labelSlider(slider) {
  const texts = JSON.parse(slider.dataset.texts);
  const text = texts[slider.value];
  slider.nextElementSibling.textContent = text;
  slider.ariaValueText = text;
}

function makeExplorable(figure) {
  const frames = JSON.parse(figure.querySelector("script").textContent);
  const form = figure.querySelector("form");
  const frame = figure.querySelector(".frame");
  const spoken = figure.querySelector(".spoken");
  const controls = [...form.querySelectorAll("input, select")];
  const sliders = controls.filter(control => control.type === "range");

  function showFrame() {
    const key = controls.map(stateOfControl).join(",");
    frame.innerHTML = frames[key];
    sliders.forEach(labelSlider);
  }

  form.addEventListener("input", () => {
    showFrame();
    spoken.textContent = frame.querySelector(".says").textContent;
  });
  form.addEventListener("submit", event => event.preventDefault()); // Enter must not reload
  form.hidden = false; // without this script the controls would be dead, so they start hidden
  showFrame();
}

// The game has no frames, and a script of its own.
document.querySelectorAll("[data-explorable]:not(.game)").forEach(makeExplorable);
