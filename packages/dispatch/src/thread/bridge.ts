// Lets one thread use another's objects synchronously. Data is copied. A function, and an object with a class or a
// getter, stays where it is, and the other side gets a stand-in whose every use is a message.
import { type ErrorKind, HgError, isHgError } from "@amalgam/base/errors";
import type { BlockingPort } from "@amalgam/base/platform/blocking-port";
import { fullMessageOf, refusePromise } from "@amalgam/core/host/blame";

interface ErrorFacts {
  readonly message: string;
  readonly stack?: string;
  readonly code?: unknown;
  readonly kind?: ErrorKind;
  readonly hint?: string;
}

type Sent =
  | readonly ["value", unknown]
  | readonly ["bytes", Uint8Array]
  | readonly ["list" | "set" | "map" | "record", readonly Sent[]]
  | readonly ["function" | "returned", id: number]
  | readonly ["object", id: number, keys: readonly string[]]
  | readonly ["error", id: number, facts: ErrorFacts];

type Request =
  { readonly get: number; readonly key: string } | { readonly call: number; readonly args: Sent };

/** Text says why the other side could not start. */
export type Message =
  Request | { readonly result: Sent } | { readonly thrown: Sent } | { readonly start: Sent } | string;

const ITERATOR = "Symbol.iterator";

function isData(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  const descriptors = Object.values(Object.getOwnPropertyDescriptors(value));
  return (prototype === null || prototype === Object.prototype) && descriptors.every(({ get }) => !get);
}

function bound(member: unknown, owner: unknown): unknown {
  return typeof member === "function" ? member.bind(owner) : member;
}

/** One side, for the length of one hook. */
export class Bridge {
  private readonly lent: unknown[] = [];
  private readonly lentIds = new Map<unknown, number>();
  private readonly borrowed = new Map<number, unknown>();
  private readonly borrowedIds = new Map<unknown, number>();
  isOpen = true;

  /** @param check Called while waiting. It ends the wait, and the bridge, by throwing. */
  constructor(
    private readonly port: BlockingPort<Message>,
    private readonly check?: () => void,
  ) {}

  /** Sends a message, and serves the other side until that answers. */
  ask(message: Message): unknown {
    if (!this.isOpen) throw new Error("what an async hook is given cannot be used once it has ended");
    this.port.send(message);
    for (;;) {
      const received = this.receive();
      if (typeof received === "string") throw new Error(`its thread could not start: ${received}`);
      if ("result" in received) return this.unpack(received.result);
      if ("thrown" in received) throw this.unpack(received.thrown);
      if (!("start" in received)) this.answer(() => this.serve(received));
    }
  }

  /** Sends what the action gives or throws. */
  answer(action: () => unknown): void {
    let message: Message;
    try {
      message = { result: this.pack(action()) };
    } catch (error) {
      if (!this.isOpen) throw error;
      message = { thrown: this.pack(error) };
    }
    this.port.send(message);
  }

  pack(value: unknown): Sent {
    if (Object(value) !== value) return ["value", typeof value === "symbol" ? undefined : value];
    const home = this.borrowedIds.get(value);
    if (home !== undefined) return ["returned", home];
    refusePromise(value, "a function that the repository calls for an async hook");
    const all = (items: Iterable<unknown>) => Array.from(items, (item) => this.pack(item));
    if (typeof value === "function") return ["function", this.lend(value)];
    if (value instanceof Uint8Array) return ["bytes", new Uint8Array(value)];
    if (value instanceof Date || value instanceof RegExp) return ["value", value];
    if (Array.isArray(value)) return ["list", all(value)];
    if (value instanceof Set) return ["set", all(value)];
    if (value instanceof Map) return ["map", all(value)];
    if (value instanceof Error) {
      const message = fullMessageOf(value);
      const { stack, code, kind, hint } = value as HgError & { code?: string };
      return ["error", this.lend(value), { message, stack, code, ...(isHgError(value) && { kind, hint }) }];
    }
    const object = value as object;
    if (!isData(object)) return ["object", this.lend(object), Object.keys(object)];
    return ["record", all(Object.entries(object).map(([key, member]) => [key, bound(member, object)]))];
  }

  unpack(sent: Sent): unknown {
    const all = (items: readonly Sent[]) => items.map((item) => this.unpack(item)) as [string, unknown][];
    switch (sent[0]) {
      case "value":
        return sent[1];
      case "bytes":
        return Buffer.from(sent[1].buffer);
      case "list":
        return all(sent[1]);
      case "set":
        return new Set(all(sent[1]));
      case "map":
        return new Map(all(sent[1]));
      case "record":
        return Object.fromEntries(all(sent[1]));
      case "returned":
        return this.lent[sent[1]];
      case "function":
        return this.borrow(
          sent[1],
          () =>
            (...args: unknown[]) =>
              this.ask({ call: sent[1], args: this.pack(args) }),
        );
      case "object":
        return this.borrow(sent[1], () => this.standIn(sent[1], sent[2]));
      case "error":
        return this.borrow(sent[1], () => errorFrom(sent[2]));
    }
  }

  private receive(): Message {
    try {
      return this.port.receive(this.check);
    } catch (error) {
      this.isOpen = false;
      throw error;
    }
  }

  private serve(request: Request): unknown {
    if ("call" in request)
      return Reflect.apply(
        this.lent[request.call] as () => unknown,
        undefined,
        this.unpack(request.args) as [],
      );
    const owner = this.lent[request.get] as object;
    return bound(Reflect.get(owner, request.key === ITERATOR ? Symbol.iterator : request.key), owner);
  }

  private lend(value: unknown): number {
    const id = this.lentIds.get(value) ?? this.lent.push(value) - 1;
    this.lentIds.set(value, id);
    return id;
  }

  private borrow(id: number, make: () => unknown): unknown {
    const value = this.borrowed.get(id) ?? make();
    this.borrowed.set(id, value);
    this.borrowedIds.set(value, id);
    return value;
  }

  /** Its methods are fetched once, and what is assigned to it stays on this side. */
  private standIn(id: number, keys: readonly string[]): object {
    const near: Record<string | symbol, unknown> = {};
    const get = (_: object, key: string | symbol) => {
      if (Object.hasOwn(near, key) || (typeof key === "symbol" && key !== Symbol.iterator)) return near[key];
      const member = this.ask({ get: id, key: typeof key === "symbol" ? ITERATOR : key });
      if (typeof member === "function") near[key] = member;
      return member;
    };
    const withValues = (read: (key: string) => unknown) =>
      Object.fromEntries(keys.map((key) => [key, read(key)]));
    // The console looks past a proxy, at its target.
    const target = Object.defineProperty(
      withValues(() => undefined),
      Symbol.for("nodejs.util.inspect.custom"),
      {
        configurable: true,
        value: () => withValues((key) => get(near, key)),
      },
    );
    return new Proxy(target, {
      get,
      has: (target, key) => get(target, key) !== undefined,
      set: (_, key, value) => Reflect.set(near, key, value),
    });
  }
}

function errorFrom({ message, stack, code, kind, hint }: ErrorFacts): Error {
  const error = kind ? new HgError(kind, message, { hint }) : new Error(message);
  // The calls on this side go on from those on the other.
  return Object.assign(
    error,
    { stack: `${stack}\n${new Error().stack?.replace(/^.*\n/, "")}` },
    code && { code },
  );
}
