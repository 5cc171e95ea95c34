// Fields that write into a form, which is nested keys of texts, and the faults shown at them.
// A field's key is its way through the form: `limits.0.at_most`.

import { coalesced, post } from "./server.js";

function slot(form, key) {
  const way = key.split(".");
  const last = way.pop();
  return [way.reduce((entry, part) => entry[part], form), last];
}

export class Form {
  // petopt is told of every keystroke, so that a reload loses none. `checked` gets its answer.
  constructor(name, values, repaint, checked = () => {}) {
    Object.assign(this, { values, repaint });
    this.keep = coalesced(() => post(`forms/${name}`, values).then(checked, () => {}));
  }

  #bind(key, read, reshapes) {
    const [entry, last] = slot(this.values, key);
    const input = ({ target }) => {
      entry[last] = read(target);
      clearFault(target);
      this.keep();
      if (reshapes) this.repaint();
    };
    return [entry[last], { "data-key": key, "data-field": key, input }];
  }

  text(key, label, attributes = {}) {
    const [value, bound] = this.#bind(key, (field) => field.value);
    return html("input", {
      type: "text", autocomplete: "off", spellcheck: "false", "aria-label": label, value: value ?? "",
      ...bound, ...attributes,
    });
  }

  number(key, label, attributes = {}) {
    return this.text(key, label, { class: "number", ...attributes });
  }

  // `options` are `{ name, title }`, under a heading if they have a `place`.
  choice(key, label, options, reshapes = true) {
    const [value, bound] = this.#bind(key, (field) => field.value, reshapes);
    const known = options.some(({ name }) => name === value);
    const option = ({ name, title }) => html("option", { value: name, selected: name === value ? "" : null }, title);
    const groups = [...grouped(options, ({ place }) => place)].map(([place, members]) =>
      (place ? html("optgroup", { label: place }, members.map(option)) : members.map(option)));
    return html("select", { "aria-label": label, ...bound },
      !known && option({ name: value, title: value || "Choose…" }), groups);
  }

  // A tick box, or with `own` one of a group of radio buttons.
  tick(key, own = undefined) {
    const isBox = own === undefined;
    const [value, bound] = this.#bind(key, (field) => (isBox ? field.checked : own), !isBox);
    const kind = isBox ? { type: "checkbox" } : { type: "radio", name: key, "data-key": `${key}=${own}` };
    return html("input", { checked: (isBox ? value : value === own) ? "" : null, ...bound, ...kind });
  }

  // A button that changes the shape of the form, and then hands the focus to the field `next`.
  button(attributes, text, change, next = null) {
    return button({ ...attributes, click: () => {
      change();
      this.keep();
      this.repaint();
      if (next) document.querySelector(`[data-key="${CSS.escape(next)}"]`)?.focus();
    } }, text);
  }

  remover(list, place, label) {
    const attributes = { class: "icon", "aria-label": label, title: label, "data-key": `remove ${list}` };
    return this.button(attributes, "×", () => this.values[list].splice(place, 1), `add ${list}`);
  }

  adder(list, text, entry) {
    const next = `${list}.${this.values[list].length}.quantity`;
    return this.button({ class: "quiet", "data-key": `add ${list}` }, `+ ${text}`, () => this.values[list].push(entry), next);
  }
}

export const unitOf = (quantities, name) => quantities.find((each) => each.name === name)?.unit ?? "";

export const submitting = (action) => (event) => {
  event.preventDefault();
  action();
};

const faultId = (field) => `fault-${encodeURIComponent(field.dataset.field)}`;

export function clearFault(field) {
  byId(faultId(field))?.remove();
  field.removeAttribute("aria-invalid");
  field.removeAttribute("aria-describedby");
}

export function showFault(field, text) {
  clearFault(field);
  filled(field, { "aria-invalid": "true", "aria-describedby": faultId(field) }, []);
  field.closest(".entry").append(html("p", { class: "fault", id: faultId(field), role: "alert" }, text));
  const folded = field.closest("details");
  if (folded) folded.open = true;
}

// Shows each fault at its field, or else at the first field below its key. Returns those left over.
export function showFaults(container, faults) {
  container.querySelectorAll("[aria-invalid]").forEach(clearFault);
  const fields = [...container.querySelectorAll("[data-field]:not([type=radio]:not(:checked))")];
  return Object.entries(faults).flatMap(([key, text]) => {
    const field = fields.find((each) => each.dataset.field === key)
      ?? fields.find((each) => each.dataset.field.startsWith(`${key}.`));
    if (field) showFault(field, text);
    return field ? [] : [text];
  });
}

// A button that opens the browser's choice of files.
export function fileButton(attributes, text, chosen) {
  const input = html("input", { type: "file", multiple: "", hidden: "", change: () => {
    chosen([...input.files]);
    input.value = "";
  } });
  return [button({ ...attributes, click: () => input.click() }, text), input];
}
