import { FLOPSCOPE, medianSeconds, runProcess } from "./measure.js";

export function benchSynth(folder: string) {
  const command = [...FLOPSCOPE, "synth", "-e", "format track=0-34", "--json"];
  const emulatedS = JSON.parse(runProcess(command, folder).stdout).commands.at(-1).endS;
  const seconds = medianSeconds(command, folder);
  console.log(
    `Format of a whole disk: ${emulatedS.toFixed(1)} s emulated in ${seconds.toFixed(2)} s, ` +
      `${(emulatedS / seconds).toFixed(0)} times real time`,
  );
}
