// Writes the host's types, thimble.h and the manual's tables from src/core/abi.
import { writeFileSync } from "node:fs";
import { derivedCopies } from "./derive";

for (const [path, text] of derivedCopies()) writeFileSync(path, text);
