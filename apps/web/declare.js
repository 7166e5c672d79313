// Writes the module's types to standard output, with the options as the library describes them. The
// build runs it in Node, after the module's own scripts: node declare.js TEMPLATE

function declaredType({ name, type, choices, takesPicture }) {
  const plain = {
    flag: "boolean", integer: "number", number: "number", text: "string",
    range: "[low: number, high: number]", pixel: "[x: number, y: number]",
  };
  const types = [...choices.map((choice) => `"${choice}"`), plain[type], takesPicture && "Picture",
                 name === "kernel" && "KernelFile", name === "radius" && "`${number}%`"];
  return types.filter(Boolean).join(" | ");
}

createCore().then((core) => {
  const lines = Object.entries(readOptions(core)).map(([name, spec]) => {
    const initial = spec.initial === "" ? "" : ` The default is ${spec.initial}.`;
    return `  /** ${spec.help}.${initial} */\n  ${name}?: ${declaredType(spec)};`;
  });
  const template = require("fs").readFileSync(process.argv[2], "utf8");
  process.stdout.write(template.replace("  @OPTIONS@", () => lines.join("\n")));
});
