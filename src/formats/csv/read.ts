import { ChannelBuilder } from "../../signal/edge-list.js";
import type { ReadContext, Recording, Source } from "../source.js";
import { findLayout } from "./layout.js";
import { readRows } from "./rows.js";

export async function readCsv(source: Source, context: ReadContext): Promise<Recording> {
  const layout = await findLayout(source, context);
  const builders = layout.columns.map(() => new ChannelBuilder(context.budget));
  const durationNs = await readRows(source, layout, context, (atNs, values) => {
    builders.forEach((builder, i) => {
      if (values[i] === 0 || values[i] === 1) builder.set(atNs, values[i]);
    });
  });
  const channels = builders.map((builder, i) => builder.finish(layout.columns[i].name));
  return { format: "csv", sampleRateHz: layout.time.sampleRateHz, durationNs, channels };
}
