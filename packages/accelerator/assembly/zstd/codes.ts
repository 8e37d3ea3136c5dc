// The three codes of a sequence, and their tables (RFC 8878, section 3.1.1.3.2).
import { need, numberAt, setNumber } from "../bytes/memory";
import { accuracyOf, buildSingleSymbolTable, buildTable, readTable, TABLE_SIZE } from "./fse";

export const LITERAL_LENGTH = 0;
export const OFFSET = 1;
export const MATCH_LENGTH = 2;

/** For each symbol, how many bits follow it and the number to add them to. */
export const literalLengthBits = memory.data<i32>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14,
  15, 16,
]);
export const literalLengthBases = memory.data<i32>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 24, 28, 32, 40, 48, 64, 128, 256, 512,
  1024, 2048, 4096, 8192, 16384, 32768, 65536,
]);
export const matchLengthBits = memory.data<i32>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1,
  2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
export const matchLengthBases = memory.data<i32>([
  3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
  32, 33, 34, 35, 37, 39, 41, 43, 47, 51, 59, 67, 83, 99, 131, 259, 515, 1027, 2051, 4099, 8195, 16387, 32771,
  65539,
]);

const literalLengthWeights = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1,
  -1,
]);
const offsetWeights = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const matchLengthWeights = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

const PREDEFINED = 0;
const SINGLE_SYMBOL = 1;
const REPEATED = 3;

const highestSymbols = memory.data<i32>([35, 31, 52]);
const predefinedTables = memory.data(3 * TABLE_SIZE, 16);
const describedTables = memory.data(3 * TABLE_SIZE, 16);
const tablesInUse = memory.data(3 * 4, 16);

function predefinedTable(code: i32): usize {
  const table = predefinedTables + code * TABLE_SIZE;
  if (accuracyOf(table) !== 0) return table;
  if (code === LITERAL_LENGTH) buildTable(table, literalLengthWeights, 36, 6);
  else if (code === OFFSET) buildTable(table, offsetWeights, 29, 5);
  else buildTable(table, matchLengthWeights, 53, 6);
  return table;
}

export function tableOf(code: i32): usize {
  return numberAt(tablesInUse, code) as usize;
}

export function forgetTables(): void {
  for (let code = 0; code < 3; code++) setNumber(tablesInUse, code, 0);
}

/** Reads the byte of modes and the tables after it, and gives the address after those. */
export function readTables(source: usize): usize {
  const modes = load<u8>(source) as i32;
  let at = source + 1;
  for (let code = 0; code < 3; code++) {
    const mode = (modes >> (6 - 2 * code)) & 3;
    const highestSymbol = numberAt(highestSymbols, code);
    let table = describedTables + code * TABLE_SIZE;
    if (mode === PREDEFINED) table = predefinedTable(code);
    else if (mode === REPEATED) table = tableOf(code);
    else if (mode === SINGLE_SYMBOL) {
      const symbol = load<u8>(at++) as i32;
      need(symbol <= highestSymbol);
      buildSingleSymbolTable(table, symbol);
    } else at = readTable(table, at, highestSymbol, code === OFFSET ? 8 : 9);
    need(table !== 0);
    setNumber(tablesInUse, code, table as i32);
  }
  return at;
}
