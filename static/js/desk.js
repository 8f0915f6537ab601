// The desk's pages: countdowns, and refreshing without losing what is being typed.

for (const { content } of document.querySelectorAll('meta[name="saved-form"]')) localStorage.removeItem(content);

// A browser without a viewer of its own would show the PDF's pane black.
document.documentElement.classList.toggle("no-pdf-viewer", navigator.pdfViewerEnabled === false);

function inWords(seconds) {
  const left = Math.abs(seconds);
  const [days, hours, minutes] = [left / 86400, (left / 3600) % 24, (left / 60) % 60].map(Math.floor);
  let span = `${minutes} min ${String(left % 60).padStart(2, "0")} s`;
  if (hours) span = `${hours} h ${minutes} min`;
  if (days) span = days > 1 ? `${days} days` : `${24 + hours} h`;
  return seconds > 0 ? `in ${span}` : `${span} ago`;
}

function count() {
  for (const timer of document.querySelectorAll(".countdown")) {
    timer.dataset.until ??= Date.now() + timer.dataset.seconds * 1000;
    timer.textContent = inWords(Math.round((timer.dataset.until - Date.now()) / 1000));
  }
}
count();
setInterval(count, 1000);
document.addEventListener("htmx:afterSwap", count);

function hasBeenTypedIn(form) {
  return [...form.querySelectorAll("input, textarea")].some((field) =>
    ["radio", "checkbox"].includes(field.type) ? field.checked !== field.defaultChecked : field.value !== field.defaultValue,
  );
}

// A refresh must not take the reader's place away. What was open or had the focus is found again by its words.
const live = (selector) => [...document.querySelectorAll(`#live :is(${selector})`)];
const identity = (element) => `${element.tagName} ${element.id} ${element.name} ${element.getAttribute("href")} ${element.textContent}`;
let place;

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.requestConfig.elt.id !== "poll" || !detail.shouldSwap) return;
  place = { open: live("details[open] > summary").map(identity), focus: identity(document.activeElement) };
  // Once someone has started on a form, only the part that says where things stand is refreshed.
  if (live("form[method=post]").some(hasBeenTypedIn) || document.activeElement.matches("#live select")) {
    detail.target = document.getElementById("standing");
    detail.selectOverride = "#standing";
  }
});
document.addEventListener("htmx:afterSwap", () => {
  if (!place) return;
  for (const summary of live("summary")) summary.parentElement.open ||= place.open.includes(identity(summary));
  if (document.activeElement === document.body) {
    live("a, button, summary, input").find((each) => identity(each) === place.focus)?.focus({ preventScroll: true });
  }
  place = undefined;
});

// "Enter the VWAP" leads to the field itself, which may come only with a refresh.
let ledTo = ["#needs", "#checks"].includes(location.hash) && location.hash;
function lead() {
  const field = ledTo && document.querySelector(`${ledTo} :is(input:not([type=hidden]), textarea)`);
  if (!field) return;
  ledTo = false;
  if (!document.activeElement.matches("a, button, input, select, summary, textarea")) field.focus();
}
addEventListener("load", () => {
  lead();
  document.addEventListener("htmx:afterSwap", lead);
});

// A second press while the first is on its way would enter an event or a comment twice.
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.method !== "post") return;
  if (event.target.dataset.sentAt > Date.now() - 5000) event.preventDefault();
  else event.target.dataset.sentAt = Date.now();
});
