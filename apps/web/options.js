// Checks a call's options, and makes the kernel that they name.

// The enums of phasorblur.h.
const borders = { clamp: 0, mirror: 1, zero: 2, "wrap-x": 3 };
const transfers = { srgb: 0, linear: 1, pq: 4, hlg: 5 };
const [u8, u16, f32] = [0, 1, 3];
const [rgb, rgba] = [2, 3];

// Those that a plan is made for, and those that a stream can change between frames.
const planOptions = {
  kernel: "string", components: "number", aperture: "string number object", rotation: "number",
  roundness: "number", softness: "number", aspect: "number", highlights: "number",
  border: "string", transfer: "string", exact: "boolean", dither: "boolean", live: "boolean",
  steady: "number",
};
const optionTypes = {
  ...planOptions, radius: "number", mask: "object", invertMask: "boolean", disparity: "object",
  depth: "object", invertMap: "boolean", mapRange: "object", focus: "number", focusAt: "object",
  sharpZone: "number", out: "object",
};

function checkOptions(options) {
  if (options?.radius === undefined) throw new TypeError("the options need a radius");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(optionTypes, name)) throw new TypeError(`no option is named ${name}`);
    if (value !== undefined && !optionTypes[name].includes(typeof value))
      throw new TypeError(`${name} cannot be of type ${typeof value}`);
  }
  const shapesAperture = options.rotation ?? options.roundness ?? options.softness;
  if (options.aperture === undefined && shapesAperture !== undefined)
    throw new TypeError("rotation, roundness and softness need an aperture");
  if (options.aperture !== undefined && (options.kernel ?? options.components) !== undefined)
    throw new TypeError("an aperture takes the place of kernel and components");
  checkDepthOptions(options);
}

function checkDepthOptions(options) {
  const has = (name) => options[name] !== undefined;
  if (!has("disparity") && !has("depth")) {
    const stray = ["invertMap", "mapRange", "focus", "focusAt", "sharpZone"].find(has);
    if (stray) throw new TypeError(`${stray} needs a disparity or a depth`);
    return;
  }
  if (has("disparity") && has("depth")) throw new TypeError("give a disparity or a depth, not both");
  if (has("focus") ? has("focusAt") : !has("focusAt") && !has("mask"))
    throw new TypeError("a map of depths needs either focus or focusAt");
  const { focusAt, mapRange } = options;
  const isPair = (pair, test) => Array.isArray(pair) && pair.length === 2 && pair.every(test);
  if (has("focusAt") && !isPair(focusAt, (value) => value === (value | 0)))
    throw new TypeError("focusAt must be [x, y], in whole pixels");
  if (has("mapRange") && !isPair(mapRange, Number.isFinite))
    throw new TypeError("mapRange must be [low, high]");
  if (has("mapRange") && !(mapRange[0] < mapRange[1])) throw new RangeError("mapRange must rise");
}

/** Equal for options that one plan serves. A picture counts by its pixels, which may change. */
function planKey(options) {
  const hash = (data) => data.reduce((sum, byte) => (Math.imul(sum, 16777619) ^ byte) | 0, 1);
  return Object.keys(planOptions).map((name) => options[name]).map((value) =>
    isBytes(value?.data) ? [value.width, hash(value.data)] : value).join();
}

function choose(what, name, choices) {
  if (Object.hasOwn(choices, name)) return choices[name];
  throw new RangeError(`${what} is ${name}, but must be one of ${Object.keys(choices).join(", ")}`);
}

const isBytes = (data) => data instanceof Uint8Array || data instanceof Uint8ClampedArray;

function checkPicture(what, picture) {
  const { data, width, height } = picture ?? {};
  if (!isBytes(data) || data.length !== 4 * width * height)
    throw new TypeError(`${what} must have a width, a height, and data with 4 bytes to a pixel`);
}

/** Returns the fields of its phb_view. */
function copyPicture(scope, what, picture) {
  checkPicture(what, picture);
  const { data, width, height } = picture;
  return { width, height, plane0: scope.copy(data), stride0: 4 * width };
}

function makeKernel(scope, options) {
  const { core } = scope;
  const { aperture, softness, kernel = "disc", components = 0 } = options;
  const make = (create, ...values) => scope.make(create, core._phb_kernel_destroy, ...values);
  if (aperture === undefined) {
    if (components !== (components | 0)) throw new RangeError("components must be a whole number");
    const name = scope.copy(new TextEncoder().encode(`${kernel}\0`));
    return make(core._phb_kernel_named, name, components);
  }
  const blades = typeof aperture === "number" ? aperture : 0;
  const has_softness = softness !== undefined;
  const shape = scope.struct("aperture", { ...options, blades, has_softness });
  if (typeof aperture === "string") choose("aperture, if a name,", aperture, { circle: 0 });
  if (typeof aperture !== "object") return make(core._phb_kernel_aperture, shape, 0, 0);
  const view = copyPicture(scope, "the aperture", aperture);
  const layout = scope.struct("layout", { ...view, pixels: rgba });
  return make(core._phb_kernel_aperture, shape, layout, scope.struct("view", view));
}
