/** @file Decodes the data that packing.py put in the page. All is in SI, about the building's local origin. */

const ARRAY_TYPES = { f4: Float32Array, i1: Int8Array, i2: Int16Array, i4: Int32Array };

/** Returns the bytes that a base64 string encodes. */
function decodeBase64(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64); // browsers have it since 2025
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, k) => text.charCodeAt(k));
}

/** Replaces each packed array in a JSON value, at any depth, with a typed array. */
function unpackArrays(value) {
  if (value === null || typeof value !== "object") return value;
  if (value.array) return new ARRAY_TYPES[value.array](decodeBase64(value.base64).buffer);
  if (Array.isArray(value)) return value.map(unpackArrays);
  for (const key of Object.keys(value)) value[key] = unpackArrays(value[key]);
  return value;
}

export const data = unpackArrays(JSON.parse(document.getElementById("data").textContent));

/** Returns one row of a table of `width` columns that is stored flat, row after row. */
export function rowOf(table, index, width) {
  const row = [];
  for (let column = 0; column < width; column++) row.push(table[index * width + column]);
  return row;
}

/** Returns the integers from 0 to `count` − 1. */
export function range(count) {
  return [...Array(count).keys()];
}

/** Returns the least and the greatest of any number of values. */
export function extent(values) {
  let least = Infinity;
  let greatest = -Infinity;
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}
