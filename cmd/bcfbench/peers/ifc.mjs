// Opens an IFC file with web-ifc, and lists its products' GlobalIds:  node ifc.mjs FILE
import { createHash } from "node:crypto";
import { openSync, readSync } from "node:fs";
import { IFCPRODUCT, IfcAPI, LogLevel } from "web-ifc";
import { printTimed } from "./timed.mjs";

const api = new IfcAPI();
await api.Init();
api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);

await printTimed(
  () => {
    // In pieces, which spares web-ifc a copy of the whole file.
    const file = openSync(process.argv[2]);
    const model = api.OpenModelFromCallback((offset, size) => {
      const piece = new Uint8Array(size);
      return piece.subarray(0, readSync(file, piece, 0, size, offset));
    });
    // The raw line is the cheapest way to an attribute: it builds no entity.
    const products = api.GetLineIDsWithType(model, IFCPRODUCT, true);
    return Array.from(
      { length: products.size() },
      (_, i) => api.GetRawLineData(model, products.get(i)).arguments[0].value,
    );
  },
  (ids) => ({ count: ids.length, digest: createHash("sha256").update(ids.sort().join("\n")).digest("hex") }),
);
