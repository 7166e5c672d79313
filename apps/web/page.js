// The page's controls. worker.js does the work.
"use strict";

const element = (id) => document.getElementById(id);
const source = new Blob([element("worker").textContent], { type: "text/javascript" });
const worker = new Worker(URL.createObjectURL(source));
let photoName; // Once there is a photograph.

function ask(job, argument) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ job, argument }, [port2]);
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data: { result, error } }) =>
      error === undefined ? resolve(result) : reject(new Error(error));
  });
}

/** A handler that shows its failure. */
const reporting = (handler) => async (event) => {
  element("error").textContent = "";
  try {
    await handler(event);
  } catch (error) {
    element("error").textContent = error.message;
  }
};

function options() {
  const shape = element("aperture").value;
  return {
    radius: element("radius").valueAsNumber,
    highlights: element("highlights").valueAsNumber,
    invertMask: element("invert").checked,
    dither: true,
    ...(shape === "ring" ? { kernel: shape } : { aperture: Number(shape) || shape }),
  };
}

// One preview is made at a time. Settings that come and go meanwhile are passed over.
let drawing = false;
let stale = false;

async function redraw() {
  for (const id of ["radius", "highlights"]) element(`${id}-value`).value = element(id).value;
  stale = photoName !== undefined;
  if (drawing) return;
  drawing = true;
  try {
    while (stale) {
      stale = false;
      const wanted = options();
      const { image, milliseconds } = await ask("preview", wanted);
      const { width, height } = image;
      const canvas = Object.assign(element("picture"), { width, height });
      canvas.getContext("2d").putImageData(image, 0, 0);
      document.body.classList.add("showing");
      element("status").textContent =
        `Radius ${wanted.radius}: ${width} × ${height} in ${Math.round(milliseconds)} ms`;
    }
  } finally {
    drawing = false;
  }
}

async function openPhoto(file) {
  const { width, height } = await ask("openPhoto", file);
  photoName = element("photo-name").value = file.name;
  element("radius").max = Math.min(1000, Math.max(64, Math.round(Math.max(width, height) / 12)));
  element("save").disabled = false;
}

async function openMask(file) {
  await ask("openMask", file);
  element("mask-name").value = file?.name ?? "None";
  element("mask-controls").hidden = !file;
}

for (const [id, open] of [["photo", openPhoto], ["mask", openMask]]) {
  element(id).onchange = reporting(async ({ target }) => {
    const [file] = target.files;
    target.value = ""; // The same file may be chosen again.
    if (file) await open(file).then(redraw);
  });
}
for (const id of ["radius", "highlights", "aperture", "invert"])
  element(id).oninput = reporting(redraw);
element("remove").onclick = reporting(() => openMask().then(redraw));

// A file is the mask if it is dropped on that button, or is named so, or is the second of two.
document.ondragover = (event) => event.preventDefault();
document.ondrop = reporting(async (event) => {
  event.preventDefault();
  const named = (file) => /mask|matte/i.test(file.name);
  const files = [...event.dataTransfer.files].sort((a, b) => named(a) - named(b));
  const onMask = element("mask").parentElement.contains(event.target);
  const [photo, mask] = files.length === 1 && (onMask || (named(files[0]) && photoName))
    ? [undefined, files[0]] : files;
  if (photo) await openPhoto(photo).then(redraw);
  if (mask) await openMask(mask).then(redraw);
});

element("save").onclick = reporting(async ({ target }) => {
  target.disabled = true;
  element("status").textContent = "Blurring at full size…";
  try {
    const href = URL.createObjectURL(await ask("save", options()));
    const download = `${photoName.replace(/\.[^.]*$/, "")}-blurred.png`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    element("status").textContent = `Saved ${download}`;
  } finally {
    target.disabled = false;
  }
});
worker.onerror = ({ message }) => {
  element("error").textContent = `This browser cannot run the blur: ${message}`;
};
redraw();
