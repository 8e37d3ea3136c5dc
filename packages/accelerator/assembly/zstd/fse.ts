// Finite State Entropy tables (RFC 8878, section 4.1). A table has its accuracy, and then for each state its
// symbol (a byte), how many bits to read (a byte), and the number to add them to for the next state (two bytes).

import { bitsAt, highestBit } from "../bytes/bits";
import { need, numberAt, setNumber } from "../bytes/memory";

export const TABLE_SIZE: i32 = 4 + 4 * 512;

const probabilities = memory.data(2 * 64, 16);
const nextStates = memory.data(4 * 64, 16);

export function accuracyOf(table: usize): i32 {
  return load<i32>(table);
}

export function stateEntry(table: usize, state: u32): u32 {
  return load<u32>(table + ((state as usize) << 2), 4);
}

export function symbolOf(entry: u32): i32 {
  return (entry & 0xff) as i32;
}

export function bitCountOf(entry: u32): i32 {
  return ((entry >> 8) & 0xff) as i32;
}

export function baselineOf(entry: u32): u32 {
  return entry >> 16;
}

export function buildSingleSymbolTable(table: usize, symbol: i32): void {
  store<i32>(table, 0);
  store<i32>(table, symbol, 4);
}

/** @param weights A signed 16-bit probability for each symbol, where -1 is less than one. */
export function buildTable(table: usize, weights: usize, symbolCount: i32, accuracy: i32): void {
  const states = table + 4;
  const size = 1 << accuracy;
  let firstRare = size;
  for (let symbol = 0; symbol < symbolCount; symbol++) {
    const probability = load<i16>(weights + 2 * symbol) as i32;
    if (probability < 0) setNumber(states, --firstRare, symbol);
    setNumber(nextStates, symbol, abs(probability));
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < symbolCount; symbol++) {
    for (let left = load<i16>(weights + 2 * symbol) as i32; left > 0; left--) {
      setNumber(states, state, symbol);
      do state = (state + step) & (size - 1);
      while (state >= firstRare);
    }
  }
  for (let state = 0; state < size; state++) {
    const symbol = numberAt(states, state);
    const next = numberAt(nextStates, symbol);
    setNumber(nextStates, symbol, next + 1);
    const bitCount = accuracy - highestBit(next);
    setNumber(states, state, symbol | (bitCount << 8) | (((next << bitCount) - size) << 16));
  }
  store<i32>(table, accuracy);
}

/** Builds a table from its description, and gives the address after that. */
export function readTable(table: usize, source: usize, highestSymbol: i32, highestAccuracy: i32): usize {
  let position = (source << 3) as i32;
  const accuracy = (bitsAt(position, 4) as i32) + 5;
  need(accuracy <= highestAccuracy);
  position += 4;
  let symbol = 0;
  for (let remaining = 1 << accuracy; remaining > 0; ) {
    need(symbol <= highestSymbol);
    // The values from 0 to remaining + 1 are possible, and the lowest of them take one bit fewer.
    const width = highestBit(remaining + 1);
    const shortValues = (2 << width) - 2 - remaining;
    let value = bitsAt(position, width) as i32;
    position += width;
    if (value >= shortValues && bitsAt(position++, 1) !== 0) value += (1 << width) - shortValues;
    store<i16>(probabilities + 2 * symbol++, value - 1);
    remaining -= abs(value - 1);
    for (let repeats = value === 1 ? 3 : 0; repeats === 3; position += 2) {
      repeats = bitsAt(position, 2) as i32;
      need(symbol + repeats <= highestSymbol);
      store<u64>(probabilities + 2 * symbol, 0);
      symbol += repeats;
    }
  }
  buildTable(table, probabilities, symbol, accuracy);
  return ((position + 7) >> 3) as usize;
}
