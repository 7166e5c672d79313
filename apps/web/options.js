// The options, as the library describes them, and the setting of them on a phb_filter.

// The enums of phasorblur.h and filter.h.
const optionTypes =
  ["flag", "integer", "number", "choice", "text", "range", "pixel", "picture", "tuning"];
const [u8, u16, f32] = [0, 1, 3];
const [grey, rgb, rgba] = [0, 2, 3];

/** By their names in JavaScript. A browser has no choice of machine, so those are left out. */
function readOptions(core) {
  const text = (address) => core.UTF8ToString(address);
  const specs = Scope.around(core, (scope) => {
    const address = scope.struct("option", {});
    return Array.from({ length: core._phb_option_count() }, (_, index) => {
      scope.check(core._phb_option_describe(index, address));
      const { name, group, help, type, initial, choices, takes_picture } =
        scope.read("option", address);
      return {
        name: text(name), group: text(group), help: text(help), type: optionTypes[type],
        initial: text(initial), choices: text(choices).split("|").filter(Boolean),
        takesPicture: takes_picture !== 0,
      };
    });
  });
  const offered = specs.filter(({ group }) => group !== "" && group !== "The machine");
  return Object.fromEntries(offered.map((spec) => [camelCase(spec.name), spec]));
}

/** What `typeof` may say of its value. */
function typesOf({ name, type, choices, takesPicture }) {
  const isNumber = type === "integer" || type === "number";
  const isPair = type === "range" || type === "pixel";
  return [
    type === "flag" && "boolean",
    isNumber && "number",
    (type === "text" || isPair || choices.length > 0) && "string",
    (isPair || takesPicture || name === "kernel") && "object",
  ];
}

/** Those that are no option of the library's. */
const otherOptions = {
  coc: "object", disparity: "object", depth: "object", mask: "object", out: "object",
  onWarning: "function",
};

function checkOptions(specs, options) {
  for (const [name, value] of Object.entries(options ?? {})) {
    const types = Object.hasOwn(specs, name) ? typesOf(specs[name])
      : Object.hasOwn(otherOptions, name) && [otherOptions[name]];
    if (!types) throw new TypeError(`no option is named ${name}`);
    if (name === "radius" && typeof value === "string" && value.endsWith("%")) continue;
    if (value !== undefined && (value === null || !types.includes(typeof value)))
      throw new TypeError(`${name} cannot be of type ${value === null ? "null" : typeof value}`);
  }
}

/** For these, 0 stands for the default, as it does in C. */
const zeroMeans = { components: undefined, aspect: undefined, aperture: "circle" };

/** Equal for equal values. A picture counts by its pixels, which may change. */
function keyOf(value) {
  const hash = (data) => data.reduce((sum, byte) => (Math.imul(sum, 16777619) ^ byte) | 0, 1);
  if (typeof value !== "object") return value;
  return JSON.stringify(isBytes(value.data) ? [value.width, hash(value.data)] : value);
}

function setOption(scope, filter, spec, given) {
  const { core } = scope;
  const value = given === 0 && Object.hasOwn(zeroMeans, spec.name) ? zeroMeans[spec.name] : given;
  const name = scope.text(spec.name);
  if (value === undefined || typeof value === "string")
    return core._phb_filter_set(filter, name, value === undefined ? 0 : scope.text(value));
  if (typeof value !== "object") return core._phb_filter_set_number(filter, name, Number(value));
  if (spec.name === "kernel") return core._phb_filter_set_kernel(filter, makeKernel(scope, value));
  if (spec.takesPicture) {
    const view = copyPicture(scope, `the ${spec.name}`, value);
    const layout = scope.struct("layout", { ...view, pixels: rgba });
    return core._phb_filter_set_picture(filter, name, layout, scope.struct("view", view));
  }
  if (!Array.isArray(value) || value.length !== 2 || !value.every(Number.isFinite))
    throw new TypeError(`${camelCase(spec.name)} must be a pair of numbers`);
  return core._phb_filter_set(filter, name,
                              scope.text(value.join(spec.type === "range" ? ":" : ",")));
}

/** From a kernel file, as JSON.parse() gives it. */
function makeKernel(scope, { format, components, edge, support, ripple }) {
  if (format !== 1 || !Array.isArray(components))
    throw new TypeError("kernel must be a name, or the contents of a kernel file of format 1");
  const numbers = components.flatMap(({ envelope, phasor, cos, sin }) => [envelope, phasor, cos, sin]);
  const definition = scope.struct("definition", {
    components: scope.copy(Float64Array.from(numbers)), count: components.length, edge, support, ripple,
  });
  return scope.make(scope.core._phb_kernel_create, scope.core._phb_kernel_destroy, definition);
}
