// The JavaScript interface over the C one. phasorblur.d.mts has its contract, and Emscripten
// defines createCore.

const matrices = { bt709: 0, bt470bg: 1, smpte170m: 1, "bt2020-ncl": 2 };
const transfers = { linear: 1, pq: 4, hlg: 5 };
const noAlpha = 2;
const frameFormats = {
  RGBA: { pixels: rgba }, RGBX: { pixels: rgba, alpha: noAlpha },
  BGRA: { pixels: 5 }, BGRX: { pixels: 5, alpha: noAlpha }, NV12: { pixels: 6 },
};
for (const [name, pixels] of Object.entries({ I420: 8, I422: 11, I444: 14 })) {
  frameFormats[name] = { pixels };
  for (const bits of [10, 12]) frameFormats[`${name}P${bits}`] = { pixels, sample: u16, bits };
}

function formatOf({ format, colorSpace }) {
  if (!Object.hasOwn(frameFormats, format)) {
    throw new RangeError(
      `the frame's format is ${format}, but must be one of ${Object.keys(frameFormats).join(", ")}`);
  }
  return {
    ...frameFormats[format],
    matrix: matrices[colorSpace.matrix],
    full_range: colorSpace.fullRange,
    transfer: transfers[colorSpace.transfer],
  };
}

/** `bytes` start on a word. */
function isOpaque(bytes) {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  let all = -1;
  for (let i = 0; i < words.length; ++i) all &= words[i];
  return all >>> 24 === 255;
}

function blurPicture({ core, specs }, filter, image, options = {}) {
  checkOptions(specs, options);
  const { out } = options;
  return Scope.around(core, (scope) => {
    const pixels = copyPicture(scope, "the image", image);
    if (out !== undefined) checkPicture("out", out);
    if (out && (out.width !== image.width || out.height !== image.height))
      throw new RangeError("out must have the image's width and height");
    // A live plan is a quarter quicker if it can leave the alpha as it is.
    const opaque = options.live && options.border !== "zero" &&
      isOpaque(scope.bytes(pixels.plane0, image.data.length));
    filter.run(scope, { pixels: opaque ? rgb : rgba }, { ...pixels, pixel_stride: 4 }, options);
    const result = scope.bytes(pixels.plane0, image.data.length);
    out?.data.set(result);
    return out ?? new ImageData(new Uint8ClampedArray(result), image.width, image.height,
                                { colorSpace: image.colorSpace });
  });
}

/** `spares` holds buffers that earlier frames no longer need. */
async function blurVideoFrame({ core, specs }, filter, spares, frame, options = {}) {
  checkOptions(specs, options);
  if (options.out !== undefined) throw new TypeError("a VideoFrame cannot be written, so it has no out");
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
  const [spare, size] = [spares.pop(), frame.allocationSize()];
  const data = spare?.length === size ? spare : new Uint8Array(size);
  const layout = await frame.copyTo(data);
  return Scope.around(core, (scope) => {
    const address = scope.copy(data);
    spares.push(data);
    const pixels = { width, height };
    layout.forEach(({ offset, stride }, i) => {
      Object.assign(pixels, { [`plane${i}`]: address + offset, [`stride${i}`]: stride });
    });
    const pixelAspect = (shownWidth / width) / (shownHeight / height);
    filter.run(scope, format, pixels, options, pixelAspect);
    return new VideoFrame(scope.bytes(address, size), { ...description, layout });
  });
}

async function load() {
  const core = await createCore();
  const library = { core, specs: readOptions(core) };
  const forOneImage = {
    run(...values) {
      const filter = new Filter(core, library.specs);
      try {
        filter.run(...values);
      } finally {
        filter.close();
      }
    },
  };
  return {
    version: core.UTF8ToString(core._phb_version()),
    blur: (image, options) => blurPicture(library, forOneImage, image, options),
    blurFrame: (frame, options) => blurVideoFrame(library, forOneImage, [], frame, options),
    videoFilter() {
      const [filter, spares] = [new Filter(core, library.specs), []];
      return {
        blur: (image, options) => blurPicture(library, filter, image, options),
        blurFrame: (frame, options) => blurVideoFrame(library, filter, spares, frame, options),
        close: () => filter.close(),
      };
    },
  };
}
