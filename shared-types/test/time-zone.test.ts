import { expect } from 'chai';
import * as fc from 'fast-check';
import { formatUtcOffset, isTimeZone, parseIsoDateTime, TimeZone } from '../src/index.ts';
import { SEEDED_RUN_OPTIONS } from './arbitraries.ts';

const JULY = Date.parse('2027-07-01T12:00:00Z');

describe('a time zone', () => {
  it('has the offset that Intl gives, to the minute', () => {
    const instants = fc.integer({ min: Date.parse('1850-01-01'), max: Date.parse('2100-01-01') });
    const property = fc.property(fc.constantFrom(...Intl.supportedValuesOf('timeZone')), instants, (name, instant) => {
      const text = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' }).format(instant);
      const expected = /GMT([+-]\d\d:\d\d)/.exec(text)?.[1].replace('-00:00', '+00:00') ?? '+00:00';
      const zone = new TimeZone(name);
      expect(formatUtcOffset(zone.getOffset(instant))).to.equal(expected);
      expect(zone.toWallClock(zone.toInstant(zone.toWallClock(instant)))).to.equal(zone.toWallClock(instant));
    });
    fc.assert(property, SEEDED_RUN_OPTIONS);
  });

  for (const [name, offset] of Object.entries({
    PST: '-07:00',
    IST: '+05:30',
    'US/Pacific-New': '-07:00',
    'SystemV/AST4': '-04:00',
    'SystemV/EST5EDT': '-04:00',
    'SystemV/YST9YDT': '-08:00',
    '−05:00': '-05:00',
  })) {
    it(`may be stored as ${name}, which Temporal does not know`, () => {
      expect(formatUtcOffset(new TimeZone(name).getOffset(JULY))).to.equal(offset);
    });
  }

  it('is not named by a timestamp, which Temporal would take for its zone', () => {
    expect(['2027-01-01T00:00Z', '2027-01-01T00:00[Asia/Tokyo]', 'Mars/Olympus', ''].filter(isTimeZone)).to.eql([]);
  });
});

describe('an ISO date', () => {
  it('is refused in the forms that only Temporal accepts, and if the calendar lacks it', () => {
    const texts = [
      '2027-02-29',
      '2027-13-01',
      '20270101',
      '2027-01-01 10:00',
      '2027-01-01T23:59:60',
      '2027-01-01T10:00Z[UTC]',
    ];
    expect(texts.filter(parseIsoDateTime)).to.eql([]);
  });

  it('may have an offset in each of its three forms, and nine digits of a second', () => {
    const texts = ['2027-07-01T14:00+02', '2027-07-01T14:00+0200', '2027-07-01T14:00:00.000999999+02:00'];
    expect(texts.map((text) => parseIsoDateTime(text).instant)).to.eql([JULY, JULY, JULY]);
  });
});
