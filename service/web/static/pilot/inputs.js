// The pilot's form.

import { CALL_FIELDS, followCall, MAIN_SHIP_FIELDS, MORE_SHIP_FIELDS, passageFields } from "../forms/call.js";
import { Form } from "../forms/form.js";
import { call } from "../shared/api.js";
import { byId } from "../shared/dom.js";
import { age, withUtc } from "../shared/times.js";
import { capitalised, figure, KINDS, PARTICULAR_SOURCES, PARTICULARS, roughly } from "../shared/words.js";

const WORST = "If empty, the worst direction is used";
const CONDITION_FIELDS = [
  { path: "stated.water_level.level_m", label: "Height of tide", unit: "m", signed: true, whole: true, about: "Above chart datum" },
  { path: "stated.wind.speed_m_s", label: "Wind", unit: "m/s" },
  { path: "stated.wind.from_deg", label: "Wind from", unit: "°", about: WORST },
  { path: "stated.wind.gust_m_s", label: "Gusts", unit: "m/s" },
  { path: "stated.visibility.visibility_m", label: "Visibility", unit: "NM", factor: 1852 },
  { path: "stated.current.speed_kn", label: "Current", unit: "kn" },
  { path: "stated.current.to_deg", label: "Current sets to", unit: "°", about: WORST },
  { path: "stated.waves.height_m", label: "Wave height", unit: "m" },
  { path: "stated.waves.period_s", label: "Peak period", unit: "s" },
  { path: "stated.waves.from_deg", label: "Waves from", unit: "°", whole: true, about: WORST },
  { path: "stated.waves.swell_height_m", label: "Swell height", unit: "m" },
  { path: "stated.waves.swell_period_s", label: "Swell period", unit: "s" },
  { path: "stated.waves.swell_from_deg", label: "Swell from", unit: "°", whole: true, about: WORST },
];

export class Inputs extends Form {
  constructor(ports) {
    super("check");
    this.ports = ports;
    this.add(byId("passage-fields"), passageFields(ports, "departure"))
      .add(byId("ship-fields"), MAIN_SHIP_FIELDS)
      .add(byId("more-fields"), MORE_SHIP_FIELDS)
      .add(byId("call-fields"), CALL_FIELDS)
      .add(byId("condition-fields"), CONDITION_FIELDS);
  }

  /** Keeps `port`, `route` and the fields that depend on them up to date. */
  follow() {
    const before = this.port;
    Object.assign(this, followCall(this, this.ports, "departure", byId("leg-fields")));
    if (this.port !== before) this.describePort();
  }

  /** Nothing that counts stays folded away. */
  fill(values) {
    for (const only of ["port", "route", ""]) (this.write(values, only), this.follow());
    const filled = [...this.fields.values()].filter(({ path }) => !path.startsWith("ship.") && path in values);
    for (const { element } of filled) element.closest("details")?.setAttribute("open", "");
  }

  async describePort() {
    const { id, note, illustration } = this.port;
    byId("port-note").textContent = [illustration && "This port is an example. These are not the harbour master's rules.", note].filter(Boolean).join(" ");
    try {
      const { forecasts } = await call("GET", `v1/ports/${id}`);
      const held = forecasts.map(({ kind, issued, stale }) => `${KINDS[kind].toLowerCase()} (${age(Date.now() - Date.parse(issued))} old${stale ? ", out of date" : ""})`);
      if (id === this.port.id) byId("forecast-note").textContent = `${held.length ? `The port has forecasts of ${held.join(", ")}.` : "The port has no forecast."} A value that you enter here is used in place of the forecast.`;
    } catch (refusal) {
      byId("forecast-note").textContent = `The port's forecasts could not be listed. ${refusal.message}`;
    }
  }

  showEstimates(particulars, lacksGm = false) {
    for (const [name, [, unit]] of Object.entries(PARTICULARS)) {
      const { input, hint, unitChoice } = this.fields.get(`ship.${name}`);
      const { value, low, high, source, method } = particulars[name] ?? {};
      const isFilledIn = source && source !== "given" && !input.value;
      const isInOwnUnit = !unitChoice || unitChoice.value === unit;
      const isNeeded = lacksGm && name === "gm_m";
      input.placeholder = isNeeded ? "needed" : isFilledIn && isInOwnUnit ? (source === "estimated" ? `≈ ${roughly(value)}` : figure(value)) : "";
      hint.textContent = !isFilledIn ? "" : source === "estimated" ? `Estimate: ${roughly(low)} to ${roughly(high)}\u00a0${unit}` : capitalised(`${PARTICULAR_SOURCES[source]}${source === "derived" ? `: ${method}` : ""}`);
      hint.classList.toggle("estimate", source === "estimated");
    }
  }

  inWords(values) {
    return Object.entries(values).map(([path, value]) => {
      const { label, unit, choices, input, factor, where, type } = this.fields.get(path);
      const written = choices ? input.selectedOptions[0].text : type ? withUtc(value, this.port.time_zone) : unit ? `${+(value / factor).toFixed(4)} ${unit}` : value;
      return `${label}${where ? ` (${where})` : ""}: ${written}`;
    });
  }
}
