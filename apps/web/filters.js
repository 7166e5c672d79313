// Plans and streams. A filter's run() blurs, in place, pixels that lie in the module's memory.

/** One image's structs in the module's memory. */
class Job {
  constructor(scope, format, pixels, options, maskUsesAlpha, follower) {
    const transfer = choose("transfer", options.transfer ?? format.transfer ?? "srgb", transfers);
    const border = choose("border", options.border ?? "clamp", borders);
    const layout = { width: pixels.width, height: pixels.height, ...format, transfer };
    this.scope = scope;
    this.options = options;
    this.border = border;
    this.layoutFields = layout;
    this.layout = scope.struct("layout", layout);
    this.view = scope.struct("view", pixels);
    this.maps = copyMaps(scope, options, maskUsesAlpha);
    this.found = this.maps && follower.follow(scope, this.maps, this.layout, options);
  }

  /** Equal for jobs that one stream can run. */
  key() {
    const shapes = [this.maps?.map, this.maps?.matte].map((own) =>
      ["kind", "width", "height", "sample"].map((name) => own?.fields[name]));
    return JSON.stringify([this.layoutFields, shapes, planKey(this.options)]);
  }

  /** Makes a stream that lasts as `owner` does. With a `max_radius` of 0 it cannot change. */
  open(owner, max_radius) {
    const { scope, layout, border } = this;
    const { core } = scope;
    const kernel = makeKernel(scope, this.options);
    const options = scope.struct("options", { ...this.options, border, max_radius });
    if (this.maps) {
      const plan = scope.make(core._phb_focus_plan_create, core._phb_focus_plan_destroy,
                              kernel, layout, 0, this.found.address, options);
      return owner.make(core._phb_focus_stream_create, core._phb_focus_stream_destroy, plan);
    }
    const plan = scope.make(core._phb_plan_create, core._phb_plan_destroy,
                            kernel, layout, 0, options);
    const size = core._phb_plan_bytes(plan) >>> 0;
    return owner.make(core._phb_stream_create, core._phb_stream_destroy,
                      plan, owner.allocate(size), size, 0);
  }

  /** Gives a stream this job's radius and focus. */
  adjust(stream) {
    const { scope, options: { radius } } = this;
    scope.check(this.maps ? scope.core._phb_focus_stream_refocus(stream, this.found.address, radius)
      : scope.core._phb_stream_set_radius(stream, radius));
  }

  run(stream) {
    const { scope, view, maps: { map, matte } = {} } = this;
    const { core } = scope;
    scope.check(
      matte ? core._phb_focus_stream_run_with_matte(stream, view, map.view, matte.view, view)
        : map ? core._phb_focus_stream_run(stream, view, map.view, view)
          : core._phb_stream_run(stream, view, view));
  }
}

const still = {
  run(scope, format, pixels, options) {
    const alphaVaries = (data) => hasAlphaBesides(data, data[3]);
    const job = new Job(scope, format, pixels, options, alphaVaries, new Follower());
    job.run(job.open(scope, 0));
  },
};

/** Keeps a stream for frames with maps and one for those without, as a segmenter may miss some. */
class Video {
  #core;
  #follower = new Follower();
  #kept = {};
  #closed = false;
  #maskHasAlpha = false;

  constructor(core) {
    this.#core = core;
  }

  run(scope, format, pixels, options) {
    if (this.#closed) throw new TypeError("the filter is closed");
    // An empty room's alpha does not vary, but is still the mask.
    const usesAlpha = (data) => (this.#maskHasAlpha ||= hasAlphaBesides(data, 255));
    const job = new Job(scope, format, pixels, options, usesAlpha, this.#follower);
    const { radius } = options;
    const slot = job.maps ? "focus" : "blur";
    const [key, setting] = [job.key(), `${radius} ${job.found?.text}`];
    let kept = this.#kept[slot];
    const hasRoom = kept?.room > 0 && radius <= kept.room;
    if (kept?.key !== key || (kept.setting !== setting && !hasRoom)) {
      // A radius that has moved will move again, so it gets room if there is any.
      const rooms = kept?.key === key ? [Math.max(2 * radius, 32)] : [];
      const next = this.#open(job, [...rooms, job.maps ? Math.max(radius, 1) : 0]);
      kept?.owner.end();
      kept = this.#kept[slot] = { ...next, key, setting };
    }
    if (kept.setting !== setting) {
      kept.setting = undefined;
      job.adjust(kept.stream);
      kept.setting = setting;
    }
    job.run(kept.stream);
  }

  /** With the first of these largest radii that the library takes. */
  #open(job, [room, ...others]) {
    const owner = new Scope(this.#core);
    try {
      return { owner, room, stream: job.open(owner, room) };
    } catch (error) {
      owner.end();
      if (others.length === 0) throw error;
      return this.#open(job, others);
    }
  }

  close() {
    for (const { owner } of Object.values(this.#kept)) owner.end();
    this.#closed = true;
  }
}
