// Reads a BCF file with one of the peers:  node read.mjs PACKAGE FILE
import { readFileSync } from "node:fs";
import { printTimed } from "./timed.mjs";

const [name, path] = process.argv.slice(2);
// bcf-js has an entry for each version of BCF.
const library = await import(name === "@parametricos/bcf-js" ? `${name}/dist/2.1/index.js` : name);
const sum = (list, count) => list.reduce((total, item) => total + count(item), 0);

const readers = {
  async "@parametricos/bcf-js"() {
    const reader = new library.default.BcfReader();
    await reader.read(readFileSync(path));
    let snapshots = 0;
    for (const { topic, viewpoints } of reader.markups) {
      // Its getSnapshot would also turn the bytes into base64, which is no part of reading.
      for (const { snapshot } of viewpoints) {
        if ((await reader.getEntry(`${topic.guid}/${snapshot}`).arrayBuffer()).byteLength > 0) snapshots++;
      }
    }
    return {
      topics: reader.markups.length,
      comments: sum(reader.markups, ({ topic }) => topic.comments.length),
      viewpoints: sum(reader.markups, ({ viewpoints }) => viewpoints.length),
      snapshots,
    };
  },

  async "@thatopen/components"() {
    const components = new library.Components();
    const bcf = components.get(library.BCFTopics);
    bcf.setup({ version: "2.1" });
    const { topics, viewpoints } = await bcf.load(readFileSync(path));
    return {
      topics: topics.length,
      comments: sum(topics, ({ comments }) => comments.size),
      viewpoints: viewpoints.length,
      snapshots: components.get(library.Viewpoints).snapshots.size,
    };
  },
};

await printTimed(readers[name], (counts) => counts);
