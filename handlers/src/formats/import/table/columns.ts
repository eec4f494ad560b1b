import { toLookupKeys } from '../text/strings.ts';

/**
 * The header names for each role, in order of precedence. Roles claim columns in the order listed, and a column has one
 * role, so "Description" is the title in one sheet, and the notes in another that also has "Title". Append a new name
 * to the end of its list, or the mapping of a file that has both names would change.
 */
const COLUMN_NAMES = {
  description: toLookupKeys(`task taskname tasktitle title subject summary todo todoitem actionitem cardname aufgabe
    betreff titel tache objet titre tarea asunto titulo taak onderwerp name item action activity what description
    taskdescription content text tasks todos chore issue ticket itemname attività compito titolo oggetto tarefa
    assunto nome uppgift opgave oppgave zadanie tytuł úkol görev задача название タスク タスク名 件名 任务 任务名称
    标题 할일 작업`),
  notes: toLookupKeys(`notes note description taskdescription details comments comment remarks content body memo
    notizen beschreibung remarques commentaires notas descripcion notities carddescription desc bodycontent
    annotations descrizione descrição observações anteckningar notatki opis poznámky açıklama описание заметки メモ
    備考 备注 메모`),
  dueDate: toLookupKeys(`duedate due dueon dueby dueat deadline datedue targetdate enddate falligam fallig falligkeit
    frist echeance datedecheance fechadevencimiento vencimiento einddatum date when datum fecha duedatetime
    duedatetimedatetime datetime finishdate finish targetcompletiondate fälligkeitsdatum termin datelimite
    fechalímite scadenza datadiscadenza prazo vencimento datadevencimento vervaldatum förfallodatum срок 期限 期日
    截止日期 마감일 dataentrega datadeentrega datatérmino fechaentrega fechadeentrega scheduled scheduleddate data`),
  dueTime: toLookupKeys(`duetime time`),
  priority: toLookupKeys(`priority prio pri importance urgency prioritat priorite prioridad prioriteit prioritylevel
    priorityname priorità prioridade prioritet priorytet öncelik приоритет 優先度 优先级`),
  done: toLookupKeys(`done isdone completed iscompleted complete finished checked erledigt fait termine hecho
    voltooid klaar gereed duecomplete iscomplete ischecked isfinished abgeschlossen fertig terminée completado
    completada completato fatto concluído concluída feito klar zrobione hotovo выполнено готово 完了 完成`),
  status: toLookupKeys(`status state statut etat estado taskstatus statusname progress stato situação stan stav
    durum статус ステータス 状態 状态 상태`),
  percent: toLookupKeys(`%complete percentcomplete %done %erledigt %acheve %completado %voltooid`),
  category: toLookupKeys(`category list listname project group kategorie categorie categoria projekt projet proyecto
    projects projectname bucketname bucket boardname area section sectioncolumn liste lista lijst progetto projeto
    kategori kategoria категория проект カテゴリ 分类`),
  labels: toLookupKeys(`categories tags labels tag label kategorien categorias categorieen`),
  remindAt: toLookupKeys(`remindat reminderdate reminder remind remindme erinnerungsdatum erinnerung datederappel
    datedurappel rappel fechadeaviso fechadelaviso herinneringsdatum`),
  remindTime: toLookupKeys(`remindertime erinnerungszeit heurederappel heuredurappel horadeaviso horadelaviso
    herinneringstijd`),
  remindOn: toLookupKeys(`reminderonoff erinnerungeinaus rappelactifinactif avisoactivadodesactivado
    herinneringenaanuit`),
  createdAt: toLookupKeys(`createdat created createdon createddate datecreated creationdate createdtime dateadded
    erstelltam entry createddatetime addedat creationtime datacriação datadecriação fechacreación fechadecreación`),
  completedAt: toLookupKeys(`completedat completedon datecompleted completeddate completiondate completedtime erledigtam
    datedachevement termineele fechadefinalizacion voltooidop resolved resolutiondate doneat donedate closedat
    completeddatetimedatetime abgeschlossenam`),
  repeat: toLookupKeys(`repeat repeats recurrence recur rrule recurring frequency wiederholung répétition
    ripetizione`),
  parentId: toLookupKeys(`parentid parent parenttask parenttaskid parentitem parentkey subtaskof`),
  position: toLookupKeys(`position order sortorder childorder pos`),
  tags: toLookupKeys(`tags labels tag label`),
};

/** A column's purpose. One todo field may have several roles: a date and its time, or a done flag and a status. */
export type ColumnRole = keyof typeof COLUMN_NAMES;

/** The 0-based column index for each role. */
export type ColumnMapping = ReadonlyMap<ColumnRole, number>;

export const DATE_ROLES: ColumnRole[] = ['dueDate', 'remindAt', 'createdAt', 'completedAt', 'done'];
export const STRUCTURE_ROLES: ColumnRole[] = ['repeat', 'parentId', 'position', 'tags'];

const COLUMN_ROLES = Object.keys(COLUMN_NAMES).filter((role): role is ColumnRole => role in COLUMN_NAMES);

/** Maps roles to a header's lookup `keys` by exact name. Of two columns with the same key, the first is used. */
export function matchExactNames(keys: readonly string[]): Map<ColumnRole, number> {
  const unmatchedKeys = new Set(keys);
  const matches = COLUMN_ROLES.map((role) => ({
    role,
    key: COLUMN_NAMES[role].find((name) => unmatchedKeys.delete(name)),
  }));
  return new Map(matches.flatMap(({ role, key }) => (key ? [[role, keys.indexOf(key)]] : [])));
}

/** Like `matchExactNames`, then fills the other roles from names with an affix: "Task Priority", "deadline_date". */
export function matchColumns(keys: readonly string[]): ColumnMapping {
  const mapping = matchExactNames(keys);
  const mappedIndexes = new Set(mapping.values());
  const unprefixedKeys = keys.map((key, index) =>
    mappedIndexes.has(index) ? '' : key.replace(/^(task|todo|item|issue|card)/, ''),
  );
  const stems = unprefixedKeys.map((unprefixedKey) => unprefixedKey.replace(/(date|datetime|day|at|on)$/, ''));
  const dateMatches = [...matchExactNames(stems)].filter(([role]) => DATE_ROLES.includes(role) && role !== 'done');
  for (const [role, index] of [...matchExactNames(unprefixedKeys), ...dateMatches]) {
    if (role === 'description' || mapping.has(role) || mappedIndexes.has(index)) continue;
    mapping.set(role, index);
    mappedIndexes.add(index);
  }
  return mapping;
}
