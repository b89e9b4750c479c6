#!/usr/bin/env node
import { start } from "./compiled.js";
import { tuneForShortRuns } from "./tune.js";

// In this order, because V8 refuses a cache that was made under other flags.
start(__dirname, require);
tuneForShortRuns();
