// The module's memory, and the C structs in it. Emscripten defines the core.

// The C structs, after their `size`. They grow only at the end, so these stay right. A field is 32
// bits, unless it is marked as a double.
const structs = {
  layout: "width height pixels sample bits alpha matrix full_range transfer gamma:double curve context",
  view: `x y width height plane0 plane1 plane2 stride0 stride1 stride2 pixel_stride
         channel_stride`,
  definition: "components count edge:double support:double ripple:double",
  option: `name group help type initial least:double most:double choices takes_picture for_blur
           for_focus keeps_plan`,
  mapPicture: "kind layout pixels",
};

/** Yields each field's name and type, and the offsets at which it starts and ends. */
function* fieldsOf(name) {
  let end = 4;
  for (const [field, type] of structs[name].split(/\s+/).map((word) => word.split(":"))) {
    const size = type ? 8 : 4;
    const offset = Math.ceil(end / size) * size;
    yield { field, offset, type, end: (end = offset + size) };
  }
}

const camelCase = (name) => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/** Owns allocations and handles in the module's memory, and frees them together. */
class Scope {
  #undo = [];

  constructor(core) {
    this.core = core;
  }

  /** Runs `work` in a scope of its own. */
  static around(core, work) {
    const scope = new Scope(core);
    try {
      return work(scope);
    } finally {
      scope.end();
    }
  }

  end() {
    while (this.#undo.length > 0) this.#undo.pop()();
  }

  /** Valid until the next allocation, which may move the memory. */
  bytes(address, size) {
    return this.core.HEAPU8.subarray(address, address + size);
  }

  allocate(size) {
    const address = size < 2 ** 31 ? this.core._malloc(size) : 0;
    if (address === 0) throw new RangeError("the image is too large for the module's memory");
    this.#undo.push(() => this.core._free(address));
    return address;
  }

  copy({ buffer, byteOffset, byteLength }) {
    const address = this.allocate(byteLength);
    this.bytes(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  text(string) {
    return this.copy(new TextEncoder().encode(`${string}\0`));
  }

  /** A message from the library, with its options named as in JavaScript. */
  message(address) {
    return this.core.UTF8ToString(address).replace(/`([a-z-]+)`/g, (_, name) => camelCase(name));
  }

  struct(name, values) {
    const image = new DataView(new ArrayBuffer(256));
    const alignment = structs[name].includes(":double") ? 8 : 4;
    for (const { field, offset, type, end } of fieldsOf(name)) {
      const value = Number(values[field] ?? 0);
      if (type !== "double" && value !== (value | 0))
        throw new RangeError(`${field} is ${value}, but must be a whole number`);
      image[type === "double" ? "setFloat64" : "setInt32"](offset, value, true);
      image.setUint32(0, Math.ceil(end / alignment) * alignment, true);
    }
    return this.copy(image);
  }

  /** The values of a struct that the library has written. */
  read(name, address) {
    const image = new DataView(this.core.HEAPU8.buffer, address);
    return Object.fromEntries([...fieldsOf(name)].map(({ field, offset, type }) =>
      [field, image[type === "double" ? "getFloat64" : "getInt32"](offset, true)]));
  }

  check(status) {
    const optionsError = 8; // PHB_ERROR_OPTIONS
    if (status === 0) return;
    const message = this.message(this.core._phb_last_error());
    throw status === optionsError ? new TypeError(message) : new RangeError(message);
  }

  /** Calls a function whose last argument gets a handle. */
  make(create, destroy, ...values) {
    const address = this.allocate(4);
    this.check(create(...values, address));
    const handle = this.core.HEAPU32[address / 4];
    this.#undo.push(() => destroy(handle));
    return handle;
  }
}
