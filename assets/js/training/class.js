/** The instructor's page. */

import { mountInvitations } from "./invitations.js";
import { mountLibrary } from "./library.js";
import { mountTrainees } from "./trainees.js";

mountTrainees();
mountInvitations();
mountLibrary();
