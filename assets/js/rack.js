/** The rack page. */

import { mountBench } from "./bench/bench.js";
import { find } from "./dom.js";
import { mountEditor } from "./editor/editor.js";
import { mountBack } from "./rack/back.js";
import { mountClockFace } from "./rack/clockface.js";
import { mountHelp } from "./rack/help.js";
import { mountJump } from "./rack/jump.js";
import { Rack } from "./rack/rack.js";
import { mountCoach } from "./training/coach.js";

const rack = new Rack(find(document, "#rack"));
mountClockFace(rack);
mountBack(rack);
mountHelp(rack);
mountJump();
if (!rack.root.hasAttribute("data-afar")) {
  mountBench(rack);
  mountEditor(rack);
  mountCoach(rack);
}
