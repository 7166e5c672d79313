// Pictures and maps, copied into the module's memory.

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

const mapKinds = ["coc", "disparity", "depth", "mask"]; // In the order of phb_map_kind.

/** Returns the address of its phb_map_picture. */
function copyMap(scope, name, { data, width, height }) {
  const channels = data?.length / (width * height);
  const sample = isBytes(data) ? u8 : data instanceof Uint16Array ? u16
    : data instanceof Float32Array ? f32 : undefined;
  if (sample === undefined || !(channels === 1 || channels === 4)) {
    throw new TypeError(
      `the ${name} must have a size, and bytes, 16-bit words or floats: one to a pixel, or RGBA`);
  }
  const stride0 = width * channels * data.BYTES_PER_ELEMENT;
  return scope.struct("mapPicture", {
    kind: mapKinds.indexOf(name),
    layout: scope.struct("layout", { width, height, sample, pixels: channels === 1 ? grey : rgba }),
    pixels: scope.struct("view", { width, height, plane0: scope.copy(data), stride0 }),
  });
}

/** Returns the map and any matte, as copyMap() does; or none. */
function copyMaps(scope, options) {
  const names = mapKinds.filter((name) => options[name] !== undefined);
  if (names.length > (names.includes("mask") ? 2 : 1))
    throw new TypeError("give one map: coc, disparity, depth or mask; or mask and one other");
  return names.map((name) => copyMap(scope, name, options[name]));
}
