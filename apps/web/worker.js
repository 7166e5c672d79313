// The page's worker. It decodes, blurs and encodes, so that the page itself is never busy.

const previewPixels = 1280 * 720;
const library = load();
let photo; // Its bitmap, and its preview's pixels.
let mask;

function pixelsOf(bitmap, mostPixels = Infinity) {
  const scale = Math.min(1, Math.sqrt(mostPixels / (bitmap.width * bitmap.height)));
  const scaled = (size) => Math.max(1, Math.round(size * scale));
  const [width, height] = [scaled(bitmap.width), scaled(bitmap.height)];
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

/** The radius is in the photograph's pixels, whatever the size of `pixels`. */
async function blurred(pixels, options) {
  const radius = options.radius * pixels.height / photo.bitmap.height;
  return (await library).blur(pixels, { ...options, radius, mask });
}

const jobs = {
  async openPhoto(file) {
    const bitmap = await decode(file);
    photo = { bitmap, preview: pixelsOf(bitmap, previewPixels) };
    return { width: bitmap.width, height: bitmap.height };
  },

  async openMask(file) {
    mask = file ? pixelsOf(await decode(file), 4 * previewPixels) : undefined;
  },

  async preview(options) {
    const start = performance.now();
    const image = await blurred(photo.preview, options);
    return { image, milliseconds: performance.now() - start };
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
    (result) => port.postMessage({ result }),
    (error) => port.postMessage({ error: error.message ?? String(error) }),
  );
};
