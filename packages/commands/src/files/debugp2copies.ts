import { parentCopiesCommand } from "./parent-copies.ts";

export default parentCopiesCommand("second");
