import { strToU8, zipSync } from 'fflate';

export function buildZip(files) {
  const bytes = Object.entries(files).map(([name, body]) => [name, typeof body === 'string' ? strToU8(body) : body]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { level: 1 }));
}

const EXCEL_EPOCH = Date.parse('1899-12-30');

function buildCellXml(value, address) {
  if (value instanceof Date) return `<c r="${address}" s="1"><v>${(value - EXCEL_EPOCH) / 86_400_000}</v></c>`;
  if (typeof value === 'boolean') return `<c r="${address}" t="b"><v>${Number(value)}</v></c>`;
  return value === undefined ? '' : `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
}

function buildRowXml(values, index) {
  const cells = values.map((value, column) => buildCellXml(value, `${String.fromCharCode(65 + column)}${index + 1}`));
  return `<row r="${index + 1}">${cells.join('')}</row>`;
}

/** An .xlsx file. Each sheet is rows of values, or the XML of its rows. */
export function buildWorkbook(sheets, strings = []) {
  const names = Object.keys(sheets);
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const buildRelationXml = (id, kind, target) => `<Relationship Id="${id}" Type="${type}/${kind}" Target="${target}"/>`;
  const relations = [
    ...names.map((_, index) => buildRelationXml(`r${index}`, 'worksheet', `worksheets/${index}.xml`)),
    buildRelationXml('styles', 'styles', 'styles.xml'),
    buildRelationXml('strings', 'sharedStrings', 'sharedStrings.xml'),
  ];
  const tabs = names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`);
  const parts = Object.values(sheets).map((rows, index) => [
    `xl/worksheets/${index}.xml`,
    `<worksheet><sheetData>${typeof rows === 'string' ? rows : rows.map(buildRowXml).join('')}</sheetData></worksheet>`,
  ]);
  return buildZip({
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations.join('')}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    ...Object.fromEntries(parts),
  });
}
