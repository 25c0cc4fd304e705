// Writes the JSON Schema of profiles from the table that reads them. Run `npm run format` after it.
import { writeFileSync } from "node:fs";
import { profileSchema } from "../src/host/profiles/fields";

writeFileSync(new URL("../targets/profile.schema.json", import.meta.url), JSON.stringify(profileSchema(), null, 2));
