export type {
  Counterpart,
  Remote,
  RemoteOptions,
  WireAnswer,
  WireCommand,
  WireRequest,
  WireValues,
} from "@amalgam/repo/history/wire";
