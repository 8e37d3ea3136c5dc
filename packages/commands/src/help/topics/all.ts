import { CONCEPT_TOPICS } from "./concepts.ts";
import { CONFIG_TOPIC } from "./config.ts";
import { LANGUAGE_TOPICS } from "./languages.ts";
import { NAMING_TOPICS } from "./naming.ts";
import { OUTPUT_TOPICS } from "./output.ts";
import { SETUP_TOPICS } from "./setup.ts";
import type { Topic } from "./topic.ts";

export const TOPICS: readonly Topic[] = [
  CONFIG_TOPIC,
  ...SETUP_TOPICS,
  ...LANGUAGE_TOPICS,
  ...NAMING_TOPICS,
  ...OUTPUT_TOPICS,
  ...CONCEPT_TOPICS,
].sort((left, right) => (left.names[0] < right.names[0] ? -1 : 1));
