// Files can be dropped anywhere on the upload page, and an upload that would be refused is stopped before it is sent.

const form = document.querySelector("form.upload");

if (form) {
  const input = form.querySelector("input[type=file]");
  const status = document.getElementById("chosen");
  const { mostBytes, mostFiles } = input.dataset;

  const complaint = () => {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    if (input.files.length > mostFiles) return `At most ${mostFiles} files can be sent at once. Send a zip of them.`;
    if (bytes > mostBytes) return `This is larger than ${mostBytes / 1e6} MB, which is the limit. Zip it first.`;
    return "";
  };

  const describe = () => {
    const names = [...input.files].map((file) => file.name);
    input.setCustomValidity(complaint());
    status.textContent = complaint() || names.slice(0, 8).join(", ") + (names.length > 8 ? ", …" : "");
  };

  input.addEventListener("change", describe);
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    if (event.dataTransfer.files.length) input.files = event.dataTransfer.files;
    describe();
  });
  form.addEventListener("submit", (event) => {
    if (form.reportValidity()) status.textContent = "Sending…";
    else event.preventDefault();
  });
}
