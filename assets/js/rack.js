/** The rack page. */

import { find } from "./dom.js";
import { mountBack } from "./rack/back.js";
import { mountClockFace } from "./rack/clockface.js";
import { mountHelp } from "./rack/help.js";
import { Rack } from "./rack/rack.js";

const rack = new Rack(find(document, "#rack"));
mountClockFace(rack);
mountBack(rack);
mountHelp(rack);
