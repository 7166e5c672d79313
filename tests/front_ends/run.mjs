// node run.mjs MODULE <JOB: blurs an image, and prints its bytes and the warnings as JSON.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const typed = (_, value) =>
  value?.type ? { ...value, data: globalThis[value.type].from(value.data) } : value;
const { image, options } = JSON.parse(readFileSync(0, "utf8"), typed);
const lens = await (await import(pathToFileURL(process.argv[2]))).load();
const warnings = [];
lens.blur(image, { ...options, out: image, onWarning: (text) => warnings.push(text) });
console.log(JSON.stringify({ data: [...image.data], warnings }));
