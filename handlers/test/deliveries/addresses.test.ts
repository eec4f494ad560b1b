import { promisify } from 'node:util';
import { expect } from 'chai';
import { createPublicLookup } from '../../src/features/notifications/channels/post.ts';
import { isPublicAddress, validateWebhookUrl } from '../../src/features/notifications/channels/webhook-address.ts';

// These tests use pure functions and a fake resolver, and open no connections.
describe("a webhook's address", () => {
  it('is not public when it is private, loopback, link-local, reserved, or one of those in IPv6 form', () => {
    const v4 = [
      '0.0.0.0',
      '10.1.2.3',
      '100.64.0.1',
      '127.0.0.1',
      '169.254.169.254',
      '172.16.0.1',
      '192.168.0.1',
      '198.18.0.1',
      '224.0.0.1',
      '255.255.255.255',
    ];
    const v6 = [
      '::',
      '::1',
      '::ffff:10.0.0.1',
      '::10.0.0.1',
      '64:ff9b::a00:1',
      '2002:a00:1::',
      'fd00:ec2::254',
      'fe80::1',
      'fec0::1',
      'ff02::1',
    ];
    expect([...v4, ...v6, 'name'].filter(isPublicAddress)).to.eql([]);
    expect(['93.184.215.14', '2606:2800:21f::1'].every(isPublicAddress)).to.equal(true);
  });

  it('is refused by its text in every spelling of a private host', () => {
    for (const host of [
      'localhost',
      'LOCALHOST.',
      'a.localhost',
      'db.internal',
      'intranet',
      '2130706433',
      '0x7f.1',
      '[::ffff:7f00:1]',
    ]) {
      expect(validateWebhookUrl(`https://${host}/`, []), host).to.equal('must be a public address');
    }
    expect(validateWebhookUrl('https://hooks.example.com:8443/a?b', [])).to.equal(undefined);
  });

  it('is exempt only for exactly the listed host, and port if one is given', () => {
    const isAllowed = (url) => validateWebhookUrl(url, ['localhost:9000', '::1']) === undefined;
    expect(
      ['http://localhost:9000/', 'http://[::1]:1/', 'http://localhost:9001/', 'http://localhost.example.com:9000/'].map(
        isAllowed,
      ),
    ).to.eql([true, true, false, false]);
  });

  it('is refused when any address that its name resolves to is private', async () => {
    const resolveHost = (...addresses) =>
      promisify(createPublicLookup(async () => addresses.map((address) => ({ address, family: 4 }))))(
        'hooks.example.com',
        {},
      ).catch(({ code }) => code);
    expect(await resolveHost('93.184.215.14')).to.equal('93.184.215.14');
    expect([
      await resolveHost('93.184.215.14', '10.0.0.1'),
      await resolveHost('169.254.169.254'),
      await resolveHost(),
    ]).to.eql(Array(3).fill('NOT_PUBLIC'));
  });
});
