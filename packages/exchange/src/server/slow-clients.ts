import type { IncomingMessage, ServerResponse } from "node:http";

/** What a client must send or take for each period that it is waited for. A trickle would hold its place for good. */
const LEAST_BYTES = 16 << 10;
const LOOKS_PER_PERIOD = 8;

/** Drops the connection if the client is too slow. Time in which the server is working does not count. */
export function limitSlowClient(
  request: IncomingMessage,
  response: ServerResponse,
  milliseconds: number,
): void {
  const { socket } = request;
  let [looks, mark] = [0, 0];
  const timer = setInterval(() => {
    const moved = socket.bytesRead + socket.bytesWritten;
    const isAwaited = socket.writableLength > 0 || (!request.complete && request.readableLength === 0);
    if (moved - mark >= LEAST_BYTES) [looks, mark] = [0, moved];
    if (isAwaited && ++looks > LOOKS_PER_PERIOD) socket.destroy();
    if (socket.destroyed || (request.complete && response.writableFinished)) clearInterval(timer);
  }, milliseconds / LOOKS_PER_PERIOD).unref();
  response.once("close", () => request.complete && clearInterval(timer));
}
