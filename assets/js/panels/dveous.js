/** The DVEOUS's panel. */

import { mountEditor } from "./dveous/editor.js";
import { mountFiles } from "./dveous/files.js";
import { mountFlight } from "./dveous/flight.js";
import { mountKeypad } from "./dveous/keypad.js";
import { mountPorts } from "./dveous/ports.js";
import { mountReadout } from "./dveous/readout.js";
import { mountRegisters } from "./dveous/registers.js";
import { mountSources } from "./dveous/sources.js";
import { mountTimeline } from "./dveous/timeline.js";
import { mountTransport } from "./dveous/transport.js";
import { mountUnreported } from "./dveous/unreported.js";

/** @import { Dveous } from "./dveous/state.js" */

/** @param {Dveous} unit */
export default function mount(unit) {
  const prompt = mountReadout(unit);
  mountRegisters(unit, mountKeypad(unit, prompt));
  mountTimeline(unit);
  mountSources(unit);
  mountTransport(unit);
  mountEditor(unit);
  mountFiles(unit);
  mountFlight(unit);
  mountPorts(unit);
  mountUnreported(unit);
}
