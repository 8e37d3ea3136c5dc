export interface MailPart {
  /** A string is in the user's encoding, and is sent in one of `email.charsets`. Bytes arrive exactly as they are. */
  readonly contents: string | Uint8Array;
  /** `text/plain` by default. */
  readonly type?: string;
  /** Makes it an attachment, which with `inline` is shown too. */
  readonly file?: { readonly name: string; readonly inline?: boolean };
}

export interface MailMessage {
  /**
   * In order, and in the user's encoding. A line break in a value becomes a space, and one in an address is refused.
   * The message goes from the address in `From` to those in `To`, `Cc` and `Bcc`.
   */
  readonly headers: readonly (readonly [name: string, value: string | readonly string[]])[];
  readonly parts: readonly MailPart[];
}

export interface MailOptions {
  /** Writes to this file instead of sending. It is emptied first, unless `append` is set. */
  readonly mbox?: string;
  readonly append?: boolean;
  /** Accepts any certificate from the server. */
  readonly insecure?: boolean;
  /** Called with each message's position, before it is sent. */
  onSending?(index: number): void;
  /** Called once the server, the program or the file has taken it. */
  onSent?(index: number): void;
}

/** Mail, as `[email]` and `[smtp]` say. It is synchronous, so that a hook can send some. */
export interface Mail {
  /** This machine's name, for the end of a `Message-Id`. */
  readonly hostName: string;
  /** Throws if the settings give no way to send. Nothing is contacted. */
  requireTransport(): void;
  /** The message as text for a person to check. */
  preview(message: MailMessage): Uint8Array;
  /** Sends them in order over one connection, and stops at a failure. If any is invalid, none is sent. */
  send(messages: readonly MailMessage[], options?: MailOptions): void;
}
