// Numbers as text, and text as numbers.

const formats = new Map();

function digits(value, decimals, signDisplay = "auto") {
  if (value === null) return "–";
  const key = `${decimals} ${signDisplay}`;
  if (!formats.has(key)) {
    const places = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(key, new Intl.NumberFormat("en-US", { ...places, signDisplay }));
  }
  return formats.get(key).format(value);
}

const valueText = (name, value) => digits(value, quantities.get(name).decimals);

// The difference of the two values as they are shown, so that a table adds up.
function changeText(name, value, from) {
  if (value === null || from === null) return "";
  const { decimals } = quantities.get(name);
  return digits(value.toFixed(decimals) - from.toFixed(decimals), decimals, "exceptZero");
}

// A margin keeps its sign even where it rounds to nothing: the sign says if the limit is met.
const marginText = (name, margin) => digits(margin, quantities.get(name).decimals, "always");

const percentText = (share) => (share === null ? "–" : `${digits(100 * share, 1)} %`);

// Null for an empty field, NaN for what is no number. A comma or a point may be the decimal mark.
// `21,000` and `1,180` can be read in two ways: the reading nearer to `typical` is taken.
function typedNumber(text, typical) {
  const typed = text.normalize("NFKC").replace(/\s/g, "");
  if (!typed) return null;
  const readings = [];
  if (/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(typed)) readings.push(typed.replace(",", "."));
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(typed)) readings.push(typed.replaceAll(",", ""));
  if (/^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/.test(typed)) {
    readings.push(typed.replaceAll(".", "").replace(",", "."));
  }
  const numbers = readings.map(Number).filter(Number.isFinite);
  return cheapest(numbers, (number) => Math.abs(Math.log(number / typical))) ?? numbers[0] ?? NaN;
}
