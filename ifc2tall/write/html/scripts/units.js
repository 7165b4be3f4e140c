/**
 * @file Formats SI values in the reader's units. The table comes from units.py: for each kind of quantity
 * ("length", "force" ...) it holds the unit's symbol, its size in SI and any fixed number of decimals.
 */
import { data } from "./data.js";

const formatsByDecimals = [];

/** Returns the symbol of the reader's unit for a kind of quantity. */
export const unitSymbol = (kind) => data.units[kind][0];

/** Converts an SI value to the reader's unit. */
export const inUnits = (value, kind) => value / data.units[kind][1];

/** Returns the decimals, at most four, that show three significant digits of a number. */
function decimalsFor(number) {
  const magnitude = Math.abs(number);
  if (magnitude < 5e-5) return 0;
  const needed = 2 - Math.floor(Math.log10(magnitude) + 1e-6);
  return Math.min(Math.max(needed, 0), 4);
}

/** Formats an SI value in the reader's unit, without the symbol. A missing value becomes a dash. */
export function formatNumber(value, kind = "number") {
  if (value === null || !Number.isFinite(value)) return "–";
  const scaled = inUnits(value, kind);
  const decimals = data.units[kind][2] ?? decimalsFor(scaled);
  const style = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" };
  formatsByDecimals[decimals] ??= new Intl.NumberFormat("en-US", style);
  return formatsByDecimals[decimals].format(scaled).replace("-", "−");
}

/** Formats an SI value in the reader's unit, with the symbol. */
export function formatQuantity(value, kind) {
  return `${formatNumber(value, kind)}\u00a0${unitSymbol(kind)}`.trim();
}

/** Returns a name followed by its unit in brackets, if it has one. */
export function labelWithUnit(name, kind) {
  const symbol = unitSymbol(kind);
  return symbol ? `${name} (${symbol})` : name;
}
