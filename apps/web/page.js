// The page's controls. worker.js does the work.
"use strict";

const element = (id) => document.getElementById(id);
const source = new Blob([element("worker").textContent], { type: "text/javascript" });
const worker = new Worker(URL.createObjectURL(source));
let photoName = "Sample";
let camera; // Its video element, while it runs.
let focus; // Where the picture was clicked, in fractions of its width and height.
const drawnMaps = new Set(); // The ids of maps that the page made, which suit no other picture.

function ask(job, argument, ...handedOver) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ job, argument }, [port2, ...handedOver]);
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
    lamps: element("lamps").valueAsNumber,
    invertMask: element("invert-mask").checked,
    invertMap: element("invert-depth").checked,
    focus,
    dither: true,
    ...(shape === "ring" ? { kernel: shape } : { aperture: Number(shape) || shape }),
  };
}

function show({ image, warnings, milliseconds }, radius) {
  element("warning").textContent = warnings.map((text) => `Note: ${text}.`).join(" ");
  const [width, height] = [image.width ?? image.displayWidth, image.height ?? image.displayHeight];
  const canvas = element("picture");
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  if (image instanceof ImageData) {
    canvas.getContext("2d").putImageData(image, 0, 0);
  } else {
    canvas.getContext("2d").drawImage(image, 0, 0);
  }
  element("status").textContent =
    `Radius ${radius}: ${width} × ${height} in ${Math.round(milliseconds)} ms`;
}

function showValues() {
  for (const id of ["radius", "lamps"]) element(`${id}-value`).value = element(id).value;
}

// One preview is made at a time. Settings that come and go meanwhile are skipped.
let drawing = false;
let stale = false;

async function redraw() {
  showValues();
  stale = true;
  if (drawing) return;
  drawing = true;
  try {
    while (stale && !camera) {
      stale = false;
      const wanted = options();
      const result = await ask("preview", wanted);
      if (!camera) show(result, wanted.radius);
    }
  } finally {
    drawing = false;
  }
}

function nameMap(id, name, isDrawn = false) {
  element(`${id}-name`).value = name ?? "None";
  element(`${id}-controls`).hidden = name === undefined;
  drawnMaps[isDrawn ? "add" : "delete"](id);
  if (isDrawn) element(`invert-${id}`).checked = false;
  if (id !== "depth") return;
  focus = undefined;
  element("picture").classList.toggle("focusable", name !== undefined);
}

/** With no file, removes the map. */
async function openMap(id, file) {
  await ask(id === "mask" ? "openMask" : "openDepth", file);
  nameMap(id, file?.name);
}

async function removeDrawnMaps() {
  for (const id of [...drawnMaps]) await openMap(id);
}

function namePhoto(name, { width, height }) {
  photoName = element("photo-name").value = name;
  element("radius").max = Math.min(1000, Math.max(64, Math.round(Math.max(width, height) / 12)));
  element("save").disabled = false;
}

async function openSample() {
  const sample = await ask("openSample");
  namePhoto("Sample", sample);
  nameMap("mask");
  nameMap("depth", "Sample", true);
  focus = sample.focus;
  await redraw();
}

async function openPhoto(file) {
  const size = await ask("openPhoto", file);
  stopCamera();
  await removeDrawnMaps();
  namePhoto(file.name, size);
  focus = undefined;
}

function stopCamera() {
  for (const track of camera?.srcObject.getTracks() ?? []) track.stop();
  camera = undefined;
  element("camera").textContent = "Use the camera";
}

async function startCamera() {
  const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true });
  element("camera").disabled = true;
  try {
    if (!navigator.mediaDevices) throw new Error("the page must come from a file or over HTTPS");
    video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { width: 1280, height: 720 } });
  } catch (error) {
    throw new Error(`The camera cannot be used: ${error.message || error.name}`);
  } finally {
    element("camera").disabled = false;
  }
  camera = video;
  element("camera").textContent = "Stop the camera";
  video.srcObject.getVideoTracks()[0].onended = reporting(async () => {
    await leaveCamera();
    throw new Error("The camera has stopped");
  });
  await Promise.all([video.play(), ask("openCamera")]);
  if (camera !== video) return;
  namePhoto("Camera", { width: video.videoWidth, height: video.videoHeight });
  nameMap("mask", "An oval", true);
  nameMap("depth");
  showValues();
  // One frame is blurred at a time. Those that come meanwhile are skipped.
  while (camera === video) {
    await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
    if (camera !== video) return;
    const [frame, wanted] = [new VideoFrame(video), options()];
    const result = await ask("frame", { frame, options: wanted }, frame);
    if (camera === video) show(result, wanted.radius);
    result.image.close?.();
  }
}

async function leaveCamera() {
  stopCamera();
  await openSample();
}

element("camera").onclick = reporting(async () => {
  if (camera) return leaveCamera();
  try {
    await startCamera();
  } catch (error) {
    if (camera) await leaveCamera();
    throw error;
  }
});

const openers = {
  photo: openPhoto,
  mask: (file) => openMap("mask", file),
  depth: (file) => openMap("depth", file),
};
for (const [id, open] of Object.entries(openers)) {
  element(id).onchange = reporting(async ({ target }) => {
    const [file] = target.files;
    target.value = ""; // The same file may be chosen again.
    if (file) await open(file).then(redraw);
  });
}
for (const id of ["radius", "lamps", "aperture", "invert-mask", "invert-depth"])
  element(id).oninput = reporting(redraw);
for (const id of ["mask", "depth"])
  element(`remove-${id}`).onclick = reporting(() => openMap(id).then(redraw));

element("picture").onclick = reporting(async ({ target, offsetX, offsetY }) => {
  if (element("depth-controls").hidden) return;
  focus = [offsetX / target.clientWidth, offsetY / target.clientHeight];
  await redraw();
});

/**
 * Pairs each dropped file with its opener's id. A lone file is what the button under it takes. A
 * name can say that a file is a map, and otherwise the second file is the mask.
 */
function rolesOf(files, target) {
  const under = Object.keys(openers).find((id) => element(id).parentElement.contains(target));
  if (files.length === 1 && under) return [[under, files[0]]];
  const named = ({ name }) =>
    /mask|matte/i.test(name) ? "mask" : /depth|disparity/i.test(name) ? "depth" : undefined;
  const sorted = [...files].sort((a, b) => Boolean(named(a)) - Boolean(named(b)));
  const hasPhoto = photoName !== "Sample";
  return sorted.map((file, i) =>
    [i > 0 ? named(file) ?? "mask" : (hasPhoto && named(file)) || "photo", file]);
}

document.ondragover = (event) => event.preventDefault();
document.ondrop = reporting(async (event) => {
  event.preventDefault();
  try {
    for (const [id, file] of rolesOf([...event.dataTransfer.files], event.target))
      await openers[id](file);
  } finally {
    await redraw();
  }
});

element("save").onclick = reporting(async ({ target }) => {
  target.disabled = true;
  element("status").textContent = "Blurring at full size…";
  try {
    const href = URL.createObjectURL(await (camera
      ? new Promise((resolve) => element("picture").toBlob(resolve)) : ask("save", options())));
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
reporting(openSample)();
