// SHA-1 (FIPS 180-4) in plain JavaScript. Loading node:crypto takes as long as hashing tens of kilobytes here,
// and many commands hash less than that in all.

function compress(state: Int32Array, words: Int32Array): void {
  for (let at = 16; at < 80; at++) {
    const mixed = words[at - 3] ^ words[at - 8] ^ words[at - 14] ^ words[at - 16];
    words[at] = (mixed << 1) | (mixed >>> 31);
  }
  let [a, b, c, d, e] = [state[0], state[1], state[2], state[3], state[4]];
  for (let round = 0; round < 80; round++) {
    let term: number;
    if (round < 20) term = ((b & c) | (~b & d)) + 0x5a827999;
    else if (round < 40) term = (b ^ c ^ d) + 0x6ed9eba1;
    else if (round < 60) term = ((b & c) | (b & d) | (c & d)) + 0x8f1bbcdc;
    else term = (b ^ c ^ d) + 0xca62c1d6;
    const next = (((a << 5) | (a >>> 27)) + term + e + words[round]) | 0;
    e = d;
    d = c;
    c = (b << 30) | (b >>> 2);
    b = a;
    a = next;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
  state[4] += e;
}

/** In hexadecimal. For short inputs only. */
export function sha1InScript(bytes: Uint8Array): string {
  const padded = Buffer.alloc((bytes.length + 72) & ~63);
  const view = new DataView(padded.buffer, padded.byteOffset, padded.length);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setUint32(padded.length - 4, bytes.length * 8);
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0);
  const words = new Int32Array(80);
  for (let block = 0; block < padded.length; block += 64) {
    for (let word = 0; word < 16; word++) words[word] = view.getInt32(block + word * 4);
    compress(state, words);
  }
  for (let word = 0; word < 5; word++) view.setInt32(word * 4, state[word]);
  return padded.toString("hex", 0, 20);
}
