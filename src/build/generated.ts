import { writeFileSync } from "node:fs";

/** Writes a module of one constant. Git ignores it. */
export function generate(path: string, name: string, type: string, value: unknown): void {
  writeFileSync(path, `// Made by the build.\nexport const ${name}: ${type} = ${JSON.stringify(value)};\n`);
}
