#!/usr/bin/env node
import { start } from "./compiled.js";

start(__dirname, require);
