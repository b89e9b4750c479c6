/*
 * Makes a global install work from a git URL or a bare clone. npm hands --global down to the install that should
 * fetch the build's tools, which then fetches none. This is JavaScript, since tsx is one of those tools.
 */
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { cwd, env } from "node:process";

function fetchTools() {
  if (existsSync("node_modules/tsx")) return;
  execSync("npm ci --global=false --location=project --prefix . --include=dev --ignore-scripts", {
    stdio: "inherit",
  });
}

/** That install also links the package's place to npm's temporary clone, which is about to be deleted. */
function undoLinkToClone() {
  const isInnerInstall = env._PACOTE_NO_PREPARE_ !== undefined;
  if (isInnerInstall || !basename(cwd()).startsWith("git-clone")) return;
  const place = join(execSync("npm root --global", { encoding: "utf8" }).trim(), env.npm_package_name);
  if (!existsSync(place) || !lstatSync(place).isSymbolicLink() || realpathSync(place) !== realpathSync("."))
    return;
  unlinkSync(place);
  mkdirSync(place);
}

if (env.npm_config_global === "true" || env.npm_config_location === "global") {
  fetchTools();
  undoLinkToClone();
}
