import type { Repository } from "./repository.ts";

export interface HttpRequest {
  /** GET by default, or POST if there is a body. */
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** It is read again if the server asks for a login or redirects. */
  readonly body?: { readonly length: number; read(): Iterable<Uint8Array> };
}

/** Makes requests with the user's `[auth]`, proxy and certificate settings. */
export interface HttpClient {
  /** Gives the answer's body, which must be read to its end. Anything but a success is a `remote` error. */
  request(url: string, request?: HttpRequest): Promise<AsyncIterable<Uint8Array>>;
}

export interface WebRequest {
  readonly repo: Repository;
  readonly method: string;
  /** The repository's URL as the client knows it, with no slash at the end. */
  readonly repositoryUrl: string;
  /** What follows that, with no slash at either end. */
  readonly path: string;
  readonly query: Readonly<Record<string, string | undefined>>;
  /** By lowercase name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: AsyncIterable<Uint8Array>;
  /** The answer to give if `[web]` does not let this client push. */
  pushRefusal(): WebResponse | undefined;
}

export interface WebResponse {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Iterable<Uint8Array>;
}

/** Further URLs under each repository that `hg serve` offers. Only clients that may pull reach them. */
export interface WebRoute {
  /** The paths that it answers: this one, and those below it. */
  readonly path: string;
  handle(request: WebRequest): WebResponse | Promise<WebResponse>;
}
