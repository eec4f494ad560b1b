import type { CellParsers } from '../table/fields.ts';
import { splitWords } from '../text/strings.ts';
import { readDate } from '../values/dates.ts';
import { normalizeCode, normalizePriorityWord, readDone, readPriority } from '../values/words.ts';

// The subset of column names and cell values that legacy drafts recognize. Never add to it: that would change ids.

export const LEGACY_COLUMN_KEYS = new Set(
  splitWords(`description taskdescription content notes note details comments comment
  remarks body memo notizen beschreibung remarques commentaires notas descripcion notities duedate due dueon dueby
  dueat deadline datedue targetdate enddate falligam fallig falligkeit frist echeance datedecheance
  fechadevencimiento vencimiento einddatum date when datum fecha duetime time priority prio pri importance urgency
  prioritat priorite prioridad prioriteit done isdone completed iscompleted complete finished checked erledigt fait
  termine hecho voltooid klaar gereed status state statut etat estado %complete percentcomplete %done %erledigt
  %acheve %completado %voltooid category list listname project group kategorie categorie categoria projekt projet
  proyecto categories tags labels tag label kategorien categorias categorieen remindat reminderdate reminder remind
  remindme erinnerungsdatum erinnerung datederappel datedurappel rappel fechadeaviso fechadelaviso herinneringsdatum
  remindertime erinnerungszeit heurederappel heuredurappel horadeaviso horadelaviso herinneringstijd reminderonoff
  erinnerungeinaus rappelactifinactif avisoactivadodesactivado herinneringenaanuit createdat created createdon
  createddate datecreated creationdate createdtime dateadded erstelltam completedat completedon datecompleted
  completeddate completiondate completedtime erledigtam datedachevement termineele fechadefinalizacion voltooidop`),
);

const LEGACY_PRIORITY_WORDS =
  splitWords(`high h hi highest veryhigh urgent critical important top asap major 1 p0 p1 a !! !!!
  hoch haute elevee alta hoog normal n medium med m mid moderate standard default none 0 2 p2 b mittel normale
  moyenne media normaal low l lo lowest verylow minor trivial someday 3 4 5 p3 p4 c niedrig basse faible baja laag`);

const LEGACY_FLAG_WORDS =
  splitWords(`true yes y x 1 on done complete completed finished closed resolved checked 100 100% ✓ ✔ ✅
  ☑ ☒ wahr ja ein erledigt vrai oui actif fait termine terminee verdadero si hecho completada completado waar
  voltooid false no n 0 off open todo new pending notdone notstarted notcompleted incomplete unchecked needsaction
  active 0% ☐ ❌ ✗ falsch nein aus offen nichtbegonnen faux non inactif afaire noncommencee falso pendiente
  nocomenzada onwaar nee nietgestart - []`);

export const LEGACY_CELL_PARSERS: CellParsers = {
  parseDate: readDate,
  parseFlag: (text) => (text === '[ ]' || LEGACY_FLAG_WORDS.includes(normalizeCode(text)) ? readDone(text) : undefined),
  parsePriority: (text) =>
    LEGACY_PRIORITY_WORDS.includes(normalizePriorityWord(text)) ? readPriority(text) : undefined,
};
