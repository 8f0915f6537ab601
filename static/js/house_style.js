// Shows where in the sample the sentence being edited has gone.
document.addEventListener("htmx:afterSwap", () => {
  const field = document.activeElement;
  const frame = document.querySelector(".house-style-sheet");
  if (!frame || field.tagName !== "TEXTAREA") return;

  const [words] = field.value.split(/\{\w*\}/).map((part) => part.trim()).sort((a, b) => b.length - a.length);
  const passages = [...frame.querySelectorAll(".sheet :is(h2, p, td)")];
  const passage = words && passages.find((each) => each.textContent.includes(words));
  if (!passage) return;
  passage.classList.add("house-style-in-hand");
  frame.scrollTop += passage.getBoundingClientRect().top - frame.getBoundingClientRect().top - frame.clientHeight / 3;
});
