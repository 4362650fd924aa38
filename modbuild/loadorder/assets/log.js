"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const plugins = all(".plugin");

// The searchable text of an entry leaves out the messages that are filtered away.
function textOf(article) {
  return all("h3, pre, p, .tag, .message:not([hidden])", article).map((part) => part.textContent).join(" ").toLowerCase();
}

function filter() {
  const kinds = new Set(all("#kinds input:checked").map((box) => box.value));
  for (const message of all(".message")) message.hidden = !kinds.has(message.dataset.kind);

  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const state = byId("state").value;
  const withMessages = byId("with-messages").checked;
  for (const article of all("article")) {
    const text = words.length ? textOf(article) : "";
    article.hidden =
      !words.every((word) => text.includes(word)) ||
      (state !== "" && !article.classList.contains(state)) ||
      (withMessages && !article.querySelector(".message:not([hidden])"));
  }
  for (const section of all("section:not(#summary)")) section.hidden = !section.querySelector("article:not([hidden])");
  byId("shown").textContent = `${plugins.filter((plugin) => !plugin.hidden).length} of ${plugins.length} plugins shown`;
}

const root = document.documentElement;
root.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
byId("theme").addEventListener("click", () => {
  root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
});
for (const event of ["input", "change"]) document.querySelector("aside").addEventListener(event, filter);
filter();
