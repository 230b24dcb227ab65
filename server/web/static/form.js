// Turns the form of a process into its request, shows that as curl and Python, and sends it.
const form = document.querySelector("#execute");
const fields = [...form.querySelectorAll(".field")];
const control = (field) => field.querySelector("[name]");

// As on the command line, a value is JSON if it parses, and text otherwise.
function parse(text, kind) {
  if (kind === "string" || (["scene", "file"].includes(kind) && !/^[[{]/.test(text))) return text;
  if (kind === "number" || kind === "integer") return Number(text);
  for (const candidate of [text, `[${text}]`]) {
    try { return JSON.parse(candidate); } catch { /* not in this form */ }
  }
  return text;
}

function inputs() {
  const given = {};
  for (const field of fields) {
    const text = control(field).value.trim(), { name, kind } = field.dataset;
    if (!text) continue;
    const isList = control(field).matches("textarea") && !/^[[{]/.test(text);
    given[name] = isList ? text.split(/\s*\n\s*/).map((line) => parse(line, kind)) : parse(text, kind);
  }
  return given;
}

function python(value) {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.map(python).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, entry]) => `${JSON.stringify(key)}: ${python(entry)}`).join(", ")}}`;
}

function showRequest() {
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const body = { inputs: inputs() }, { url, token } = form.dataset;
  document.querySelector("#curl").textContent = [
    `curl ${quoted(url)}`, token && '-H "Authorization: Bearer $TOKEN"', "-H 'Content-Type: application/json'",
    `-d ${quoted(JSON.stringify(body))}`,
  ].filter(Boolean).join(" \\\n  ");
  const headers = token ? '    headers={"Authorization": f"Bearer {token}"},\n' : "";
  document.querySelector("#python").textContent =
    `import httpx\n\nresults = httpx.post(\n    ${JSON.stringify(url)},\n    json=${python(body)},\n${headers}    timeout=None,\n).json()`;
}

function showError(message, field) {
  (field?.querySelector(".error") ?? document.querySelector("#error")).textContent = message;
  if (!field) return;
  field.closest("details")?.setAttribute("open", "");
  control(field).setAttribute("aria-invalid", "true");
  control(field).focus();
}

function put(field, value) {
  const input = control(field);
  input.value = input.matches("textarea") ? `${input.value.trim()}\n${value}`.trim() : value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

function upload(files, status) {
  const body = new FormData(), request = new XMLHttpRequest();
  for (const file of files) body.append("file", file);
  return new Promise((resolve, reject) => {
    request.open("POST", `${form.dataset.root}/uploads`);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => (status.textContent = `Uploading, ${Math.round((100 * loaded) / total)}%`);
    request.onloadend = () => (request.status === 201 ? resolve(request.response.href) : reject(new Error(request.response?.detail ?? "The upload failed.")));
    request.send(body);
  });
}

for (const field of fields) {
  const chooser = field.querySelector("[type=file]"), status = field.querySelector(".status");
  field.querySelector(".pick")?.addEventListener("change", ({ target }) => target.value && put(field, target.value));
  field.querySelector(".browse")?.addEventListener("click", () => chooser.click());
  chooser?.addEventListener("change", async () => {
    const files = [...chooser.files];
    // In a list each file is a scene, unless a metadata file makes them one product.
    const apart = control(field).matches("textarea") && files.every(({ name }) => /\.(tiff?|tar|tgz|gz|zip|hdf)$/i.test(name));
    try {
      for (const group of apart ? files.map((file) => [file]) : [files]) put(field, await upload(group, status));
      status.textContent = `Uploaded ${files.length === 1 ? files[0].name : `${files.length} files`}`;
    } catch (error) {
      status.textContent = "";
      showError(error.message, field);
    }
    chooser.value = "";
  });
}

form.addEventListener("input", ({ target }) => {
  target.removeAttribute("aria-invalid");
  target.closest(".field").querySelector(".error").textContent = "";
  showRequest();
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const run = document.querySelector("#run");
  run.disabled = true;
  showError("");
  try {
    const headers = { "Content-Type": "application/json", Prefer: "respond-async" };
    const response = await fetch(form.dataset.url, { method: "POST", headers, body: JSON.stringify({ inputs: inputs() }) });
    const answer = await response.json();
    if (response.ok) {
      sessionStorage.setItem(form.dataset.url, JSON.stringify(fields.map((field) => control(field).value)));
      location.assign(`${form.dataset.root}/jobs/${answer.jobID}#follow`);
    } else showError(answer.detail, fields.find((field) => field.dataset.name === answer.input?.match(/^\w+/)?.[0]));
  } catch {
    showError("The server did not answer. Try again.");
  }
  run.disabled = false;
});

// After a failed job, the form comes back as it was sent.
JSON.parse(sessionStorage.getItem(form.dataset.url) ?? "[]").forEach((value, index) => {
  if (!value || !fields[index]) return;
  control(fields[index]).value = value;
  fields[index].closest("details")?.setAttribute("open", "");
});
showRequest();
