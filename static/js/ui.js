// The little that every page shares. Pages work without it.

const trouble = () => document.getElementById("trouble");

document.addEventListener("DOMContentLoaded", () => document.querySelector(".error-summary")?.focus());

// A page that updates itself must say so when it no longer does.
document.addEventListener("htmx:sendError", () => {
  trouble().textContent = "Exdate cannot be reached. What you see may be out of date.";
});
document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  const isSentence = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  trouble().textContent = isSentence
    ? xhr.responseText
    : `The last request failed (error ${xhr.status}). What you see may be out of date.`;
});
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful) trouble().textContent = "";
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.addEventListener("click", async ({ target }) => {
  if (!target.dataset?.copy) return;
  const source = document.getElementById(target.dataset.copy);
  try {
    await navigator.clipboard.writeText(source.textContent);
    target.textContent = "Copied";
  } catch {
    // A site that is not served over HTTPS has no clipboard.
    getSelection().selectAllChildren(source);
    target.textContent = "Selected: copy it now";
  }
});

// A form may keep what is typed under "exdate:<user>:…", with the time in `at`: for a week, or until its user signs out.
const KEPT_FOR_MS = 7 * 24 * 3600 * 1000;
const keptUnder = (prefix) => Object.keys(localStorage).filter((key) => key.startsWith(prefix));

document.addEventListener("submit", (event) => {
  const unsaved = event.target.dataset.forgets ? keptUnder(event.target.dataset.forgets) : [];
  if (!unsaved.length) return;
  if (!confirm("You have typed terms or text that are not saved. Sign out and discard them?")) event.preventDefault();
  else for (const key of unsaved) localStorage.removeItem(key);
});
for (const key of keptUnder("exdate:")) {
  if (JSON.parse(localStorage.getItem(key)).at < Date.now() - KEPT_FOR_MS) localStorage.removeItem(key);
}
