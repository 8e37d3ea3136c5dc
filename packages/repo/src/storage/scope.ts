/** Something that is held while work is done, such as a lock or a transaction. */
export interface Scope {
  succeeded(): void;
  failed(): void;
}

/** Runs a body and then ends the scope. For an asynchronous body that is when its promise settles. */
export function runInScope<Result>(scope: Scope, body: () => Result): Result {
  let result: Result;
  try {
    result = body();
  } catch (error) {
    scope.failed();
    throw error;
  }
  if (!(result instanceof Promise)) {
    scope.succeeded();
    return result;
  }
  return result.then(
    (value) => {
      scope.succeeded();
      return value;
    },
    (error) => {
      scope.failed();
      throw error;
    },
  ) as Result;
}
