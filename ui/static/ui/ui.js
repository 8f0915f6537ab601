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
  await navigator.clipboard.writeText(document.getElementById(target.dataset.copy).textContent);
  target.textContent = "Copied";
});
