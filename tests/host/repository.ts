import { onTestFinished } from "vitest";
import { createTestRepository, type TestRepositoryOptions } from "../../packages/sdk/src/testing.ts";

/** A repository for in-process commands, which the end of the test removes. */
export async function testRepository(options?: TestRepositoryOptions) {
  const repo = await createTestRepository(options);
  onTestFinished(() => repo.close());
  return repo;
}
