import { PRIORITIES, type Priority } from '@todo-stack/shared-types';
import { toLookupKey, toLookupKeys } from '../text/strings.ts';

const PRIORITY_WORDS: Record<Priority, string[]> = {
  high: toLookupKeys(`high h hi highest veryhigh urgent critical important top asap major 1 p0 p1 a !! !!! hoch haute
    elevee alta hoog blocker immediate dringend wichtig urgente alto haut hög høy høj wysoki vysoká yüksek высокий
    高 높음 🔴 🔥 ⏫ 🔺`),
  normal: toLookupKeys(`normal n medium med m mid moderate standard default none 0 2 p2 b mittel normale moyenne media
    normaal nopriority medio moyen gemiddeld medel średni normalny střední orta средний обычный 中 보통 🟡 🟠 🔼`),
  low: toLookupKeys(`low l lo lowest verylow minor trivial someday 3 4 5 p3 p4 c niedrig basse faible baja laag
    optional nicetohave gering bassa basso bajo bas baixa låg lav niski nízká düşük низкий 低 낮음 🟢 🔽 ⏬`),
};

/** A todo's `done` cannot express `underWay` or `dropped`, so the source text also stays in the notes. */
const STATES = ['done', 'open', 'underWay', 'dropped', 'deleted'] as const;
type TaskState = (typeof STATES)[number];

const STATE_WORDS: Record<TaskState, string[]> = {
  done: toLookupKeys(`true yes y x 1 on done complete completed finished closed resolved checked 100 100% ✓ ✔ ✅ ☑ ☒
    wahr ja ein erledigt vrai oui actif fait termine terminee verdadero si hecho completada completado waar voltooid
    fixed shipped delivered released abgeschlossen fertig geschlossen gelöst achevé achevée fini clos terminado
    terminada finalizado finalizada cerrado completato completata fatto finito chiuso concluído concluída feito sim
    klaar gereed afgerond klar färdig ferdig færdig tak zrobione gotowe ukończone ano hotovo evet tamamlandı да
    готово выполнено завершено 完了 已完成 完成 是 완료 whitecheckmark heavycheckmark`),
  open: toLookupKeys(`false no n 0 off open todo new pending notdone notstarted notcompleted incomplete unchecked
    needsaction active 0% ☐ ❌ ✗ falsch nein aus offen nichtbegonnen faux non inactif afaire noncommencee falso
    pendiente nocomenzada onwaar nee nietgestart notyet unstarted notfinished undone created ouvert abierto porhacer
    dafare aperto noniniziato noncompletato pendente não afazer tedoen nej nei nie dozrobienia ne hayır нет 未完了
    未着手 未完成 否 nãoiniciado nãoiniciada noiniciado noiniciada ⬜ 🔲`),
  underWay:
    toLookupKeys(`inprogress inprocess progress doing started wip ongoing working backlog planned scheduled ready
    next upnext later someday waiting waitingonsomeoneelse waitingonothers blocked onhold hold paused deferred
    postponed review inreview testing reopened overdue late selectedfordevelopment recurring inbearbeitung inarbeit
    zurückgestellt encours enattente encurso enprogreso enproceso incorso emandamento bezig pågår wtoku вработе
    進行中 进行中 🚧 🔄 ⏳`),
  dropped: toLookupKeys(`cancelled canceled wontdo wontfix dropped abandoned rejected declined duplicate obsolete
    abgebrochen storniert annulé annulée cancelado cancelada annullato geannuleerd`),
  deleted: toLookupKeys(`deleted trashed gelöscht supprimé supprimée eliminado eliminato verwijderd`),
};

/** Returns a code's canonical form: a plain number, a word's lookup key, or a symbol without its emoji selector. */
export function normalizeCode(text: string): string {
  // A lookup key drops punctuation, which would turn -1 into 1 and 0.1 into 01.
  const number = text === '' ? Number.NaN : Number(text.replace(',', '.'));
  if (Number.isFinite(number)) return String(number);
  return toLookupKey(text) || text.replaceAll('\uFE0F', '').trim();
}

/** Accepts both "High" and "1 - High". The word takes precedence over the number. */
export function normalizePriorityWord(text: string): string {
  return normalizeCode(text).replace(/^p?\d(?=\p{L})|priority$/u, '');
}

export function readPriority(text: string): Priority | undefined {
  const codes = [normalizePriorityWord(text), normalizeCode(text)];
  return PRIORITIES.find((priority) => codes.some((code) => PRIORITY_WORDS[priority].includes(code)));
}

/** An affirmative value is `done`, and a negative one is `open`. */
export function readState(text: string): TaskState | undefined {
  const code = /^(\[ ?\]|-)$/.test(text) ? 'no' : normalizeCode(text);
  return STATES.find((state) => STATE_WORDS[state].includes(code));
}

export function readDone(text: string): boolean | undefined {
  const state = readState(text);
  return state && (state === 'done' || state === 'dropped');
}
