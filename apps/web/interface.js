// The JavaScript interface over the C one. phasorblur.d.mts has its contract, and Emscripten
// defines createCore.

// The structs of phasorblur.h, after their `size`. They grow only at the end, so these stay right.
// A field is 32 bits, unless it is marked as a double or as 64 bits that stay 0.
const structs = {
  layout: "width height pixels sample bits alpha matrix full_range transfer gamma:double curve context",
  view: `x y width height plane0 plane1 plane2 stride0 stride1 stride2 pixel_stride
         channel_stride`,
  aperture: "blades rotation:double roundness:double has_softness softness:double",
  options: `radius:double max_radius:double aspect:double highlights:double border exact threads
            isa device half_precision tuning max_bytes:64 missing dither`,
  map: `kind width height sample has_range least:double greatest:double focus:double
        focal_length:double f_number:double sensor_width:double map_unit:double
        scale_least:double scale_greatest:double inverted lens_model`,
};

// Its enums.
const borders = { clamp: 0, mirror: 1, zero: 2, "wrap-x": 3 };
const transfers = { srgb: 0, linear: 1, pq: 4, hlg: 5 };
const matrices = { bt709: 0, bt470bg: 1, smpte170m: 1, "bt2020-ncl": 2 };
const [u8, u16, f32] = [0, 1, 3];
const [rgba, maskKind, noAlpha] = [3, 3, 2];
const frameFormats = {
  RGBA: { pixels: rgba }, RGBX: { pixels: rgba, alpha: noAlpha },
  BGRA: { pixels: 5 }, BGRX: { pixels: 5, alpha: noAlpha }, NV12: { pixels: 6 },
};
for (const [name, pixels] of Object.entries({ I420: 8, I422: 11, I444: 14 })) {
  frameFormats[name] = { pixels };
  for (const bits of [10, 12]) frameFormats[`${name}P${bits}`] = { pixels, sample: u16, bits };
}

const optionTypes = {
  radius: "number", kernel: "string", components: "number", aperture: "string number object",
  rotation: "number", roundness: "number", softness: "number", aspect: "number",
  highlights: "number", border: "string", transfer: "string", exact: "boolean", dither: "boolean",
  mask: "object", invertMask: "boolean",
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
}

function choose(what, name, choices) {
  if (Object.hasOwn(choices, name)) return choices[name];
  throw new RangeError(`${what} is ${name}, but must be one of ${Object.keys(choices).join(", ")}`);
}

const isBytes = (data) => data instanceof Uint8Array || data instanceof Uint8ClampedArray;

/** One call's share of the module's memory, and the handles that it made. */
class Call {
  #core;
  #undo = [];

  constructor(core) {
    this.#core = core;
  }

  end() {
    while (this.#undo.length > 0) this.#undo.pop()();
  }

  /** Valid until the next allocation, which may move the memory. */
  bytes(address, size) {
    return this.#core.HEAPU8.subarray(address, address + size);
  }

  allocate(size) {
    const address = size < 2 ** 31 ? this.#core._malloc(size) : 0;
    if (address === 0) throw new RangeError("the image is too large for the module's memory");
    this.#undo.push(() => this.#core._free(address));
    return address;
  }

  copy({ buffer, byteOffset, byteLength }) {
    const address = this.allocate(byteLength);
    this.bytes(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  struct(name, values) {
    const image = new DataView(new ArrayBuffer(128));
    let end = 4;
    for (const [field, type] of structs[name].split(/\s+/).map((word) => word.split(":"))) {
      const value = Number(values[field] ?? 0);
      const size = type ? 8 : 4;
      const offset = Math.ceil(end / size) * size;
      if (type !== "double" && value !== (value | 0))
        throw new RangeError(`${field} is ${value}, but must be a whole number`);
      image[type === "double" ? "setFloat64" : "setInt32"](offset, value, true);
      end = offset + size;
    }
    image.setUint32(0, end, true);
    return this.copy(image);
  }

  check(status) {
    if (status !== 0) throw new RangeError(this.#core.UTF8ToString(this.#core._phb_last_error()));
  }

  /** Calls a function whose last argument gets a handle. */
  make(create, destroy, ...values) {
    const place = this.allocate(4);
    this.check(create(...values, place));
    const handle = this.#core.HEAPU32[place / 4];
    this.#undo.push(() => destroy(handle));
    return handle;
  }
}

function copyPicture(call, what, picture) {
  const { data, width, height } = picture ?? {};
  if (!isBytes(data) || data.length !== 4 * width * height)
    throw new TypeError(`${what} must have a width, a height, and data with 4 bytes to a pixel`);
  return { width, height, plane0: call.copy(data), stride0: 4 * width };
}

function makeKernel(core, call, options) {
  const { aperture, softness, kernel = "disc", components = 0 } = options;
  const make = (create, ...values) => call.make(create, core._phb_kernel_destroy, ...values);
  if (aperture === undefined) {
    if (components !== (components | 0)) throw new RangeError("components must be a whole number");
    const name = call.copy(new TextEncoder().encode(`${kernel}\0`));
    return make(core._phb_kernel_named, name, components);
  }
  const blades = typeof aperture === "number" ? aperture : 0;
  const has_softness = softness !== undefined;
  const shape = call.struct("aperture", { ...options, blades, has_softness });
  if (typeof aperture === "string") choose("aperture, if a name,", aperture, { circle: 0 });
  if (typeof aperture !== "object") return make(core._phb_kernel_aperture, shape, 0, 0);
  const view = copyPicture(call, "the aperture", aperture);
  const layout = call.struct("layout", { ...view, pixels: rgba });
  return make(core._phb_kernel_aperture, shape, layout, call.struct("view", view));
}

/** Returns the addresses of its phb_map and its phb_view. */
function copyMask(call, mask, inverted) {
  const { data, width, height } = mask ?? {};
  const channels = data?.length / (width * height);
  const allowed = isBytes(data) ? [1, 4] : data instanceof Float32Array ? [1] : [];
  if (!allowed.includes(channels))
    throw new TypeError("the mask must have a size, and a byte, a float or RGBA to a pixel");
  let channel = channels === 4 ? 1 : 0; // Green stands for grey.
  for (let i = 7; channel === 1 && i < data.length; i += 4) if (data[i] !== data[3]) channel = 3;
  const pixel_stride = channels * data.BYTES_PER_ELEMENT;
  const plane0 = call.copy(data) + channel;
  const sample = isBytes(data) ? u8 : f32;
  return [
    call.struct("map", { kind: maskKind, width, height, sample, inverted }),
    call.struct("view", { width, height, plane0, stride0: pixel_stride * width, pixel_stride }),
  ];
}

/** Blurs pixels that lie in the module's memory, in place. */
function run(core, call, format, pixels, options) {
  const transfer = choose("transfer", options.transfer ?? format.transfer ?? "srgb", transfers);
  const border = choose("border", options.border ?? "clamp", borders);
  const layout = call.struct("layout", { ...pixels, ...format, transfer });
  const settings = call.struct("options", { ...options, border });
  const view = call.struct("view", pixels);
  const kernel = makeKernel(core, call, options);
  if (options.mask === undefined) {
    const plan = call.make(core._phb_plan_create, core._phb_plan_destroy,
                           kernel, layout, 0, settings);
    call.check(core._phb_plan_run(plan, view, view, 0));
    return;
  }
  const [map, values] = copyMask(call, options.mask, options.invertMask);
  call.check(core._phb_map_survey(map, values, layout, 0, options.radius, 0));
  const plan = call.make(core._phb_focus_plan_create, core._phb_focus_plan_destroy,
                         kernel, layout, 0, map, settings);
  call.check(core._phb_focus_plan_run(plan, view, values, view, 0));
}

function formatOf({ format, colorSpace }) {
  return {
    ...choose("the frame's format", format, frameFormats),
    matrix: matrices[colorSpace.matrix],
    full_range: colorSpace.fullRange,
    transfer: Object.hasOwn(transfers, colorSpace.transfer) ? colorSpace.transfer : "srgb",
  };
}

async function load() {
  const core = await createCore();
  const inCall = (work) => {
    const call = new Call(core);
    try {
      return work(call);
    } finally {
      call.end();
    }
  };

  const blur = (image, options) => inCall((call) => {
    checkOptions(options);
    const pixels = copyPicture(call, "the image", image);
    run(core, call, { pixels: rgba }, pixels, options);
    const data = new Uint8ClampedArray(call.bytes(pixels.plane0, image.data.length));
    return new ImageData(data, image.width, image.height, { colorSpace: image.colorSpace });
  });

  async function blurFrame(frame, options) {
    checkOptions(options);
    const format = formatOf(frame);
    const { width, height } = frame.visibleRect;
    const { displayWidth, displayHeight, timestamp, duration, rotation = 0, flip } = frame;
    const [shownWidth, shownHeight] =
      rotation % 180 === 0 ? [displayWidth, displayHeight] : [displayHeight, displayWidth];
    const description = {
      format: frame.format, codedWidth: width, codedHeight: height, timestamp, rotation, flip,
      displayWidth, displayHeight, duration: duration ?? undefined,
      colorSpace: frame.colorSpace.toJSON(),
    };
    // Not straight into the module's memory, which another call may move while this one waits.
    const data = new Uint8Array(frame.allocationSize());
    const layout = await frame.copyTo(data);
    return inCall((call) => {
      const address = call.copy(data);
      const pixels = { width, height };
      layout.forEach(({ offset, stride }, i) => {
        Object.assign(pixels, { [`plane${i}`]: address + offset, [`stride${i}`]: stride });
      });
      const pixelAspect = (shownWidth / width) / (shownHeight / height);
      run(core, call, format, pixels, { ...options, aspect: (options.aspect ?? 1) / pixelAspect });
      data.set(call.bytes(address, data.length));
      return new VideoFrame(data, { ...description, layout, transfer: [data.buffer] });
    });
  }

  return { version: core.UTF8ToString(core._phb_version()), blur, blurFrame };
}
