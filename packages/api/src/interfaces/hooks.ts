/** Calls each listener in load order. `name` appears in the report if the listener fails. */
export interface Hook<Arguments extends unknown[]> {
  tap(name: string, listener: (...args: Arguments) => void): void;
}

/** Like `Hook`, and waits for each listener before it calls the next. */
export interface AsyncHook<Arguments extends unknown[]> {
  tap(name: string, listener: (...args: Arguments) => void | Promise<void>): void;
}

/** Passes a value through each listener in load order. */
export interface FilterHook<Value, Arguments extends unknown[]> {
  tap(name: string, listener: (value: Value, ...args: Arguments) => Value): void;
}
