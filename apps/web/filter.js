// A phb_filter, which holds the plans and all that is known of the maps so far.

class Filter {
  #owner;
  #specs;
  #handle;
  #keys = {}; // Of the options that it has, as keyOf() gives them.
  #layout;

  constructor(core, specs) {
    this.#owner = new Scope(core);
    this.#specs = specs;
    this.#handle = this.#owner.make(core._phb_filter_create, core._phb_filter_destroy, 0);
  }

  /** Blurs, in place, pixels that lie in the module's memory. */
  run(scope, format, pixels, options, pixelAspect = 1) {
    const [{ core }, filter] = [scope, this.#handle];
    if (filter === undefined) throw new TypeError("the filter is closed");
    for (const [name, spec] of Object.entries(this.#specs)) {
      const key = keyOf(options[name]);
      if (key !== this.#keys[name]) scope.check(setOption(scope, filter, spec, options[name]));
      this.#keys[name] = key;
    }
    const fields = { width: pixels.width, height: pixels.height, ...format };
    const layout = JSON.stringify([fields, pixelAspect]);
    if (layout !== this.#layout)
      scope.check(core._phb_filter_set_layout(filter, scope.struct("layout", fields), pixelAspect));
    this.#layout = layout;

    const view = scope.struct("view", pixels);
    const [map, matte = 0] = copyMaps(scope, options);
    scope.check(map ? core._phb_filter_focus(filter, view, map, matte, view)
      : core._phb_filter_blur(filter, view, view));
    const warnings = [];
    for (let text; (text = core._phb_filter_warning(filter)) !== 0;) warnings.push(scope.message(text));
    for (const warning of warnings) (options.onWarning ?? console.warn)(warning);
  }

  close() {
    this.#owner.end();
    this.#handle = undefined;
  }
}
