// Masks and maps of depths, and what the library finds in them.

const mapKinds = { disparity: 1, depth: 2, mask: 3 };

/**
 * Returns the fields of its phb_map and the address of its phb_view. `usesAlpha` says whether the
 * values in RGBA data are its alpha.
 */
function copyMap(scope, name, map, inverted, usesAlpha) {
  const { data, width, height } = map ?? {};
  const channels = data?.length / (width * height);
  const sample = isBytes(data) ? u8 : data instanceof Uint16Array ? u16
    : data instanceof Float32Array ? f32 : undefined;
  if (sample === undefined || !(channels === 1 || (channels === 4 && sample === u8))) {
    throw new TypeError(
      `the ${name} must have a size, and a byte, a 16-bit word, a float or RGBA to a pixel`);
  }
  const channel = channels === 1 ? 0 : usesAlpha(data) ? 3 : 1; // Green stands for grey.
  const pixel_stride = channels * data.BYTES_PER_ELEMENT;
  const plane0 = scope.copy(data) + channel;
  const view = { width, height, plane0, stride0: pixel_stride * width, pixel_stride };
  return {
    fields: { kind: mapKinds[name], width, height, sample, inverted },
    view: scope.struct("view", view),
  };
}

function hasAlphaBesides(data, value) {
  for (let i = 3; i < data.length; i += 4) if (data[i] !== value) return true;
  return false;
}

/** Returns `map`, as copyMap does, and the `matte` if there are two; or nothing. */
function copyMaps(scope, options, maskUsesAlpha) {
  const mask = options.mask === undefined ? undefined
    : copyMap(scope, "mask", options.mask, options.invertMask, maskUsesAlpha);
  const name = ["disparity", "depth"].find((own) => options[own] !== undefined);
  if (name === undefined) return mask && { map: mask };
  const map = copyMap(scope, name, options[name], options.invertMap, () => false);
  const [least, greatest] = options.mapRange ?? [];
  Object.assign(map.fields, {
    has_range: least !== undefined, least, greatest, scale_least: least, scale_greatest: greatest,
  });
  return { map, matte: mask };
}

/** Surveys maps. From one frame to the next, their range and scale move as phb_map_follow says. */
class Follower {
  #meaning;
  #map; // The fields of each phb_map so far.
  #matte;
  #probed; // The pixel whose value is the focus, as text.

  /** Returns the address of the phb_map to plan for, and its fields as text. */
  follow(scope, { map, matte }, layout, options) {
    const meaning = JSON.stringify([map.fields, matte?.fields]);
    if (meaning !== this.#meaning) this.#map = this.#matte = this.#probed = undefined;
    this.#meaning = meaning;
    const { core } = scope;
    const followed = (last, found) => {
      const address = last ? scope.struct("map", last) : found;
      if (last) scope.check(core._phb_map_follow(address, found));
      return { ...scope.read("map", address), matte: 0 }; // That pointer ends with the scope.
    };

    if (matte) {
      const found = scope.struct("map", matte.fields);
      scope.check(core._phb_map_survey(found, matte.view, layout, 0, 0, 0));
      this.#matte = followed(this.#matte, found);
    }
    const { focus, focusAt, sharpZone } = options;
    const subject = matte && scope.struct("map", this.#matte);
    const found = scope.struct("map", { ...map.fields, matte: subject });
    const probes = focusAt !== undefined && `${focusAt}` !== this.#probed;
    const onSubject = matte && (focus ?? focusAt) === undefined;
    if (probes) checkPixel(focusAt, scope.read("layout", layout));
    const status = onSubject
      ? core._phb_map_survey_subject(found, map.view, matte.view, layout, 0, 0)
      : core._phb_map_survey(found, map.view, layout,
                             probes ? scope.copy(Int32Array.from(focusAt)) : 0, 0, 0);
    // A later map that has only holes changes nothing.
    if (this.#map === undefined) scope.check(status);
    if (status === 0) {
      this.#map = followed(this.#map, found);
      if (probes || onSubject) this.#map.focus = scope.read("map", found).focus;
      this.#probed = focusAt && `${focusAt}`;
    }
    this.#map.focus = focus ?? this.#map.focus;
    const fields = { ...this.#map, sharp_zone: sharpZone };
    return {
      address: scope.struct("map", { ...fields, matte: subject }),
      text: [Object.values(fields), Object.values(this.#matte ?? {})].join(),
    };
  }
}

function checkPixel([x, y], { width, height }) {
  if (x < 0 || x >= width || y < 0 || y >= height)
    throw new RangeError(`focusAt is ${x}, ${y}, which is outside the ${width} × ${height} image`);
}
