// The page's worker. It decodes, blurs and encodes, so that the page itself is never busy.

const previewPixels = 1280 * 720;
const library = load();
let photo; // Its bitmap, and its preview's pixels.
let mask;
let disparity;
let filter; // For the camera.
let warnings = []; // Of the maps in use.

function pixelsOf(bitmap, mostPixels = Infinity) {
  const whole = [bitmap.width ?? bitmap.displayWidth, bitmap.height ?? bitmap.displayHeight];
  const scale = Math.min(1, Math.sqrt(mostPixels / (whole[0] * whole[1])));
  const [width, height] = whole.map((size) => Math.max(1, Math.round(size * scale)));
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  context.imageSmoothingQuality = "high";
  context.drawImage(bitmap, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

async function decode(file) {
  try {
    return await createImageBitmap(file);
  } catch {
    throw new Error(`${file.name} is damaged, or is no picture that this browser can read`);
  }
}

/** The library's options for an image of this size. The page's `focus` is in fractions of that. */
function withMaps({ focus, invertMap, ...options }, { width, height }) {
  options.onWarning = (warning) => warnings.push(warning);
  if (disparity === undefined) return { ...options, mask };
  const [x, y] = focus ?? (mask ? [] : [0.5, 0.5]);
  const pixel = (share, size) => Math.max(0, Math.min(size - 1, Math.floor(share * size)));
  const focusAt = x === undefined ? undefined : [pixel(x, width), pixel(y, height)];
  return { ...options, mask, disparity, invertMap, focusAt };
}

/** The radius is in the photograph's pixels, whatever the size of `pixels`. */
async function blurred(pixels, options) {
  warnings = [];
  const radius = options.radius * pixels.height / photo.bitmap.height;
  return (await library).blur(pixels, withMaps({ ...options, radius }, pixels));
}

function usePhoto(bitmap) {
  photo = { bitmap, preview: pixelsOf(bitmap, previewPixels) };
  return { width: bitmap.width, height: bitmap.height };
}

const mapIn = async (file) => pixelsOf(await decode(file), 4 * previewPixels);

/** A filter follows its maps slowly, so new ones get a new filter. */
function useMaps(newMask, newDisparity) {
  [mask, disparity] = [newMask, newDisparity];
  warnings = [];
  filter?.close();
  filter = undefined;
}

const jobs = {
  openSample() {
    const sample = drawSample();
    useMaps(undefined, pixelsOf(sample.disparity));
    return { ...usePhoto(sample.photo), focus: sample.focus };
  },

  openCamera: () => useMaps(drawOval(), undefined),

  openPhoto: async (file) => usePhoto(await decode(file)),

  openMask: async (file) => useMaps(file && await mapIn(file), disparity),

  openDepth: async (file) => useMaps(mask, file && await mapIn(file)),

  async preview(options) {
    await library;
    const start = performance.now();
    const image = await blurred(photo.preview, options);
    return { image, warnings, milliseconds: performance.now() - start };
  },

  /** Takes a camera's frame, and returns one that has been blurred. */
  async frame({ frame, options }) {
    try {
      filter ??= (await library).videoFilter();
      const start = performance.now();
      const live = { ...options, live: true };
      let image;
      if (frame.format === null) { // Only a canvas can read it.
        const out = pixelsOf(frame);
        image = filter.blur(out, { ...withMaps(live, out), out });
      } else {
        image = await filter.blurFrame(frame, withMaps(live, frame.visibleRect));
      }
      return { image, warnings, milliseconds: performance.now() - start };
    } finally {
      frame.close();
    }
  },

  async save(options) {
    const image = await blurred(pixelsOf(photo.bitmap), options);
    const canvas = new OffscreenCanvas(image.width, image.height);
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas.convertToBlob({ type: "image/png" });
  },
};

// Jobs run in the order of asking, and each is answered on its own port.
let queue = Promise.resolve();
self.onmessage = ({ data: { job, argument }, ports: [port] }) => {
  queue = queue.then(() => jobs[job](argument)).then(
    (result) => port.postMessage({ result }, result?.image?.close ? [result.image] : []),
    (error) => port.postMessage({ error: error.message ?? String(error) }),
  );
};
