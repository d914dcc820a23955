// Compiles every kernel of some WGSL files with Tint, through Dawn's null back end.
// Usage: node tint.mjs FOLDER_WITH_NODE_MODULES FILE.wgsl...
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [modules, ...files] = process.argv.slice(2);
const entry = createRequire(resolve(modules, "package.json")).resolve("webgpu");
const { create } = await import(pathToFileURL(entry));
const gpu = create(["backend=null"]);
const device = await (await gpu.requestAdapter()).requestDevice();

let status = 0;
for (const file of files) {
  const code = readFileSync(file, "utf8");
  device.pushErrorScope("validation");
  const module = device.createShaderModule({ code });
  for (const [, entryPoint] of code.matchAll(/@workgroup_size\(\w+\)\s+fn (\w+)/g)) {
    device.createComputePipeline({ layout: "auto", compute: { module, entryPoint } });
  }
  const error = await device.popErrorScope();
  if (error) {
    console.error(`${file}: ${error.message}`);
    status = 1;
  }
}
process.exit(status);
